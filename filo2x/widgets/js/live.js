// The live run: the best routes, and the curves of cost, temperature and discards.

import { canvasMap } from "./canvas-map.js";
import { chart } from "./chart.js";
import { button, div, enable, fill, grouped, html, shell } from "./dom.js";

const PHASES = {
  starting: "Starting",
  read: "Starting",
  compile: "Compiling the core, which happens once",
  preprocess: "Finding neighbours",
  construction: "Savings",
  routemin: "Route minimisation",
  coreopt: "Core optimisation",
  stopping: "Stopping",
  stopped: "Stopped",
  finished: "Finished",
  "out of time": "Finished at the time limit",
  failed: "Failed",
};

const digits = (most) => (value) => value.toLocaleString("en-US", value >= 1e5 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: most });
const percent = (share) => `${(100 * share).toFixed(1)}%`;

export function liveView(parent, title, onStop) {
  const root = shell(parent, "live", title);
  const stop = button("Stop", "End the run, and keep the best solution so far", onStop, "fx-play");
  const [phase, counter, failure, note] = [html("b", { class: "fx-phase" }), div("fx-counter"), div("fx-problem"), html("span", { class: "fx-muted" })];
  const bar = html("progress", { max: 1, "aria-label": "Progress" });
  const map = canvasMap(420);
  const cost = chart("Best cost", { height: 172, format: digits(6) });
  const temperature = chart("Temperature", { height: 88, format: digits(3), fromZero: true });
  const discards = chart("Changes discarded", { height: 88, format: percent, fromZero: true });
  const charts = [cost, temperature, discards];
  fill(
    root,
    div("fx-toolbar", stop, phase, div("fx-scrubber", bar, counter)),
    failure,
    div("fx-columns", div("fx-panel", div("fx-heading", "Best routes so far", note), map.element), div("fx-column", charts.map(({ element }) => element))),
  );

  function drawFigures(figures) {
    const { series } = figures;
    const [seconds, , degrees, iterations, discarded] = series.at(-1) ?? [0, null, null, 0, 0];
    enable(stop, figures.running && figures.phase !== "stopping");
    phase.textContent = PHASES[figures.phase] ?? figures.phase;
    bar.value = figures.fraction;
    counter.textContent = `${grouped(iterations)} iterations`;
    failure.textContent = figures.failure ?? "";
    cost.draw(series.map(([time, best]) => [time, best]), seconds, figures.cost);
    const warm = series.filter((point) => point[2] != null).map(([time, , level]) => [time, level]);
    temperature.draw(warm, seconds, degrees == null ? null : digits(3)(degrees));
    const shares = series.filter((point) => point[3] > 0).map(([time, , , kept, lost]) => [time, lost / (kept + lost)]);
    discards.draw(shares, seconds, shares.length ? `${grouped(discarded)} (${percent(shares.at(-1)[1])})` : null);
  }

  function drawMap(data) {
    map.draw(data);
    note.textContent = data.thinned ? "simplified, to stay smooth" : "";
  }

  return { root, drawFigures, drawMap, destroy: () => [map, ...charts].forEach((part) => part.destroy()) };
}
