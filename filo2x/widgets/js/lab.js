// The parallel lab's player: it shows the turns of a trace, and with a host it asks for new ones.

import { button, div, enable, fill, grouped, html, legend, onResize, shell } from "./dom.js";
import { expand } from "./frames.js";
import { dispatcherCard, solverCard } from "./lab-cards.js";
import { playback } from "./playback.js";
import { timeline } from "./timeline.js";
import { createViewport } from "./viewport.js";

/**
 * `host.moved(turn)` hears where the reader is. If there is `host.ask`, the reader can schedule,
 * and `update` brings the outcome.
 */
export function labPlayer(parent, trace, host = {}) {
  let frames = expand(trace.frames);
  let current = 0;
  const last = () => frames.length - 1;
  const { ask } = host;

  const player = playback(next);
  const byHand = (action) => () => (player.pause(), action());
  const [goOn, goBack] = [byHand(next), byHand(() => seek(current - 1))];
  const root = shell(parent, "lab", trace.title, {
    ArrowRight: goOn,
    ArrowLeft: goBack,
    Home: byHand(() => seek(0)),
    End: byHand(() => seek(last())),
    " ": player.toggle,
  });

  const request = (label, title, name) => button(label, title, byHand(() => ask(name)));
  const back = button("Back", "Look at the turn before (←)", goBack);
  const forward = button("Next turn", ask ? "The next actor who is not held takes a turn (→)" : "The next turn (→)", goOn);
  const conflictAhead = () => frames.findIndex((frame, at) => at > current && frame.verdict === "discarded" && isFirstOfIts(at));
  const isFirstOfIts = (at) => frames.findIndex((frame) => frame.verdict && frame.ticket === frames[at].ticket) === at;
  const toConflict = button("Next conflict", "Go to the next change that is discarded", byHand(() => seek(conflictAhead())));
  const commands = ask
    ? [
        request("Provoke a conflict", "All generate from one state, again and again, until a change is discarded", "provoke"),
        request("Drain the queues", "Everyone processes all that has been sent", "drain"),
        request("Reset", "Start again", "reset"),
      ]
    : toConflict;
  const scrubber = html("input", { type: "range", "aria-label": "Turn", min: 0, oninput: byHand(() => seek(+scrubber.value)) });
  const [counter, agreement] = [div("fx-counter"), div("fx-agreement")];
  const narration = html("div", { class: "fx-narration", "aria-live": "polite" });
  const past = div("fx-past", "You are looking back. ", button("Go to the latest turn", "(End)", byHand(() => seek(last()))));
  const dispatcher = dispatcherCard(ask);
  const look = { height: trace.solvers > 5 ? 120 : trace.solvers > 3 ? 190 : 240, viewport: createViewport() };
  const solvers = Array.from({ length: trace.solvers }, (_, actor) => solverCard(actor, trace.map, look, ask));
  const cards = [dispatcher, ...solvers];
  const stages = timeline(trace.solvers, (position) => (player.pause(), seek(position)));
  const verdicts = [["new-best", "★ new best"], ["accepted", "✓ accepted"], ["rejected", "– rejected"], ["discarded", "✕ discarded"]];
  fill(
    root,
    div("fx-toolbar", div("fx-group", back, forward), div("fx-group", player.elements), div("fx-group", commands), div("fx-scrubber", scrubber, counter)),
    div("fx-banner", narration, agreement),
    div("fx-actors", dispatcher.element, div(`fx-solvers ${trace.solvers > 5 ? "fx-many" : ""}`, solvers.map(({ element }) => element)), past),
    div("fx-panel", stages.element),
    div(
      "fx-footer",
      legend([["entering", "enters"], ["leaving", "leaves"], ["overloaded", "overloaded"], ...(trace.stages ? [] : [["generate", "generates"]]), ...verdicts]),
      trace.notice,
      trace.stages && " A bar runs from when a solver could start on a change to when it sent it.",
    ),
  );

  async function next() {
    if (current === last()) return ask ? ask("run") : false;
    seek(current + 1);
    return true;
  }

  function seek(position) {
    current = Math.min(Math.max(position, 0), last());
    draw();
    host.moved?.(trace.first + current);
  }

  function draw() {
    const frame = frames[current];
    enable(back, current > 0);
    enable(forward, Boolean(ask) || current < last());
    enable(toConflict, !ask && conflictAhead() >= 0);
    scrubber.max = last();
    scrubber.value = current;
    counter.textContent = `turn ${grouped(trace.first + current)}`;
    narration.textContent = frame.text;
    narration.dataset.status = frame.verdict === "discarded" ? "overloads" : "";
    agreement.textContent = frame.agree ? "= All solvers agree" : "≠ Solvers differ";
    agreement.dataset.agree = frame.agree;
    past.hidden = !ask || current === last();
    root.classList.toggle("fx-looking-back", !past.hidden);
    cards.forEach((card) => card.draw(frame, trace));
    stages.draw({ trace, frames, current });
  }

  function update(latest, controls, turn) {
    if (latest !== trace) frames = expand((trace = latest).frames);
    if (ask) cards.forEach((card) => card.offer(controls, frames.at(-1)));
    current = Math.min(Math.max(turn - trace.first, 0), last());
    draw();
  }

  draw();
  const endings = [player.pause, onResize(root, draw), stages.destroy, ...solvers.map(({ destroy }) => destroy)];
  return { root, update, play: player.toggle, destroy: () => endings.forEach((end) => end()) };
}
