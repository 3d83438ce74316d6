// Requests to the Python side of a widget.

import { div } from "./dom.js";

const PATIENCE = 1200;

/**
 * `ask(name, ...arguments)` resolves to whether the request succeeded. `status` is an element that
 * says why not, or that the kernel is slow to answer.
 *
 * While it `waits()` for an answer, the widget may be behind Python, and so it must not offer to act
 * on what it shows. `redraw` is called when a request leaves, and when it has been answered.
 */
export function connect(model, redraw = () => {}) {
  const status = div("fx-problem");
  status.setAttribute("role", "alert");
  const waiting = new Map();
  const view = Math.random().toString(36).slice(2);
  let count = 0;

  model.on("msg:custom", ({ answers, problem }) => waiting.get(answers)?.(problem));

  function ask(name, ...values) {
    const id = `${view}-${count++}`;
    const slow = setTimeout(() => {
      if (model.showsWaiting) return; // as the site's does
      status.textContent = "Waiting for the kernel. It may be busy with a cell, or have stopped.";
    }, PATIENCE);
    return new Promise((resolve) => {
      waiting.set(id, (problem) => {
        clearTimeout(slow);
        status.textContent = problem ?? "";
        // The widget manager applies a new state a little after the message that follows it.
        setTimeout(() => (waiting.delete(id), redraw(), resolve(problem == null)));
      });
      redraw();
      model.send({ id, name, arguments: values });
    });
  }

  return { ask, status, waits: () => waiting.size > 0 };
}
