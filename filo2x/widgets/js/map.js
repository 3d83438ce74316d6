// A map of up to a few thousand vertices, drawn in the screen's own pixels.

import { div, fill, onResize, svg } from "./dom.js";
import { labelPlacer } from "./labels.js";
import { amount, loadOf } from "./loads.js";
import { createViewport } from "./viewport.js";

const MOST_SEPARATE = 400; // above so many, customers are one path with no labels
const ROOM_FOR_A_LABEL = 1100; // square pixels
const DISC = 8; // the radius of a customer that has its number inside
const MOST_DISCS = 10; // on a map that has no room for all

/**
 * `data` has the `points`, what loads.js needs, and perhaps `names` and `windows` for the vertices.
 * A `small` map has labels only when it is zoomed, unless it is `numbered`: then each customer has
 * its number inside it, and each route its load, if there is room.
 *
 * `draw(scene)` takes `routes`, and any of: edges `entering` and `leaving`; `arrows` from one
 * vertex to another; `overloaded` routes; `breaches` of other limits, each a route, words and a vertex;
 * `halos`, from a class to its vertices; the `removed`
 * customers; `tags`, from a word to a vertex; `labels`, one for each vertex; whether the routes
 * are `directed`, and show their `loads`; `owners`, from a customer to a class; and `notes`, each a class, words and a vertex.
 */
