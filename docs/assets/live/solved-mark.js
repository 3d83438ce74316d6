// Beside an exercise or an assignment: that it is solved, and whether by the code that is there now.

import { html } from "../players/dom.js";
import { onTick, solutionOf, tick } from "./storage.js";

export function solvedMark(name, code) {
  const element = html("span", { class: "live-solved" });

  function draw() {
    const solution = solutionOf(name);
    element.textContent = solution == null ? "" : solution === code() ? "✓ Solved" : "Solved earlier, with other code";
    element.toggleAttribute("data-solved", solution === code());
  }

  onTick(draw);
  draw();
  return { element, draw, earn: (solution) => tick(name, solution) };
}
