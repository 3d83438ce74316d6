// A button that throws the reader's work away, and one that brings it back, after a reload too.

import { button, html } from "../players/dom.js";
import { keep, onChange, recall } from "./storage.js";

const MOST_KEPT = 10;

/**
 * `get()` and `set(value)` read and replace the work, which JSON can hold. `blank` is what a reset leaves.
 * `name` is the name under which the work is kept. Call `draw` whenever the work changes.
 */
export function resetAndUndo({ name, get, set, blank, resetLabel, undoLabel }) {
  const shelf = `${name} set aside`;
  let versions = recall(shelf) ?? []; // the newest is last
  const isBlank = () => JSON.stringify(get()) === JSON.stringify(blank);

  function replace(value, shelved, focused) {
    versions = shelved.slice(-MOST_KEPT);
    keep(shelf, versions.length ? versions : null);
    set(structuredClone(value));
    draw();
    focused.focus();
  }

  const reset = button(resetLabel, "You can undo this", () => replace(blank, [...versions, get()], undo));
  // What was made since the reset is set aside in its turn, so pressing again goes round all the versions.
  const undo = button(undoLabel, "Nothing is lost: what is here now is set aside", () => {
    const others = isBlank() ? versions.slice(0, -1) : [get(), ...versions.slice(0, -1)];
    replace(versions.at(-1), others, others.length ? undo : reset);
  });

  function draw() {
    reset.hidden = isBlank();
    undo.hidden = !versions.length;
  }

  onChange(shelf, () => ((versions = recall(shelf) ?? []), draw()));
  draw();
  return { element: html("span", { class: "live-undo" }, reset, undo), draw };
}
