// An assignment: the code, its buttons, and what came of it.

import { button, div, fill, html } from "../players/dom.js";
import { editor } from "./editor.js";
import { freshness } from "./freshness.js";
import { STOPPED } from "./python.js";
import { solvedMark } from "./solved-mark.js";
import { statusLine } from "./status.js";

const RAN_SILENTLY = "The file ran without an error, and printed nothing. Run does not call your functions: press Grade, or add a line that calls one and prints its result.";

/** Where a call's prints and problems go. `during(work)` runs one piece of work at a time, which may say `where` it is. */
export function outputPane() {
  const element = html("div", { class: "live-output", "aria-live": "polite" });
  let printed = null;

  function print(text) {
    if (!printed?.isConnected) element.append((printed = html("pre", { tabindex: 0 })));
    printed.append(text);
  }

  async function during(work) {
    if (element.ariaBusy === "true") return;
    fill(element);
    pane.where = "";
    delete element.dataset.verdict;
    element.ariaBusy = "true";
    try {
      await work();
    } catch (error) {
      element.append(html("pre", {}, error === STOPPED ? `Stopped${pane.where}. Your code is as you left it.` : error.message));
      element.dataset.verdict = error === STOPPED ? "" : "wrong";
    }
    element.ariaBusy = "false";
  }

  const pane = { element, print, during, where: "" };
  return pane;
}

/** The element holds the starting code, and its data names the `assignment`. */
export function codeBox(element) {
  const { assignment } = element.dataset;
  const [status, output] = [statusLine(), outputPane()];
  let next = null;

  function onEvent({ printed, line, of, title }) {
    if (printed) output.print(printed);
    if (!line) return;
    status.say(`Marking ${line} of ${of}: ${title}`);
    output.where = ` while marking “${title}”`;
  }

  /** A key that comes during a run is not lost: the code that is there by then runs next. */
  async function perform(work) {
    if (output.element.ariaBusy === "true") return void (next = fresh.review() ? work : null);
    const code = text.code();
    fresh.begin();
    await output.during(() => work(code));
    const waited = next;
    next = null;
    if (waited) perform(waited);
  }

  async function run(code) {
    const { html: markup } = await status.call("run", { code }, onEvent);
    if (markup) output.element.insertAdjacentHTML("beforeend", markup); // from the reader's own code, or escaped by ours
    if (!output.element.hasChildNodes()) output.print(RAN_SILENTLY);
  }

  async function grade(code) {
    const { html: report, passed } = await status.call("grade", { code, assignment }, onEvent);
    output.element.insertAdjacentHTML("beforeend", report);
    output.element.dataset.verdict = passed ? "right" : "wrong";
    if (passed) solved.earn(code);
  }

  function download() {
    const href = URL.createObjectURL(new Blob([text.code()], { type: "text/x-python" }));
    html("a", { href, download: "submission.py" }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  const text = editor(assignment, element.querySelector("pre").textContent, () => perform(grade), () => (fresh.review(), solved.draw()));
  const fresh = freshness(text.code, [output.element]);
  const solved = solvedMark(assignment, text.code);
  const buttons = [
    button("Grade", "Mark it on the practice cases", () => perform(grade), "live-main"),
    button("Run", "Run the file, and show what it prints", () => perform(run)),
    button("Download", "Save it as submission.py", download),
  ];
  fill(element, text.element, div("live-buttons", buttons, status.element, solved.element, text.restart), fresh.note, output.element);
  status.warmOn(text.element, "run", { code: "import filo2x.grading" });
}
