// A line that says what Python is doing for one part of the page, with its Stop button.

import { button, div, enable, html } from "../players/dom.js";
import * as python from "./python.js";

const STOPPING = "Stopping… If it does not end, press Stop again to start Python afresh.";
const megabytes = (bytes) => (bytes / 1e6).toFixed(1);

/** `idle` is what it says before Python has loaded. */
export function statusLine(idle = "") {
  let [calls, warming, note] = [0, false, ""];
  const words = html("span", { role: "status" });
  const amount = html("span", { "aria-hidden": "true" }); // the bar tells a screen reader
  const bar = html("progress", { "aria-label": "Python" });
  const stop = button("Stop", "End what Python is doing. Your work stays.", () => calls && python.stop());
  const element = div("live-status", stop, bar, words, amount);

  function draw() {
    const { phase, loaded, size, isStopping } = python.state;
    const waits = (calls > 0 || warming) && phase !== "ready";
    const busy = { loading: "Loading Python:", starting: "Starting Python…" }[phase] ?? (isStopping ? STOPPING : note || "Running…");
    const text = waits || calls ? busy : phase === "absent" ? idle : "";
    if (words.textContent !== text) words.textContent = text;
    const measured = waits && phase === "loading" && size > 0;
    amount.textContent = measured ? `${megabytes(loaded)} of ${megabytes(size)} MB` : "";
    if (measured) bar.value = loaded / size;
    else bar.removeAttribute("value");
    bar.hidden = !waits;
    enable(stop, calls > 0);
    element.dataset.state = waits ? "waiting" : calls ? "running" : "idle";
  }

  async function call(name, values, onEvent) {
    [calls, note] = [calls + 1, ""];
    draw();
    try {
      return await python.call(name, values, onEvent);
    } finally {
      calls -= 1;
      draw();
    }
  }

  /** Starts Python at the first touch. Scrolling or tabbing past is none. `prepare` is a call to make then. */
  function warmOn(target, ...prepare) {
    async function warm(event) {
      if (python.state.phase !== "absent" || ["Tab", "Shift"].includes(event.key) || event.target === stop || warming) return;
      warming = true;
      await python.call(...prepare).catch(() => {}); // a real call will try again, and tell
      warming = false;
      draw();
    }
    for (const kind of ["pointerup", "click", "keydown", "input"]) target.addEventListener(kind, warm, true);
  }

  python.watch(draw);
  draw();
  return { element, call, warmOn, say: (text) => ((note = text), draw()) };
}
