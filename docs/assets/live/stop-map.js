// The widgets' canvas map, with the stops' names, and one route picked out.

import { PALETTE, canvasMap } from "../players/canvas-map.js";
import { button, div, html } from "../players/dom.js";
import { labelPlacer } from "../players/labels.js";

const MOST_NAMED = 300; // stops in sight
const MOST_SPOKES = 30; // routes whose ways from and to the depot are drawn in full
const [LONGEST_NAME, REACH] = [24, 14];

export const colourOf = (route) => PALETTE[route % PALETTE.length];

/** `onPick(route)` hears of a click on a stop, with the index of its route, or -1. */
export function stopMap(height, onPick) {
  let [places, routes, ringed, picked] = [null, [], [], -1];
  let [extent, onScreen] = [[1, 1], null];
  const map = canvasMap(height, { overlay, onClick: (event) => onPick(routeOf(under(event))) });
  const { canvas, viewport } = map;
  const caption = html("span", { class: "fx-muted" });
  const whole = button("Show all", "Zoom out to all the stops", () => (viewport.lookAt([0.5, 0.5], 1), onPick(-1)));
  const element = div("fx plan-map", div("fx-panel", map.element), div("fx-toolbar", caption, whole));

  const nameOf = (vertex) => places.names[vertex] || places.ids[vertex];
  const routeOf = (vertex) => routes.findIndex((route) => route.includes(vertex));
  const visits = (route) => (places.open ? [0, ...route] : [0, ...route, 0]);

  function under({ offsetX, offsetY }) {
    let [nearest, least] = [-1, REACH];
    places.points.forEach((point, vertex) => {
      const [x, y] = onScreen(point);
      const distance = Math.hypot(x - offsetX, y - offsetY);
      if (distance < least) [nearest, least] = [vertex, distance];
    });
    return nearest;
  }

  function stroke(pen, vertices, colour, width) {
    [pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [colour, width, "round"];
    pen.beginPath();
    vertices.forEach((vertex) => pen.lineTo(...onScreen(places.points[vertex])));
    pen.stroke();
  }

  function circle(pen, vertex, radius) {
    pen.beginPath();
    pen.arc(...onScreen(places.points[vertex]), radius, 0, 2 * Math.PI);
  }

  function overlay(pen, toScreen) {
    onScreen = toScreen;
    const { color: ink, backgroundColor: paper } = getComputedStyle(element);
    const size = [canvas.clientWidth, height];
    const isInSight = (vertex) => onScreen(places.points[vertex]).every((value, axis) => value >= 0 && value <= size[axis]);
    if (routes.length <= MOST_SPOKES) routes.forEach((route, n) => stroke(pen, visits(route), colourOf(n), 1.5));
    if (picked >= 0) {
      [pen.fillStyle, pen.globalAlpha] = [paper, 0.7];
      pen.fillRect(0, 0, ...size);
      [pen.fillStyle, pen.globalAlpha] = [colourOf(picked), 1];
      stroke(pen, visits(routes[picked]), colourOf(picked), 2.5);
      routes[picked].forEach((vertex) => (circle(pen, vertex, 4), pen.fill()));
    }
    [pen.strokeStyle, pen.lineWidth] = [ink, 2];
    ringed.forEach((vertex) => (circle(pen, vertex, 7), pen.stroke()));
    const inSight = (picked < 0 ? [...places.points.keys()] : [0, ...routes[picked]]).filter(isInSight);
    const named = writeNames(pen, inSight.length > MOST_NAMED ? [] : inSight, size, ink, paper);
    const hints = [named < inSight.length && "Zoom in for more names.", viewport.zoom > 1 ? "Drag to move." : "Double-click to zoom.", places.estimated && "Places are estimated from the matrix."];
    caption.textContent = ["The square is the depot.", ...hints].filter(Boolean).join(" ");
    canvas.dataset.names = named;
  }

  /** Those that find room. Returns how many they are. */
  function writeNames(pen, vertices, size, ink, paper) {
    const points = vertices.map((vertex) => onScreen(places.points[vertex]));
    const place = labelPlacer(points, 5, size);
    Object.assign(pen, { font: "11px system-ui, sans-serif", textAlign: "center", textBaseline: "middle", fillStyle: ink, strokeStyle: paper, lineWidth: 3 });
    return vertices.filter((vertex, n) => {
      const [name, stop] = [nameOf(vertex), picked < 0 ? 0 : routes[picked].indexOf(vertex) + 1];
      const words = (stop ? `${stop}. ` : "") + (name.length > LONGEST_NAME ? `${name.slice(0, LONGEST_NAME - 1)}…` : name);
      const box = place(points[n], pen.measureText(words).width + 2, 12);
      if (box) (pen.strokeText(words, box.x, box.y), pen.fillText(words, box.x, box.y));
      return box;
    }).length;
  }

  /** The point under the pointer stays there. */
  function zoomAt(event, factor) {
    event.preventDefault();
    const [corner, opposite] = [onScreen([0, 0]), onScreen(extent)];
    const share = [event.offsetX, event.offsetY].map((value, axis) => (value - corner[axis]) / (opposite[axis] - corner[axis]));
    const { zoom, centre } = viewport;
    viewport.lookAt((reached) => share.map((value, axis) => value + ((centre[axis] - value) * zoom) / reached), zoom * factor);
  }

  canvas.addEventListener("dblclick", (event) => zoomAt(event, 2));
  canvas.addEventListener("wheel", (event) => event.ctrlKey && zoomAt(event, event.deltaY < 0 ? 1.2 : 1 / 1.2)); // as a pinch on a touchpad comes
  canvas.addEventListener("pointermove", (event) => {
    const vertex = onScreen && !event.buttons ? under(event) : -1;
    const route = routeOf(vertex) + 1;
    canvas.title = vertex < 0 ? "" : [...new Set([places.ids[vertex], nameOf(vertex)]), route && `route ${route}`].filter(Boolean).join(", ");
  });
  new MutationObserver(map.repaint).observe(document.body, { attributeFilter: ["data-md-color-scheme"] });

  /** `given` is the map that Python made of a file. A stop of no route is grey. */
  function draw(given, shown = [], marked = []) {
    if (shown !== routes) picked = -1;
    const earlier = String(extent);
    if (given !== places) extent = [0, 1].map((axis) => given.points.reduce((most, point) => Math.max(most, point[axis]), 1));
    [places, routes, ringed] = [given, shown, marked];
    const vertices = routes.length ? routes.flat() : [...places.points.keys()].slice(1);
    map.draw({
      stops: Uint16Array.from(vertices.flatMap((vertex) => places.points[vertex])),
      lengths: Uint32Array.from(routes, (route) => route.length),
      colors: Uint8Array.from(routes.keys(), (n) => n % PALETTE.length),
      extent,
      depot: places.points[0],
      open: places.open,
    });
    if (earlier !== String(extent)) viewport.lookAt([0.5, 0.5], 1);
  }

  /** With `zooms`, the map moves to the route's stops. */
  function pick(route, zooms) {
    picked = route < routes.length ? route : -1;
    map.repaint();
    if (picked < 0 || !zooms) return;
    const spans = extent.map((side, axis) => routes[picked].reduce(([low, high], vertex) => [Math.min(low, places.points[vertex][axis] / side), Math.max(high, places.points[vertex][axis] / side)], [1, 0]));
    const zoom = 0.6 / Math.max(...spans.map(([low, high]) => high - low), 0.02);
    viewport.lookAt(spans.map(([low, high]) => (low + high) / 2), routes.length <= MOST_SPOKES ? 1 : zoom);
  }

  return { element, draw, pick };
}
