// A map of tens of thousands of stops on a canvas, which can be zoomed and dragged.

import { div, html, onResize } from "./dom.js";
import { createViewport } from "./viewport.js";

export const PALETTE = ["#1a80c4", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#8c8c8c"];
const MARGIN = 12;

/** A copy, because a view into a message need not be aligned. */
const typed = (Type, view) => new Type(view.buffer.slice(view.byteOffset, view.byteOffset + view.byteLength));

/** `overlay(pen, onScreen)` paints over the routes, where `onScreen` gives a point's pixels. `onClick` does not hear of drags. */
export function canvasMap(height, { overlay, onClick } = {}) {
  const canvas = html("canvas", { role: "img", "aria-label": "Map of the best routes", style: `height:${height}px` });
  const viewport = createViewport();
  let data = null;
  let scale = 1;
  let requested = false;

  function schedule() {
    if (!requested) requestAnimationFrame(paint);
    requested = true;
  }

  function paint() {
    requested = false;
    const [width, ratio] = [canvas.clientWidth, window.devicePixelRatio];
    if (!data || !width) return;
    [canvas.width, canvas.height] = [width * ratio, height * ratio];
    const { stops, lengths, colors, extent, depot } = data;
    const { zoom, centre } = viewport;
    const pen = canvas.getContext("2d");
    scale = zoom * Math.min((width - 2 * MARGIN) / extent[0], (height - 2 * MARGIN) / extent[1]);
    const x = (value) => (value - centre[0] * extent[0]) * scale + width / 2;
    const y = (value) => (value - centre[1] * extent[1]) * scale + height / 2;
    const count = stops.length / 2;
    const spacing = (scale * Math.max(...extent)) / Math.sqrt(count + 1);
    const dot = Math.min(5, Math.max(1, spacing / 5));
    pen.scale(ratio, ratio);

    // Each route is stroked alone: one path of thousands of routes is far slower to fill.
    let at = 0;
    lengths.forEach((length, route) => {
      const end = at + 2 * length;
      pen.strokeStyle = pen.fillStyle = PALETTE[colors[route] % PALETTE.length];
      if (lengths.length <= 300) {
        pen.globalAlpha = Math.min(0.5, 12 / lengths.length);
        pen.lineWidth = 1 / ratio;
        pen.beginPath();
        pen.moveTo(x(stops[at]), y(stops[at + 1]));
        pen.lineTo(x(depot[0]), y(depot[1]));
        if (!data.open) pen.lineTo(x(stops[end - 2]), y(stops[end - 1]));
        pen.stroke();
        pen.globalAlpha = 1;
      }
      pen.lineWidth = spacing > 20 ? 1.5 : spacing > 6 ? 1 : 1 / ratio;
      pen.beginPath();
      for (; at < end; at += 2) {
        pen.lineTo(x(stops[at]), y(stops[at + 1]));
        if (spacing > 9 || length === 1) pen.fillRect(x(stops[at]) - dot / 2, y(stops[at + 1]) - dot / 2, dot, dot);
      }
      pen.stroke();
    });
    pen.fillStyle = PALETTE[6];
    for (; at < stops.length; at += 2) pen.fillRect(x(stops[at]) - dot / 2, y(stops[at + 1]) - dot / 2, dot, dot);
    overlay?.(pen, (point) => [x(point[0]), y(point[1])]);
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = ["#000", "#fff", 1.5];
    pen.fillRect(x(depot[0]) - 5, y(depot[1]) - 5, 10, 10);
    pen.strokeRect(x(depot[0]) - 5, y(depot[1]) - 5, 10, 10);
    Object.assign(canvas.dataset, { stops: count, routes: lengths.length, zoom });
  }

  function draw({ stops, lengths, colors, extent, depot, open }) {
    data = {
      stops: typed(Uint16Array, stops),
      lengths: typed(Uint32Array, lengths),
      colors: typed(Uint8Array, colors),
      extent: extent.map((side) => side || 1),
      depot,
      open,
    };
    schedule();
  }

  viewport.attach(canvas, { pixels: () => data.extent.map((side) => side * scale), redraw: schedule, onClick });
  return { element: div("fx-frame", canvas, viewport.controls()), canvas, viewport, draw, repaint: schedule, destroy: onResize(canvas, schedule) };
}
