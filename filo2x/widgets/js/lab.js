// The parallel lab's player: it shows the turns of a trace, and with a host it asks for new ones.

import { button, div, enable, fill, grouped, html, legend, onResize, shell } from "./dom.js";
import { expand } from "./frames.js";
import { dispatcherCard, solverCard } from "./lab-cards.js";
import { ledger, overflow } from "./lab-ledger.js";
import { puzzlePanel, ruleBoxes } from "./lab-rules.js";
import { playback } from "./playback.js";
import { timeline } from "./timeline.js";
import { createViewport } from "./viewport.js";

const VERDICTS = "★ new best, ✓ accepted, – rejected, ✕ discarded";

function agreementOf({ agree, settled, split }) {
  if (agree) return ["agree", "= All solvers agree", "routes and all other state"];
  if (split) return ["split", "≠ Solvers disagree", "same changes, other routes"];
  return ["apart", "Solvers differ", settled ? "in hidden state, not in routes" : "some are behind"];
}

/**
 * `host.moved(turn)` hears where the reader is. If there is a `host.kernel`, as `connect` returns it,
 * the reader can schedule from any turn, and `update` brings the outcome.
 */
export function labPlayer(parent, trace, host = {}) {
  let frames = expand(trace.frames);
  let [current, controls] = [0, null];
  const last = () => frames.length - 1;
  const { kernel } = host;
  const ask = kernel?.ask;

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

  const request = (label, title, send, name) => button(label, title, byHand(() => send(name)));
  const restore = request("", "Go back to the turns that were last replaced. The present ones are kept in their place.", ask, "restore");
  const back = button("Back", "Look at the turn before (←)", goBack, "fx-repeats");
  const forward = button("Next turn", ask ? "The next actor who is not held takes a turn (→)" : "The next turn (→)", goOn, "fx-repeats");
  const conflictAhead = () => frames.findIndex((frame, at) => at > current && frame.verdict === "discarded" && isFirstOfIts(at));
  const isFirstOfIts = (at) => frames.findIndex((frame) => frame.verdict && frame.ticket === frames[at].ticket) === at;
  const toConflict = button("Next conflict", "Go to the next change that is discarded", byHand(() => seek(conflictAhead())));
  const commands = ask
    ? [
        !trace.puzzle && request("Provoke a conflict", "All generate from one state, again and again, until a change is discarded", act, "provoke"),
        request("Drain the queues", "Everyone processes all that has been sent", act, "drain"),
        request("Reset", "Start again", ask, "reset"),
      ]
    : toConflict;
  const scrubber = html("input", { type: "range", "aria-label": "Turn", min: 0, oninput: byHand(() => seek(+scrubber.value)) });
  const [counter, agreement] = [div("fx-counter"), div("fx-agreement")];
  const narration = html("div", { class: "fx-narration", "aria-live": "polite" });
  const [reason, later] = [div("fx-reason"), html("span", { class: "fx-later" })];
  const [actors, lanes, changes] = [div("fx-actors"), div("fx-panel"), ledger()];
  const rules = ruleBoxes(ask);
  const puzzle = trace.puzzle && puzzlePanel(trace.puzzle, ask && ((...request) => (player.pause(), ask(...request))));
  const keys = [["moved", "moved, in its maker's colour"], ["entering", "enters"], ["leaving", "leaves"], ["overloaded", trace.map.limited ? "breaks a limit" : "overloaded"]];
  let [cards, stages] = [[], null];
  fill(
    root,
    puzzle?.element,
    div("fx-toolbar", div("fx-group", back, forward), div("fx-group", player.elements), div("fx-group", commands), ask && restore, div("fx-scrubber", scrubber, counter)),
    rules.element,
    div("fx-pinned", puzzle?.progress, div("fx-banner", div("fx-story", narration, reason), agreement), kernel?.status),
    actors,
    div("fx-history", changes.element, lanes),
    div(
      "fx-footer",
      div("fx-keys", legend(keys), html("span", {}, VERDICTS)),
      later,
      trace.notice,
      trace.stages && " A bar runs from when a solver could start on a change to when it sent it.",
    ),
  );

  function dismantle() {
    [stages, ...cards].forEach((part) => part?.destroy?.());
  }

  /** The next puzzle can have another number of solvers. */
  function assemble() {
    dismantle();
    const look = { height: trace.solvers > 5 ? 140 : trace.solvers > 4 ? 160 : trace.solvers > 3 || puzzle ? 174 : 204, viewport: createViewport() };
    const solvers = Array.from({ length: trace.solvers }, (_, actor) => solverCard(actor, trace.map, look, kernel, act));
    cards = [dispatcherCard(kernel, act), ...solvers];
    stages = timeline(trace.solvers, (position) => (player.pause(), seek(position)));
    fill(actors, cards[0].element, div(`fx-solvers ${trace.solvers > 5 ? "fx-many" : ""}`, solvers.map(({ element }) => element)));
    fill(lanes, stages.element);
  }

  /** Acts on the turn on view. At the latest turn, a request that names no change may follow on from one that is under way. */
  function act(...request) {
    return kernel.waits() && current === last() ? ask(...request) : ask("at", trace.first + current, ...request);
  }

  async function next() {
    if (current === last()) return ask ? act("run") : false;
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
    if (narration.textContent !== frame.text) narration.textContent = frame.text;
    narration.parentElement.dataset.verdict = frame.verdict ?? "";
    const conflict = frame.verdict === "discarded" && frame[`solver${frame.actor}`].conflict;
    fill(reason, conflict?.limit === "load" && overflow(trace, frame.ticket, conflict));
    const [state, words, detail] = agreementOf(frame);
    fill(agreement, html("b", {}, words), html("small", {}, detail)).dataset.state = state;
    later.textContent = ask && current < last() ? "Acting here replaces the later turns. " : "";
    cards.forEach((card) => card.draw(frame, trace, controls));
    changes.draw(trace, frames, current);
    stages.draw({ trace, frames, current });
    puzzle?.draw(trace.puzzle, frame.status, controls?.won);
    restore.hidden = !controls?.replaced;
    if (!controls) return;
    restore.textContent = `Bring back ${grouped(controls.replaced)} turn${controls.replaced === 1 ? "" : "s"}`;
    enable(restore, !kernel.waits());
    rules.draw(controls.rules, kernel.waits());
  }

  function update(latest, offered, turn) {
    if (latest !== trace) frames = expand((trace = latest).frames);
    if (cards.length !== trace.solvers + 1) assemble();
    if (ask) controls = offered;
    current = Math.min(Math.max(turn - trace.first, 0), last());
    draw();
  }

  assemble();
  draw();
  const endings = [player.pause, onResize(root, draw), dismantle];
  return { root, update, draw, play: player.toggle, destroy: () => endings.forEach((end) => end()) };
}
