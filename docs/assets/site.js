// Starts the page's players, and marks the line of a source file that a link asked for.

import { play } from "./players/player.js";

async function start(element) {
  const trace = await (await fetch(element.dataset.trace)).json();
  element.replaceChildren();
  const player = play(element, trace);
  if (trace.player === "lab") player.update(trace, null, Number(element.dataset.turn ?? 0));
  if ("autoplay" in element.dataset && !matchMedia("(prefers-reduced-motion)").matches) {
    loop(player, trace);
  }
}

/** Plays, and starts again from the end, until the reader takes over. */
function loop(player, trace) {
  const narration = player.root.querySelector("[aria-live]");
  const scrubber = player.root.querySelector("input[type=range]");
  player.root.querySelector("select[aria-label=Speed]").value = "slow"; // time to read each turn
  narration.ariaLive = "off"; // a screen reader would never stop talking
  const timer = setInterval(() => {
    if (scrubber.value !== scrubber.max || player.root.querySelector(".fx-play").textContent !== "Play") return;
    player.update(trace, null, 0);
    player.play();
  }, 3000);
  for (const event of ["pointerdown", "keydown"]) {
    player.root.addEventListener(event, () => (clearInterval(timer), (narration.ariaLive = "polite")));
  }
  player.play();
}

const line = document.getElementById(`line-${new URLSearchParams(location.search).get("line")}`);
line?.classList.add("asked-for");
line?.scrollIntoView();

// A long name in a table may break after a dot or a slash.
for (const code of document.querySelectorAll("td code")) {
  if (code.textContent.length < 32) continue;
  const parts = code.textContent.split(/(?<=\w{3}[./])(?=\w{4})/);
  code.replaceChildren(...parts.flatMap((part, n) => (n ? [document.createElement("wbr"), part] : part)));
}

await Promise.all([...document.querySelectorAll(".player")].map(start));