export function createMap(data, { height, onPick, small = false, numbered = false, viewport = createViewport() }) {
  const sheet = svg("svg", { class: `fx-map ${onPick ? "fx-pickable" : ""}`, role: "img", "aria-label": "Map of the routes", height });
  const extent = [0, 1].map((axis) => data.points.reduce((most, p) => Math.max(most, p[axis]), 1));
  const name = (vertex) => data.names?.[vertex] ?? vertex;
  const [load, capacity] = [(stops) => amount(data, loadOf(data, stops)), amount(data, data.capacity)];
  const hours = (vertex) => (data.windows ? `, open ${data.windows[vertex]}` : "");
  const described = (vertex) => `Customer ${name(vertex)}, demand ${load([vertex])}${hours(vertex)}`;
  let [scene, at, size, scale] = [null, [], [], 1];

  function layOut() {
    size = [sheet.clientWidth || 320, sheet.clientHeight || height];
    const margin = small ? 10 : 16;
    scale = viewport.zoom * Math.min(...size.map((side, axis) => (side - 2 * margin) / extent[axis]));
    const place = (value, axis) => +((value - extent[axis] * viewport.centre[axis]) * scale + size[axis] / 2).toFixed(1);
    at = data.points.map((point) => point.map(place));
  }

  const through = (vertices) => `M${vertices.map((vertex) => at[vertex]).join("L")}`;
  const edge = (kind) => (ends) => svg("path", { class: `fx-${kind}`, d: through(ends), "data-edge": ends.map(name).join("-") });

  /** An arrowhead at a share of the way along an edge, if the edge has room for one. */
  function head([from, to], share, length) {
    const [x, y] = at[from];
    const [dx, dy] = [at[to][0] - x, at[to][1] - y];
    const distance = Math.hypot(dx, dy);
    if (distance < 4 * length) return "";
    const [ux, uy] = [(dx / distance) * length, (dy / distance) * length];
    const [tx, ty] = [x + dx * share + ux / 2, y + dy * share + uy / 2];
    return `M${tx - ux - 0.7 * uy},${ty - uy + 0.7 * ux}L${tx},${ty}L${tx - ux + 0.7 * uy},${ty - uy - 0.7 * ux}`;
  }

  function route(stops) {
    const heads = scene.directed && stops.length > 1 ? [0, ...stops].map((v, n) => head([v, stops[n] ?? 0], 0.55, 4)) : [];
    return svg(
      "g",
      { class: "fx-route", "data-route": stops.map(name).join(" ") },
      svg("title", {}, `Load ${load(stops)} of ${capacity}`),
      svg("path", { class: "fx-spoke", d: through([stops[0], 0, stops.at(-1)]) }),
      svg("path", { d: through(stops) + heads.join("") }),
    );
  }

  function customers(radius) {
    if (at.length > MOST_SEPARATE) {
      return svg("path", { class: "fx-dots", d: at.map((point) => `M${point}h0`).join(""), "stroke-width": 2 * radius });
    }
    const [served, removed] = [new Set(scene.routes.flat()), new Set(scene.removed)];
    const dot = ([cx, cy], vertex) => {
      const state = !served.has(vertex) ? "fx-unserved" : removed.has(vertex) ? "fx-removed" : "";
      const attributes = { class: `fx-customer ${state}`, "data-customer": name(vertex), cx, cy, r: radius + (state ? 0.8 : 0) };
      return svg("circle", attributes, svg("title", {}, described(vertex)));
    };
    return at.map((point, vertex) => vertex > 0 && dot(point, vertex));
  }

  const isClear = (vertex, n, all) => all.slice(0, n).every((other) => Math.hypot(at[vertex][0] - at[other][0], at[vertex][1] - at[other][1]) > 2 * DISC);
  const hasRoomForDiscs = () => at.length < 100 && [...at.keys()].every(isClear);

  function disc(vertex) {
    const [x, y] = at[vertex];
    return svg(
      "g",
      { class: `fx-disc ${scene.owners?.get(vertex) ?? ""}` },
      svg("title", {}, described(vertex)),
      svg("circle", { cx: x, cy: y, r: DISC + 2.5 * Math.max(String(name(vertex)).length - 2, 0) }),
      svg("text", { x, y: y + 3.5 }, `${name(vertex)}`),
    );
  }

  /** Plates first, then the customers that matter now, then the others while there is room. */
  function lettering(radius, roomy, important, discs) {
    const zoomButtons = small ? [] : [15, 40].map((up) => [size[0] - 15, size[1] - up, 24]);
    const place = labelPlacer(at, radius, size, [...discs.map((vertex) => [...at[vertex], 2 * DISC]), ...zoomButtons]);
    const plate = (kind, words, vertex) => {
      const box = place(at[vertex], 7.2 * words.length + 9, 15, 18);
      if (!box) return null;
      const { x, y, width } = box;
      return svg(
        "g",
        { class: `fx-plate fx-${kind}` },
        svg("path", { d: `M${at[vertex]}L${x},${y}` }),
        svg("rect", { x: x - width / 2, y: y - 7.5, width, height: 15, rx: 7.5 }),
        svg("text", { x, y: y + 4 }, words),
      );
    };
    const highest = (stops) => stops.reduce((a, b) => (at[b][1] < at[a][1] ? b : a));
    const tags = Object.entries(scene.tags ?? {});
    const plates = [
      tags.map(([word, vertex]) => plate("tag", `${word}${word.length > 1 ? " " : "="}${name(vertex)}`, vertex)),
      (scene.notes ?? []).map((note) => plate(...note)),
      (scene.overloaded ?? []).map((stops) => plate("overload", `${load(stops)} > ${capacity}`, highest(stops))),
      (scene.breaches ?? []).map(([, words, vertex]) => plate("overload", words, vertex)),
    ];
    const loadLabel = (stops) => {
      const words = `${load(stops)}/${capacity}`;
      const corners = stops.length === 1 && scene.loads ? [0, stops[0], stops[0]] : stops; // on its spoke, clear of its number
      const middle = [0, 1].map((axis) => corners.reduce((sum, v) => sum + at[v][axis], 0) / corners.length);
      const box = place(middle, 6.4 * words.length, 11, 12, true);
      return box && svg("text", { class: "fx-label fx-carried", x: box.x, y: box.y + 4 }, words);
    };
    if (discs.length === at.length - 1) return [scene.routes.map(loadLabel), plates];
    if (at.length > MOST_SEPARATE || (small && !numbered && viewport.zoom === 1)) return plates;
    const wanted = new Set([...important, ...(roomy || scene.labels ? at.keys() : [])]);
    for (const vertex of [0, ...discs, ...(scene.labels ? [] : tags.map(([, tagged]) => tagged))]) wanted.delete(vertex);
    const label = (vertex) => {
      const words = String(scene.labels?.[vertex] ?? name(vertex));
      const box = place(at[vertex], 6.6 * words.length, 10);
      return box && svg("text", { class: "fx-label", x: box.x, y: box.y + 4 }, words);
    };
    return [[...wanted].map(label), scene.loads && roomy && scene.routes.map(loadLabel), plates];
  }

  function draw(next = scene) {
    if (!(scene = next)) return;
    layOut();
    const { entering = [], leaving = [], arrows = [], overloaded = [], breaches = [], halos = {}, tags = {}, removed = [] } = scene;
    const room = (Math.max(...extent) * scale) ** 2 / at.length;
    const radius = Math.min(3.8, Math.max(0.8, Math.sqrt(room) / 13));
    const important = [...Object.values(tags), ...removed, ...entering.flat(), ...leaving.flat(), ...Object.values(halos).flat()].filter(Boolean);
    const middle = (axis) => important.reduce((sum, v) => sum + data.points[v][axis], 0) / important.length / extent[axis];
    const halo = (kind) => (v) => svg("circle", { class: `fx-halo fx-${kind}`, "data-halo": v, cx: at[v][0], cy: at[v][1], r: 2 * radius + 3 });
    const [owned, spacious] = [[...(scene.owners?.keys() ?? [])], numbered && hasRoomForDiscs()];
    const discs = spacious ? [...at.keys()].slice(1) : owned.length <= MOST_DISCS ? owned.filter(isClear) : [];
    if (important.length) viewport.interest = [middle(0), middle(1)];
    sheet.style.setProperty("--fx-line", Math.min(1.5, radius * 0.55));
    fill(
      sheet,
      Object.entries(halos).map(([kind, vertices]) => vertices.map(halo(kind))),
      [...overloaded, ...breaches.map(([stops]) => stops)].map((stops) => svg("path", { class: "fx-overloaded", d: through([0, ...stops, 0]) })),
      scene.routes.map(route),
      leaving.map((ends) => [svg("path", { class: "fx-erased", d: through(ends) }), edge("leaving")(ends)]),
      entering.map(edge("entering")),
      arrows.map((ends) => svg("path", { class: "fx-arrow", d: through(ends) + head(ends, 0.7, 6) })),
      svg("rect", { class: "fx-depot", x: at[0][0] - 5, y: at[0][1] - 5, width: 10, height: 10 }, svg("title", {}, `Depot${hours(0)}`)),
      customers(radius),
      lettering(spacious ? DISC : radius, room >= ROOM_FOR_A_LABEL / (numbered ? 2 : 1), important, discs),
      discs.map(disc),
    );
  }

  function onClick(event) {
    const box = sheet.getBoundingClientRect();
    const distances = at.map(([x, y]) => Math.hypot(x + box.left - event.clientX, y + box.top - event.clientY));
    const least = Math.min(...distances);
    if (least < 30) onPick?.(distances.indexOf(least));
  }

  viewport.attach(sheet, { pixels: () => extent.map((side) => side * scale), redraw: () => draw(), onClick });
  return { element: div("fx-frame", sheet, viewport.controls()), draw, destroy: onResize(sheet, () => draw()) };
}
