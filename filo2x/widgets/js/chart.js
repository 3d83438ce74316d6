// A small line chart against time, with its latest value in the heading.

import { div, fill, html, onResize, svg } from "./dom.js";

const [LEFT, RIGHT, TOP, BOTTOM] = [76, 10, 10, 20];

export function chart(name, { height, format, fromZero = false }) {
  const value = html("span", { class: "fx-value" });
  const plot = svg("svg", { class: "fx-chart", role: "img", "aria-label": `${name} against time`, height });
  let shown = [[], 0];

  function paint() {
    const [points, seconds] = shown;
    if (!points.length) return fill(plot);
    const values = points.map(([, y]) => y);
    const [low, high] = [fromZero ? 0 : Math.min(...values), Math.max(...values)];
    const [right, bottom] = [(plot.clientWidth || 300) - RIGHT, height - BOTTOM];
    const x = (time) => (LEFT + ((right - LEFT) * time) / (seconds || 1)).toFixed(1);
    const y = (level) => (bottom - ((bottom - TOP) * (level - low)) / (high - low || 1)).toFixed(1);
    const label = (words, left, top, anchor) => svg("text", { x: left, y: top, "text-anchor": anchor }, words);
    const [time, level] = points.at(-1);
    fill(
      plot,
      svg("path", { class: "fx-lane", d: `M${LEFT},${TOP}H${right}M${LEFT},${bottom}H${right}` }),
      high > low && label(format(high), LEFT - 6, TOP + 4, "end"),
      label(format(low), LEFT - 6, bottom + 4, "end"),
      label("0", LEFT, height - 5, "start"),
      label(`${seconds.toFixed(1)} s`, right, height - 5, "end"),
      svg("path", { class: "fx-curve", d: `M${points.map(([t, v]) => `${x(t)},${y(v)}`).join("L")}` }),
      svg("circle", { class: "fx-tip", cx: x(time), cy: y(level), r: 3 }),
    );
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
