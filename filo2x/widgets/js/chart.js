// Small line charts. One against time has its latest value in the heading.

import { div, fill, html, onResize, svg } from "./dom.js";

const [LEAST_LEFT, RIGHT, TOP, BOTTOM] = [76, 10, 10, 20];
const LETTER = 7; // pixels, in the widest of the usual fonts

/** Each curve is a class and its points. The axis runs from 0 to `last`, which `lastWords` names. Returns where a point is drawn. */
export function drawCurves(plot, curves, { height, format, last, lastWords, fromZero = false }) {
  const values = curves.flatMap(([, points]) => points.map(([, y]) => y));
  const [low, high] = [fromZero ? 0 : Math.min(...values), Math.max(...values)];
  const left = Math.max(LEAST_LEFT, 8 + LETTER * Math.max(format(low).length, format(high).length));
  const [right, bottom] = [(plot.clientWidth || 300) - RIGHT, height - BOTTOM];
  const at = ([x, y]) => [left + ((right - left) * x) / (last || 1), bottom - ((bottom - TOP) * (y - low)) / (high - low || 1)].map((each) => each.toFixed(1));
  const label = (words, x, y, anchor) => svg("text", { x, y, "text-anchor": anchor }, words);
  fill(
    plot,
    svg("path", { class: "fx-lane", d: `M${left},${TOP}H${right}M${left},${bottom}H${right}` }),
    high > low && label(format(high), left - 6, TOP + 4, "end"),
    label(format(low), left - 6, bottom + 4, "end"),
    label("0", left, height - 5, "start"),
    label(lastWords, right, height - 5, "end"),
    curves.map(([kind, points]) => points.length > 0 && svg("path", { class: kind, d: `M${points.map(at).join("L")}` })),
  );
  return at;
}

export function chart(name, { height, format, fromZero = false }) {
  const value = html("span", { class: "fx-value" });
  const plot = svg("svg", { class: "fx-chart", role: "img", "aria-label": `${name} against time`, height });
  let shown = [[], 0];

  function paint() {
    const [points, seconds] = shown;
    if (!points.length) return fill(plot);
    const at = drawCurves(plot, [["fx-curve", points]], { height, format, fromZero, last: seconds, lastWords: `${seconds.toFixed(1)} s` });
    const [cx, cy] = at(points.at(-1));
    plot.append(svg("circle", { class: "fx-tip", cx, cy, r: 3 }));
  }

  function draw(points, seconds, words) {
    shown = [points, seconds];
    value.textContent = words ?? "";
    paint();
  }

  const element = div("fx-panel", div("fx-heading", name, value), plot);
  element.dataset.chart = name;
  return { element, draw, destroy: onResize(plot, paint) };
}
