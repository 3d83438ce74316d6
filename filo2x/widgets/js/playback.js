// A play button and its speed.

import { button, html } from "./dom.js";

const DELAYS = { slow: 1400, normal: 600, fast: 120 };

/** `tick` takes one step, and resolves to whether there can be another. */
export function playback(tick) {
  let run = null;
  const control = button("", "Play or pause (space)", toggle, "fx-play");
  const speed = html(
    "select",
    { "aria-label": "Speed", title: "Speed" },
    Object.keys(DELAYS).map((name) => html("option", { selected: name === "normal" }, name)),
  );

  function pause() {
    run = null;
    control.textContent = "Play";
  }

  async function toggle() {
    if (run) return pause();
    const mine = (run = {});
    control.textContent = "Pause";
    while (run === mine && (await tick())) {
      await new Promise((resolve) => setTimeout(resolve, DELAYS[speed.value]));
    }
    if (run === mine) pause();
  }

  pause();
  return { elements: [control, speed], toggle, pause };
}
