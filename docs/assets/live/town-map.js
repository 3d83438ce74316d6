// The playground's map: customers are placed on it, by pointer or keys, and routes are drawn on it.

import { fill, html, svg } from "../players/dom.js";
import { colourOf } from "./stop-map.js";

export const [WIDTH, HEIGHT] = [600, 400];
const [MARGIN, REACH] = [15, 14];
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const inside = (point) => point.map((value, axis) => Math.round(Math.min(Math.max(value, MARGIN), [WIDTH, HEIGHT][axis] - MARGIN)));

/** `onPlace(point, vertex, wantsDepot)` hears of a click, with the vertex under it or -1. */
export function townMap(onPlace) {
  let stops = [];
  let cursor = [WIDTH / 2, HEIGHT / 4];
  const [roads, marks] = [svg("g"), svg("g")];
  const cross = svg("path", { class: "live-cursor" });
  const whereabouts = html("span", { class: "live-unseen", "aria-live": "polite" });
  const label = "Map. The arrow keys move the cursor, Enter adds or removes a customer, and D moves the depot.";
  const sheet = svg("svg", { class: "live-map", viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "application", "aria-label": label, tabindex: 0, onclick, onkeydown }, roads, marks, cross);

  function under() {
    const distances = stops.map(([x, y]) => Math.hypot(x - cursor[0], y - cursor[1]));
    const least = Math.min(...distances);
    return least <= REACH ? distances.indexOf(least) : -1;
  }

  function moveTo(point) {
    cursor = inside(point);
    cross.setAttribute("d", `M${cursor}m-18,0h36m-18,-18v36`);
  }

  function onclick({ clientX, clientY }) {
    const { x, y } = new DOMPoint(clientX, clientY).matrixTransform(sheet.getScreenCTM().inverse());
    moveTo([x, y]);
    onPlace(cursor, under(), false);
  }

  function onkeydown(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key in ARROWS) moveTo(cursor.map((value, axis) => value + ARROWS[event.key][axis] * (event.shiftKey ? 5 : 20)));
    else if (["Enter", " ", "d", "D"].includes(event.key)) onPlace(cursor, under(), /d/i.test(event.key));
    else return;
    event.preventDefault();
    whereabouts.textContent = `${cursor.join(", ")}: ${["empty", "the depot"][under() + 1] ?? `customer ${under()}`}`;
  }

  /** A stop is [x, y, demand]. The first is the depot. */
  function draw(given, routes = [], moved = []) {
    stops = given;
    const path = (vertices) => `M${vertices.map((vertex) => stops[vertex].slice(0, 2)).join("L")}`;
    const route = (customers, n) => [svg("path", { class: "live-route live-spoke", stroke: colourOf(n), d: path([customers[0], 0, customers.at(-1)]) }), svg("path", { class: "live-route", stroke: colourOf(n), d: path(customers) })];
    const small = stops.length > 80;
    const mark = ([x, y, demand], vertex) =>
      vertex === 0
        ? svg("rect", { class: "live-depot", x: x - 9, y: y - 9, width: 18, height: 18 })
        : svg("g", { class: `live-customer ${moved.includes(vertex) ? "live-moved" : ""}` }, svg("title", {}, `Customer ${vertex}, demand ${demand}`), svg("circle", { cx: x, cy: y, r: small ? 4 : 11 }), !small && svg("text", { x, y }, String(demand)));
    fill(roads, routes.map(route));
    fill(marks, stops.map(mark));
  }

  moveTo(cursor);
  return { elements: [sheet, whereabouts], draw };
}
