// Starts the page's players and code boxes, and keeps what a link asked for in sight.

import { showProgress } from "./live/progress.js";
import { hint, prediction } from "./live/reveal.js";
import { button } from "./players/dom.js";
import { play } from "./players/player.js";
import "./search.js";

const fetched = async (address) => (await fetch(address)).json();

async function goLive(element, address, adapt = (portrait) => portrait) {
  const [{ host }, portrait] = await Promise.all([import("./live/widget.js"), fetched(address)]);
  await host(element, address, adapt(portrait));
}

/** A trace that plays by itself must not load Python, so the real lab waits behind a button. */
function offer(element, end) {
  async function onclick() {
    const turn = element.querySelector("input[type=range]").valueAsNumber;
    end();
    await goLive(element, element.dataset.offer, (lab) => afterTurns(lab, turn));
    element.querySelector(".fx").focus({ preventScroll: true });
    element.querySelector(".fx").click(); // the first touch
  }
  element.querySelector(".fx-scrubber").before(button("Take over", "Schedule the solvers yourself, from this turn", onclick, "live-offer"));
}

/** The stored lab, whose script calls `run` once, as it would be after fewer turns. */
function afterTurns({ module, state, script }, turns) {
  const trace = { ...state._trace, frames: state._trace.frames.slice(0, turns + 1) };
  return { module, state: { ...state, _trace: trace, _cursor: turns }, script: script.replace(/\.run\(\d+\)/, `.run(${turns})`) };
}

async function start(element) {
  if (element.dataset.widget) return goLive(element, element.dataset.widget);
  const trace = await fetched(element.dataset.trace);
  element.replaceChildren();
  const player = play(element, trace);
  if (trace.player === "lab") player.update(trace, null, Number(element.dataset.turn ?? 0));
  const timer = "autoplay" in element.dataset && !matchMedia("(prefers-reduced-motion)").matches && loop(player, trace);
  if (element.dataset.offer) offer(element, () => (clearInterval(timer), player.destroy()));
}

/** Plays, and starts again from the end, until the reader takes over. */
function loop(player, trace) {
  const narration = player.root.querySelector(".fx-narration");
  const scrubber = player.root.querySelector("input[type=range]");
  player.root.querySelector("select[aria-label=Speed]").value = "slow"; // time to read each turn
  narration.ariaLive = "off"; // a screen reader would never stop talking
  const timer = setInterval(() => {
    if (scrubber.value !== scrubber.max || player.root.querySelector(".fx-toolbar .fx-play").textContent !== "Play") return;
    player.update(trace, null, 0);
    player.play();
  }, 3000);
  for (const event of ["pointerdown", "keydown"]) {
    player.root.addEventListener(event, () => (clearInterval(timer), (narration.ariaLive = "polite")));
  }
  player.play();
  return timer;
}

/** Widgets and code boxes grow after the browser has scrolled to a section. Until the reader moves, the page follows it. */
function followTarget() {
  const article = document.querySelector(".md-content__inner");
  let height = article.offsetHeight;
  const observer = new ResizeObserver(() => {
    if (article.offsetHeight !== height) document.querySelector(":target")?.scrollIntoView();
    height = article.offsetHeight;
  });
  observer.observe(article);
  for (const event of ["wheel", "pointerdown", "keydown", "input"]) {
    addEventListener(event, () => observer.disconnect(), { once: true, capture: true, passive: true });
  }
}

// After a reload or Back, the browser returns to where the reader was.
if (performance.getEntriesByType("navigation")[0]?.type === "navigate") followTarget();
addEventListener("hashchange", followTarget);

// The theme turns the page at these keys. Here they are slips of the finger, which would lose a widget's state.
document.addEventListener("keydown", (event) => ["n", "p", ".", ","].includes(event.key) && event.stopPropagation());

const line = document.getElementById(`line-${new URLSearchParams(location.search).get("line")}`);
line?.classList.add("asked-for");
line?.scrollIntoView();

// A long name in a table may break after a dot or a slash.
for (const code of document.querySelectorAll("td code")) {
  if (code.textContent.length < 32) continue;
  const parts = code.textContent.split(/(?<=\w{3}[./])(?=\w{4})/);
  code.replaceChildren(...parts.flatMap((part, n) => (n ? [document.createElement("wbr"), part] : part)));
}

const each = (selector, action) => [...document.querySelectorAll(selector)].map(action);
each("details.reveal", prediction);
each("details", hint);
showProgress();
await Promise.all([
  document.querySelector(".cell") && import("./live/lesson.js").then(({ lesson }) => lesson([...document.querySelectorAll(".cell")])),
  ...each(".player:not(.outputs [data-widget])", start),
  ...each(".code-box", async (element) => (await import("./live/code-box.js")).codeBox(element)),
  ...each(".solver", async (element) => (await import("./live/solve.js")).solver(element)),
  ...each(".playground", async (element) => (await import("./live/playground.js")).playground(element)),
]);
