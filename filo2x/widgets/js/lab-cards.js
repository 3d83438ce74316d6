// The dispatcher and the solvers of the parallel lab, each with its queue and its controls.

import { button, div, enable, fill, grouped, html } from "./dom.js";
import { edgeDifference } from "./frames.js";
import { loadOf } from "./loads.js";
import { createMap } from "./map.js";

export const DISPATCHER = -1;

export const verdictClass = (verdict) => `fx-${verdict.replaceAll(" ", "-")}`;

function tickets(queue, most, trace, actor) {
  const ticket = (number) => {
    const maker = trace.makers[number];
    const attributes = { class: `fx-ticket ${maker === actor ? "fx-own" : ""}`, title: `Made by solver ${maker}` };
    return html("span", attributes, `#${number}`);
  };
  const shown = queue.length > most ? queue.slice(0, most - 1) : queue;
  const rest = queue.length - shown.length;
  return [shown.map(ticket), (rest > 0 || !queue.length) && html("span", { class: "fx-muted" }, rest ? `+${rest}` : "empty")];
}

/** The button that advances an actor, and the box that holds it back. */
function handles(actor, ask) {
  const advance = button("", "Let it take its next turn", () => ask("advance", actor), "fx-advance");
  const hold = html("input", { type: "checkbox", onchange: () => ask(hold.checked ? "hold" : "release", actor) });

  function update({ next, held, finished, lag }, queue) {
    const words = {
      draw: lag == null ? "Generate" : "Draw a ticket",
      generate: "Generate",
      process: `Process #${queue[0]}`,
      dispatch: `Relay #${queue[0]}`,
    };
    const idle = actor === DISPATCHER ? "Nothing to relay" : finished[actor] ? "Finished" : "Waits for relay";
    advance.textContent = words[next[actor]] ?? idle;
    enable(advance, next[actor] != null);
    hold.checked = held.includes(actor);
  }

  const label = html("label", { title: "Leave it out while the others play" }, hold, "hold");
  return { element: div("fx-handles", advance, label), update };
}

function card(actor, ask, ...children) {
  const controls = ask && handles(actor, ask);
  const element = div(`fx-panel ${actor === DISPATCHER ? "fx-dispatcher" : "fx-solver"}`, children, controls?.element);
  element.dataset.actor = actor;
  return {
    element,
    mark: (frame) => element.classList.toggle("fx-acting", frame.actor === actor),
    offer(state, latest) {
      controls.update(state, latest[actor === DISPATCHER ? "inbox" : `queue${actor}`]);
      element.classList.toggle("fx-held", state.held.includes(actor));
    },
  };
}

export function dispatcherCard(ask) {
  const queue = div("fx-queue");
  const base = card(DISPATCHER, ask, html("b", {}, "Dispatcher"), queue);

  function draw(frame, trace) {
    base.mark(frame);
    const early = frame.early.length > 0 && [html("span", { class: "fx-muted" }, "too early:"), tickets(frame.early, 6, trace)];
    fill(queue, html("span", { class: "fx-muted" }, "queue:"), tickets(frame.inbox, 10, trace), early);
  }

  return { ...base, draw };
}

export function solverCard(actor, data, look, ask) {
  const map = createMap(data, { ...look, small: true });
  const [cost, state, queue] = [html("span", { class: "fx-cost" }), div("fx-state"), div("fx-queue")];
  const base = card(actor, ask, div("fx-heading", `Solver ${actor}`, cost), map.element, state, queue);
  const isHeavy = (route) => loadOf(data, route) > data.capacity;
  let drawn = null;

  function draw(frame, trace) {
    base.mark(frame);
    const waiting = frame[`queue${actor}`];
    const room = Math.floor(((queue.clientWidth || 168) - 60) / (24 + 8 * String(waiting.at(-1)).length));
    fill(queue, html("span", { class: "fx-muted" }, "queue:"), tickets(waiting, Math.max(room, 2), trace, actor));
    const solver = frame[`solver${actor}`];
    if (solver === drawn) return;
    drawn = solver;
    const routes = (solution) => trace.solutions[solution].map((route) => trace.routes[route]);
    const [before, after] = solver.trial?.map(routes) ?? [[], []];
    map.draw({ routes: routes(solver.solution), ...edgeDifference(before, after), overloaded: after.filter(isHeavy) });
    cost.textContent = solver.cost.length > 7 ? solver.cost : `cost ${solver.cost}`;
    fill(
      state,
      html("span", { class: "fx-muted", title: "Changes that it has processed" }, `${grouped(solver.processed)} seen`),
      solver.caption && html("span", { class: `fx-outcome ${verdictClass(solver.caption.replace(/^\S+ /, ""))}` }, solver.caption),
    );
  }

  return { ...base, draw, destroy: map.destroy };
}
