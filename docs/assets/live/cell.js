// One code cell of a lesson: its editor, its buttons, and what it shows. lesson.js tells it what Python does.

import { button, div, fill, html } from "../players/dom.js";
import { editor } from "./editor.js";
import { freshness } from "./freshness.js";
import { uncover } from "./reveal.js";
import { solvedMark } from "./solved-mark.js";
import { statusLine } from "./status.js";
import { hostWith } from "./widget.js";

const VERDICTS = { "✓": "right", "✗": "wrong", "○": "waiting" };
const WARMING = ["run", { code: "import site_tools.in_browser.lesson" }];
const STALE = "Out of date: the code has changed, in this cell or in a cell that it needs. Run this cell again.";

/** `lesson` has `run(cell)`, `ask(cell, status, place, journal)` and `onEdit()`. */
export function cell(element, position, lesson) {
  const { name, exercise = "", whyNot = "", basis: firstBasis } = element.dataset;
  const starter = element.querySelector("pre").textContent;
  const outputs = document.getElementById(`outputs-${position}`);
  const label = `Cell ${position + 1}`;
  const status = statusLine();
  const told = html("div", { class: "live-output", "aria-live": "polite" }); // verdicts and errors, where no long output can hide them
  const text = whyNot ? { code: () => starter } : editor(name, starter, () => lesson.run(self), onEdit, exercise ? name : label.toLowerCase());
  const solved = exercise ? solvedMark(name, text.code) : null;

  let basis = firstBasis;
  let madeFrom = { code: starter, basis };
  const widgets = new Map(); // by their places
  let replacing = null; // during a run, the code and the basis that its outputs will belong to
  let printed = null;
  let asked = 0;
  const fresh = freshness(() => ({ code: text.code(), basis }), [told, outputs], STALE);

  function onEdit() {
    fresh.review();
    solved?.draw();
    lesson.onEdit();
  }

  /** The old outputs stay until there is a new one, and their height until the end, so that the page does not jump. */
  function clear() {
    if (!replacing) return;
    [madeFrom, replacing] = [replacing, null];
    outputs.style.minHeight = `${outputs.offsetHeight}px`;
    widgets.forEach((widget) => widget.remove());
    widgets.clear();
    fill(outputs);
    fresh.begin(madeFrom);
  }

  function add(...children) {
    clear();
    return outputs.appendChild(div("output", children));
  }

  function tell(...words) {
    told.append(html("p", {}, words));
  }

  function addWidget(player, place, portrait) {
    const widget = hostWith(player, portrait, (line, journal) => lesson.ask(self, line, place, journal));
    widgets.set(place, widget);
    widget.warmOn(...WARMING);
    return widget.drawn;
  }

  function judge(verdict) {
    clear();
    told.append(html("pre", {}, verdict));
    told.dataset.verdict = VERDICTS[verdict[0]];
    if (solved && verdict.startsWith(`✓ Exercise ${exercise} `)) solved.earn(madeFrom.code);
  }

  function forgetTold() {
    fill(told);
    delete told.dataset.verdict;
  }

  /** A run that `resumes` only makes the widgets again behind those on view. */
  function start(from, resumes) {
    forgetTold();
    replacing = resumes ? null : from;
  }

  function show(event) {
    if (event.printed) {
      if (replacing || printed?.parentNode !== outputs.lastChild) add((printed = html("pre", { tabindex: 0 })));
      printed.append(event.printed);
    }
    if (event.text) add(html("pre", { tabindex: 0 }, event.text));
    if (event.html) add().innerHTML = event.html; // from the reader's own code, or escaped by ours
    if (event.widget) addWidget(add(div("player")).firstChild, event.place, event.widget);
    if (event.verdict) judge(event.verdict);
  }

  function end({ problem, isStopped }) {
    if (isStopped) replacing = null; // if it has shown nothing, the old outputs stay
    clear();
    if (problem) told.append(html("pre", {}, problem));
    if (problem) told.dataset.verdict = "wrong";
    if (isStopped) tell("Stopped. Your code is as you left it.");
    if (!problem && !told.dataset.verdict && !outputs.hasChildNodes()) fresh.clear();
    Promise.all([...widgets.values()].map((widget) => widget.drawn)).then(() => (outputs.style.minHeight = ""));
  }

  /** The reader has asked for this cell. `work` resolves to words on why it did not run, or to nothing. */
  async function during(work) {
    asked += 1;
    told.ariaBusy = "true";
    forgetTold();
    const obstacle = await work();
    if (obstacle) tell(obstacle);
    else if (!told.hasChildNodes() && !outputs.hasChildNodes()) tell("It ran. It prints nothing, and its last line has no value to show.");
    if (outputs.hasChildNodes() && !obstacle && !uncover(outputs)) tell("It ran. Make your prediction, and then you see its output.");
    told.ariaBusy = String(--asked > 0);
    const { top } = told.getBoundingClientRect();
    if (told.hasChildNodes() && top > 0 && top < innerHeight + 40) told.scrollIntoView({ block: "nearest" }); // unless the reader has gone elsewhere
  }

  /** What `site_tools/in_browser/lesson.py` calls a Cell. */
  function described() {
    const code = text.code();
    const canResume = widgets.size > 0 && code === madeFrom.code && [...widgets.values()].every((widget) => widget.followsJournal());
    const journals = Object.fromEntries([...widgets].map(([place, widget]) => [place, widget.journal]));
    return { code, starter, exercise, is_slow: "slow" in element.dataset, why_not: whyNot, shown: canResume ? { basis: madeFrom.basis, journals } : null };
  }

  function rest(on) {
    basis = on;
    fresh.review();
  }

  const link = () => html("a", { href: `#${element.id}` }, exercise ? `Exercise ${exercise}` : label);
  const self = { position, firstBasis, starter, exercise, whyNot, status, widgets, code: text.code, link, described, rest, during, start, show, end };

  if (!whyNot) {
    const run = exercise ? button("Check", "Run the code, with its check (Shift+Enter)", () => lesson.run(self), "live-main") : button("Run", "Run this cell (Shift+Enter)", () => lesson.run(self), "live-run");
    const pace = "slow" in element.dataset ? ", a slow one" : "";
    fill(element, text.element, div("live-buttons", run, status.element, solved?.element, text.restart, html("span", { class: "live-label" }, label + pace)), told);
    status.warmOn(text.element, ...WARMING);
  }
  outputs.before(fresh.note);
  if (exercise) told.before(fresh.note);
  if (outputs.hasChildNodes()) fresh.begin(madeFrom);
  self.drawn = Promise.all(
    [...outputs.querySelectorAll("[data-widget]")].map(async (player, n) => {
      const portrait = await (await fetch(player.dataset.widget)).json();
      if (player.isConnected) await addWidget(player, `${position}-${n}`, portrait);
    }),
  );
  return self;
}
