// Ticks each element with a `data-tick` once the reader has solved what that names, on any page of the site.

import { onTick, solutionOf, tick } from "./storage.js";

export function showProgress() {
  function draw() {
    for (const element of document.querySelectorAll("[data-tick]")) {
      element.toggleAttribute("data-solved", solutionOf(element.dataset.tick) != null);
      element.dispatchEvent(new Event("fx-marked"));
    }
  }

  addEventListener("fx-solved", ({ detail }) => tick(`puzzle ${detail.name}`));
  addEventListener("fx-drawn", draw);
  onTick(draw);
  draw();
}
