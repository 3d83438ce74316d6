// A map of up to a few thousand vertices, drawn in the screen's own pixels.

import { fill, grouped, onResize, svg } from "./dom.js";

const MARGIN = 20;
const ROOM_FOR_A_LABEL = 1500; // square pixels

/**
 * `data` has the `points`, `demands` and `capacity`, and perhaps other `names` for the vertices.
 *
 * `draw(scene)` takes `routes`, and any of: edges `entering` and `leaving`; `arrows` from one
 * vertex to another; `overloaded` routes; `marks`, from a class to its vertices; `tags`, from a
 * word to a vertex; `labels`, one for each vertex; and whether routes are `directed`.
 */
export function createMap(data, { height, onPick, labelled = true }) {
  const element = svg("svg", { class: "fx-map", role: "img", "aria-label": "Map of the routes", height });
  const extent = [0, 1].map((axis) => data.points.reduce((most, p) => Math.max(most, p[axis]), 1));
  const name = (vertex) => data.names?.[vertex] ?? vertex;
  const load = (route) => route.reduce((sum, customer) => sum + data.demands[customer], 0);
  let scene = null;
  let at = [];
  let size = [];

  function layOut() {
    size = [element.clientWidth || 320, height];
    const margin = labelled ? MARGIN : MARGIN / 2;
    const scale = Math.min(...size.map((side, axis) => (side - 2 * margin) / extent[axis]));
    const place = (value, axis) => +((value - extent[axis] / 2) * scale + size[axis] / 2).toFixed(1);
    at = data.points.map((point) => point.map(place));
    return (Math.max(...extent) * scale) ** 2 / at.length;
  }

  const through = (vertices) => `M${vertices.map((vertex) => at[vertex]).join("L")}`;
  const edge = (kind) => (ends) =>
    svg("path", { class: `fx-${kind}`, d: through(ends), "data-edge": ends.map(name).join("-") });

  /** An arrowhead at a share of the way along an edge, if the edge has room for one. */
  function head([from, to], share, length) {
    const [x, y] = at[from];
    const [dx, dy] = [at[to][0] - x, at[to][1] - y];
    const distance = Math.hypot(dx, dy);
    if (distance < 5 * length) return "";
    const [ux, uy] = [(dx / distance) * length, (dy / distance) * length];
    const [tx, ty] = [x + dx * share + ux / 2, y + dy * share + uy / 2];
    return `M${tx - ux - 0.7 * uy},${ty - uy + 0.7 * ux}L${tx},${ty}L${tx - ux + 0.7 * uy},${ty - uy - 0.7 * ux}`;
  }

  function route(customers) {
    const heads = scene.directed ? [0, ...customers].map((v, n) => head([v, customers[n] ?? 0], 0.55, 4)) : [];
    return svg(
      "g",
      { class: "fx-route", "data-route": customers.map(name).join(" ") },
      svg("title", {}, `Load ${grouped(load(customers))} of ${grouped(data.capacity)}`),
      svg("path", { class: "fx-spoke", d: through([customers[0], 0, customers.at(-1)]) }),
      svg("path", { d: through(customers) + heads.join("") }),
    );
  }

  /** Words on a plate, kept inside the map. */
  function plate(kind, words, x, y) {
    const half = 3.4 * words.length + 5;
    const [cx, cy] = [Math.min(Math.max(x, half), size[0] - half), Math.min(Math.max(y, 8), size[1] - 8)];
    return svg(
      "g",
      { class: `fx-plate fx-${kind}` },
      svg("rect", { x: cx - half, y: cy - 8, width: 2 * half, height: 16, rx: 8 }),
      svg("text", { x: cx, y: cy + 4 }, words),
    );
  }

  function overloadPlate(customers) {
    const [x, y] = customers.map((vertex) => at[vertex]).reduce((a, b) => (b[1] < a[1] ? b : a));
    return plate("overload", `${grouped(load(customers))} > ${grouped(data.capacity)}`, x, y - 15);
  }

  function customers(radius, roomy) {
    if (at.length > 300) {
      const d = at.map((point) => `M${point}h0`).join("");
      return svg("path", { class: "fx-dots", d, "stroke-width": 2 * radius });
    }
    const served = new Set(scene.routes.flat());
    const removed = new Set(scene.marks?.removed);
    return at.slice(1).map(([x, y], index) => {
      const vertex = index + 1;
      const state = `${served.has(vertex) ? "" : " fx-unserved"}${removed.has(vertex) ? " fx-removed" : ""}`;
      return svg(
        "g",
        { class: `fx-customer${state}`, "data-customer": name(vertex) },
        svg("title", {}, `Customer ${name(vertex)}, demand ${grouped(data.demands[vertex])}`),
        svg("circle", { cx: x, cy: y, r: removed.has(vertex) ? radius + 1 : radius }),
        (scene.labels || (labelled && roomy)) &&
          svg("text", { x: x + radius + 1, y: y - radius - 1 }, String(scene.labels?.[vertex] ?? name(vertex))),
      );
    });
  }

  function draw(next = scene) {
    if (!(scene = next)) return;
    const room = layOut();
    const radius = Math.min(4, Math.max(0.8, Math.sqrt(room) / 13));
    const { entering = [], leaving = [], arrows = [], overloaded = [], tags = {} } = scene;
    const { removed, ...halos } = scene.marks ?? {};
    element.style.setProperty("--fx-line", Math.min(1.5, radius * 0.55));
    fill(
      element,
      Object.entries(halos).map(([kind, vertices]) =>
        vertices.map((v) =>
          svg("circle", { class: `fx-halo fx-${kind}`, "data-halo": v, cx: at[v][0], cy: at[v][1], r: 2 * radius + 3 }),
        ),
      ),
      overloaded.map((stops) => svg("path", { class: "fx-overloaded", d: through([0, ...stops, 0]) })),
      scene.routes.map(route),
      leaving.map(edge("leaving")),
      entering.map(edge("entering")),
      arrows.map((ends) => svg("path", { class: "fx-arrow", d: through(ends) + head(ends, 0.7, 6) })),
      svg("rect", { class: "fx-depot", x: at[0][0] - 5, y: at[0][1] - 5, width: 10, height: 10 }, svg("title", {}, "Depot")),
      customers(radius, room >= ROOM_FOR_A_LABEL),
      Object.entries(tags).map(([words, v]) => plate("tag", words, at[v][0], at[v][1] + radius + 11)),
      overloaded.map(overloadPlate),
    );
  }

  if (onPick) {
    element.classList.add("fx-pickable");
    element.addEventListener("click", (event) => {
      const box = element.getBoundingClientRect();
      const distances = at.map(([x, y]) => Math.hypot(x + box.left - event.clientX, y + box.top - event.clientY));
      const least = Math.min(...distances);
      if (least < 30) onPick(distances.indexOf(least));
    });
  }
  return { element, draw, destroy: onResize(element, () => draw()) };
}
