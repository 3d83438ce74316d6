// A lesson's cells, and their orders to `site_tools/in_browser/lesson.py`, which decides what has to run.
// A cell's basis is a digest of the code above that it uses. Its output belongs to its code and its basis.

import { cell } from "./cell.js";
import * as python from "./python.js";
import { keep, onChange, recall } from "./storage.js";

const TYPING_PAUSE = 700;

export function lesson(elements) {
  const name = `bases of ${elements[0].dataset.name}`;
  const waiting = new Map(); // the cells that the reader has asked for, and the codes that they were sent with
  let timer = 0;
  const cells = elements.map((element, position) => cell(element, position, { run, ask, onEdit }));
  const codes = () => cells.map((each) => each.code());
  const described = () => cells.map((each) => each.described());

  function adopt(bases, order) {
    cells.forEach((each, n) => each.rest(bases[n]));
    const isEdited = order.some(({ code, starter }) => code !== starter);
    keep(name, isEdited ? { codes: order.map(({ code }) => code), bases } : null);
  }

  /** Without Python. If it has not seen these codes, any cell below an edit may depend on that. */
  function recallBases() {
    const kept = recall(name);
    const isKnown = JSON.stringify(kept?.codes) === JSON.stringify(codes());
    const edited = cells.find((each) => !each.exercise && each.code() !== each.starter);
    cells.forEach((each, n) => each.rest(isKnown ? kept.bases[n] : n > edited?.position ? "unknown" : each.firstBasis));
  }

  function onEdit() {
    clearTimeout(timer);
    timer = setTimeout(() => {
      if (python.state.phase === "absent") return recallBases(); // an edit in another tab does not load Python here
      const order = described();
      python.call("bases", { cells: order }).then((bases) => adopt(bases, order), recallBases);
    }, TYPING_PAUSE);
  }

  /** Calls Python for the target, and hands each event to the cell that it is about. */
  async function call(status, action, target, values, onStart = () => {}) {
    const order = described();
    let running = null;
    function onEvent(event) {
      if (event.bases) adopt(event.bases, order);
      else if (event.state) cells.forEach((each) => each.widgets.get(event.place)?.update(event.state));
      else if (event.ends != null) running = void running.end(event);
      else if (event.starts == null) running?.show(event);
      else {
        running = cells[event.starts];
        running.start({ code: order[event.starts].code, basis: event.basis }, event.resumes);
        status.say(running === target ? "" : `First running cell ${event.starts + 1}, above…`);
        onStart(running);
      }
    }
    try {
      return await status.call(action, { cells: order, target: target.position, ...values }, onEvent);
    } finally {
      running?.end({ isStopped: true }); // Python was ended in the middle of it
    }
  }

  function run(target) {
    const sent = JSON.stringify(codes());
    if (waiting.get(target) === sent) return; // a double click
    waiting.set(target, sent);
    target.during(async () => {
      let last = null;
      try {
        const { obstacle, isStopped } = await call(target.status, "cell", target, {}, (started) => (last = started));
        if (obstacle == null) return null;
        const { link, whyNot } = cells[obstacle];
        if (isStopped) return ["Stopped. ", link(), ", above, was running first."];
        return ["This cell has not run. It needs ", link(), whyNot ? `, which cannot run in a page. ${whyNot}` : ", which has failed. Mend that cell, or reset its code."];
      } catch (error) {
        if (error !== python.STOPPED) return error.message;
        return last === target ? null : ["Stopped.", last && [" ", last.link(), ", above, was running first."]];
      } finally {
        if (waiting.get(target) === sent) waiting.delete(target);
      }
    });
  }

  function ask(target, status, place, journal) {
    return call(status, "cell_widget", target, { place, journal });
  }

  recallBases();
  onChange(name, recallBases);
  return Promise.all(cells.map((each) => each.drawn));
}
