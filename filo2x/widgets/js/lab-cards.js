// The dispatcher and the solvers of the parallel lab, each with its queue and its controls.

import { button, div, enable, fill, grouped, html } from "./dom.js";
import { edgeDifference } from "./frames.js";
import { actionList, by, chip, DISPATCHER, GLYPHS, verdictClass } from "./lab-marks.js";
import { loadOf } from "./loads.js";
import { createMap } from "./map.js";

const muted = (words) => html("span", { class: "fx-muted" }, words);

function tickets(queue, most, trace, take) {
  const shown = queue.length > most ? queue.slice(0, Math.max(most - 1, 1)) : queue;
  const rest = queue.length - shown.length;
  return [shown.map((ticket) => chip(trace, ticket, take && (() => take(ticket)))), (rest > 0 || !queue.length) && muted(rest ? `+${rest}` : "empty")];
}

/** `buttons` take the actor's turns. The box beside them holds it back, which is no turn. */
function card(actor, kernel, buttons, ...children) {
  const name = actor === DISPATCHER ? "Dispatcher" : `Solver ${actor}`;
  const hold = html("input", { type: "checkbox", onchange: () => kernel.ask(hold.checked ? "hold" : "release", actor) });
  const handles = kernel && div("fx-handles", buttons, html("label", { title: "Leave it out while the others play" }, hold, "hold"));
  const classes = `fx-panel ${actor === DISPATCHER ? "fx-dispatcher" : `fx-solver ${by(actor)}`}`;
  const element = html("div", { class: classes, role: "group", "aria-label": name, "data-actor": actor }, children, handles);

  function mark(frame, controls) {
    const isHeld = Boolean(controls?.held.includes(actor));
    element.classList.toggle("fx-acting", frame.actor === actor);
    element.classList.toggle("fx-held", isHeld);
    if (!kernel?.waits()) hold.checked = isHeld;
  }

  function offer(control, words, enabled, isNext) {
    control.textContent = words;
    enable(control, enabled && !kernel?.waits());
    control.classList.toggle("fx-due", isNext);
  }

  return { element, mark, offer };
}

/** `act` takes a turn from the one on view. With no `kernel`, a card has no controls. */
export function dispatcherCard(kernel, act) {
  const queue = div("fx-queue");
  const relay = button("", "Put its oldest change into every solver's queue", () => act("advance", DISPATCHER), "fx-advance");
  const base = card(DISPATCHER, kernel, relay, html("b", {}, "Dispatcher"), queue);

  function draw(frame, trace, controls) {
    base.mark(frame, controls);
    const room = Math.max(2, Math.floor(((queue.clientWidth || 600) - 70) / (frame.early.length ? 130 : 52)));
    const early = frame.early.length > 0 && [muted("too early:"), tickets(frame.early, room, trace)];
    fill(queue, muted("queue:"), tickets(frame.inbox, room, trace), early);
    const busy = frame.inbox.length > 0;
    base.offer(relay, busy ? `Relay #${frame.inbox[0]}` : "Nothing to relay", busy, busy);
  }

  return { ...base, draw };
}

/** The solver's own routes, under the change that it last made or tried. */
function scene(solver, trace) {
  const routes = (solution) => trace.solutions[solution].map((route) => trace.routes[route]);
  const isHeavy = (route) => loadOf(trace.map, route) > trace.map.capacity;
  const [own, [before, after]] = [routes(solver.solution), solver.trial?.map(routes) ?? [[], []]];
  const { culprit, taken = [] } = solver.conflict ?? {};
  const owned = (customers, ticket) => customers.map((customer) => [customer, by(trace.makers[ticket])]);
  return {
    routes: own,
    ...edgeDifference(before, after),
    overloaded: (solver.trial ? after : own).filter(isHeavy),
    breaches: solver.breaches,
    owners: new Map([...owned(solver.moved ?? [], solver.ticket), ...owned(taken, culprit)]),
    notes: taken.slice(0, 1).map((customer) => [`note ${by(trace.makers[culprit])}`, `#${culprit}`, customer]),
  };
}

export function solverCard(actor, data, look, kernel, act) {
  const map = createMap(data, { ...look, small: true, numbered: true });
  const [cost, state, queue] = [html("span", { class: "fx-cost" }), div("fx-state"), div("fx-queue")];
  const [seen, actions] = [html("span", { class: "fx-muted fx-seen", title: "Changes that it has processed" }), div("fx-actions fx-scroll")];
  let draws = false;
  const generate = button("", "Make a change from its own solution, and send it. It makes no other until it has processed that one.", () => act(draws ? "advance" : "generate", actor), "fx-advance");
  const process = button("", "Try the oldest change in its queue", () => act("process", actor), "fx-advance");
  const heading = div("fx-heading", html("span", { class: "fx-shaped" }, `Solver ${actor}`), cost);
  const base = card(actor, kernel, [generate, process], heading, map.element, state, actions, div("fx-waiting", queue, seen));
  let drawn = null;

  function draw(frame, trace, controls) {
    base.mark(frame, controls);
    const [waiting, solver, offered] = ["queue", "solver", "offer"].map((key) => frame[key + actor]);
    const unordered = offered?.processes && controls?.rules.some(({ name, on }) => name === "order" && !on);
    const take = (ticket) => (process.focus(), act("process", actor, ticket));
    const room = Math.floor(((queue.parentElement.clientWidth || 168) - 116) / (34 + 8 * String(waiting.at(-1)).length));
    fill(queue, muted("queue:"), tickets(waiting, unordered ? 8 : Math.max(room, 1), trace, unordered && take));
    queue.classList.toggle("fx-wraps", Boolean(unordered));
    if (kernel) {
      enable(queue, !kernel.waits());
      draws = offered.draws;
      base.offer(generate, offered.refusal || (draws ? "Draw a ticket" : "Generate"), !offered.refusal, ["draw", "generate"].includes(offered.next));
      base.offer(process, waiting.length ? `Process #${waiting[0]}` : "Process", offered.processes, offered.next === "process");
    }
    if (solver === drawn) return;
    drawn = solver;
    map.element.className = `fx-frame ${by(trace.makers[solver.ticket])}`;
    map.draw(scene(solver, trace));
    cost.textContent = solver.cost.length > 7 ? solver.cost : `cost ${solver.cost}`;
    seen.textContent = `${grouped(solver.processed)} seen`;
    const [, ticket, outcome] = solver.caption.match(/^#(\d+) (.*)/) ?? [];
    const verdict = outcome && html("span", { class: `fx-outcome ${verdictClass(outcome)}` }, `${GLYPHS[outcome] ?? ""} ${outcome}`.trim());
    const delta = solver.delta && html("span", { class: "fx-delta", title: "What the change does to the cost" }, `Δ ${solver.delta}`);
    fill(state, outcome ? [chip(trace, ticket), verdict, delta || null] : muted("no change yet"));
    fill(actions, outcome && actionList(trace, ticket));
  }

  return { ...base, draw, destroy: map.destroy };
}
