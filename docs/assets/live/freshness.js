// A result belongs to the code and the input that it was made from. When they change, it says so.

import { html } from "../players/dom.js";

/**
 * `inputs()` gives all that the result depends on, as values that JSON can hold.
 * While they are not the ones it was made from, `note` shows and the `shown` elements have `data-stale`.
 */
export function freshness(inputs, shown, words = "Out of date: the code has changed since this result. Run it again.") {
  const note = html("p", { class: "live-stale", role: "status" });
  let madeFrom = null;

  /** Call it whenever an input may have changed. Changing one back makes the result current again. */
  function review() {
    const isStale = madeFrom != null && madeFrom !== JSON.stringify(inputs());
    shown.forEach((element) => element.toggleAttribute("data-stale", isStale));
    if (isStale !== note.hasChildNodes()) note.textContent = isStale ? words : "";
    return isStale;
  }

  /** Call it when a run starts, and not when it ends: the reader may type meanwhile. */
  function begin(values = inputs()) {
    madeFrom = JSON.stringify(values);
    review();
  }

  /** There is no result any more. */
  function clear() {
    madeFrom = null;
    review();
  }

  return { note, begin, review, clear };
}
