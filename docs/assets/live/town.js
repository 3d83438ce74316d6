// The playground's customers: those that the reader places on a map, or those of a file.

import { button, div, html } from "../players/dom.js";
import { blankInput, problemForm } from "./problem-form.js";
import { stopMap } from "./stop-map.js";
import { NOT_KEPT, keep, onChange, recall } from "./storage.js";
import { HEIGHT, WIDTH, townMap } from "./town-map.js";
import { resetAndUndo } from "./undo.js";

const [MOST_CUSTOMERS, MOST_LOAD] = [200, 1e6];

/** The stops, and so many more. Each takes the roomiest of a few places, so that labels stay apart. */
function scattered(stops, count, most) {
  const below = (n) => Math.floor(Math.random() * n);
  const all = [...stops];
  const room = ([x, y]) => Math.min(...all.map((stop) => Math.hypot(stop[0] - x, stop[1] - y)));
  while (all.length < stops.length + count) {
    const tried = Array.from({ length: 4 }, () => [15 + below(WIDTH - 30), 15 + below(HEIGHT - 30)]);
    all.push([...tried.sort((a, b) => room(b) - room(a))[0], 1 + below(most)]);
  }
  return all;
}

export function field(label, value, limits = {}) {
  const input = html("input", { type: "number", value, ...limits });
  return Object.assign(input, { labelled: html("label", {}, `${label} `, input) });
}

/** The site of filo2x 0.2 kept a file with only a capacity and a depot. */
function storedInput() {
  const stored = recall("town file");
  if (!stored?.file) return stored ?? blankInput();
  const { file: name, content, capacity, depot } = stored;
  return { ...blankInput(), stops: { name, content }, options: { ...(capacity != null && { capacity: String(capacity) }), ...(depot && { depot }) } };
}

/** `example` is the first town. `read(input)` asks Python about a file. `onEdit` hears that earlier results no longer hold. */
export function town(example, { read, onEdit, onPick }) {
  let [stops, reading, isLoading] = [[], null, false];
  let [shown, isKept] = [null, true]; // the place that `onEdit` last heard of
  const [map, fileMap] = [townMap(onPlace), stopMap(380, (route) => (fileMap.pick(route), onPick(route)))];
  const problem = problemForm({ read, onEdit: fileChanged, onRead: (given) => ((reading = given), draw()), mostMegabytes: 1, hasLimits: false });
  const notice = html("p", { class: "live-notice", role: "status" });
  const tool = html("select", {}, html("option", {}, "adds or removes a customer"), html("option", {}, "moves the depot"));
  const demand = field("New demand", 3, { min: 0, max: MOST_LOAD, required: true });
  const capacity = field("Capacity", "", { min: 1, max: MOST_LOAD, step: "any", oninput: () => edit(stops) });
  const own = () => ({ stops, capacity: capacity.value });
  const undoable = [
    resetAndUndo({ name: "town customers", get: () => stops.slice(1), set: (customers) => edit([stops[0], ...customers]), blank: [], resetLabel: "Clear", undoLabel: "Bring the customers back" }),
    resetAndUndo({ name: "town", get: own, set: (kept) => ((capacity.value = kept.capacity), edit(kept.stops)), blank: { stops: example.stops, capacity: String(example.capacity) }, resetLabel: "Example town", undoLabel: "Bring my town back" }),
  ];
  const choose = button("Open a file", "A spreadsheet, CSV, JSON or .vrp file. It stays on your computer.", problem.choose);
  const back = button("Back to my map", "Close the file", () => (problem.set(blankInput()), choose.focus()));
  const ownControls = div("live-buttons", html("label", {}, "A click ", tool), demand.labelled, capacity.labelled, button("Scatter 10", "Add ten customers at random", scatter), undoable.map((each) => each.element), choose);
  const hasFile = () => !problem.element.hidden;
  const place = () => (hasFile() ? { given: problem.input() } : { stops, capacity: +capacity.value });
  const tooHeavy = () => [...stops.keys()].filter((vertex) => capacity.value > 0 && stops[vertex][2] > +capacity.value);

  /** Why the reader's own map cannot be solved, if it cannot. */
  function fault() {
    if (!(capacity.value >= 1 && capacity.value <= MOST_LOAD)) return "Capacity is what one vehicle can carry. Give it a number from 1 to 1,000,000.";
    if (stops.length < 2) return "There is no customer yet: click on the map to place some.";
    const heaviest = Math.max(...tooHeavy().map((vertex) => stops[vertex][2]));
    return heaviest > 0 && `No vehicle can carry the demand of a customer with a ring. Raise Capacity from ${capacity.value} to ${heaviest}, or click on those customers to remove them.`;
  }

  function draw(routes, moved) {
    map.elements[0].toggleAttribute("hidden", hasFile());
    fileMap.element.hidden = !hasFile() || !reading?.map;
    if (!hasFile()) map.draw(stops, routes, moved ?? tooHeavy());
    else if (reading?.map) fileMap.draw(reading.map, routes, moved);
  }

  function show(words) {
    [ownControls.hidden, back.hidden] = [hasFile(), !hasFile()];
    const warning = words || (!isKept && NOT_KEPT) || (!hasFile() && fault());
    const usual = `${stops.length - 1} customers, each marked with its demand. Click to add one, or drop a file here. The map is ${WIDTH} by ${HEIGHT} units.`;
    notice.textContent = warning || (hasFile() ? "" : usual);
    notice.classList.toggle("live-warning", Boolean(warning));
  }

  function changed() {
    undoable.forEach((each) => each.draw());
    show();
    const earlier = shown;
    shown = JSON.stringify(place());
    if (earlier && earlier !== shown) onEdit();
  }

  function fileChanged() {
    if (!isLoading) isKept = keep("town file", hasFile() ? problem.input() : null);
    if (reading && JSON.stringify(problem.input().stops) !== JSON.stringify(JSON.parse(shown).given?.stops)) reading = null;
    changed();
  }

  function edit(next) {
    if (next.length > MOST_CUSTOMERS + 1) return show(`The playground takes ${MOST_CUSTOMERS} customers at most.`);
    stops = next;
    isKept = keep("town", own());
    changed();
  }

  function onPlace(point, vertex, wantsDepot) {
    if (wantsDepot || tool.selectedIndex) edit([[...point, 0], ...stops.slice(1)]);
    else if (vertex > 0) edit(stops.filter((_, each) => each !== vertex));
    else if (vertex < 0 && demand.reportValidity()) edit([...stops, [...point, +demand.value]]);
  }

  function scatter() {
    edit(scattered(stops, 10, Math.min(9, Math.floor(capacity.value))));
  }

  function loadTown() {
    ({ stops, capacity: capacity.value } = recall("town") ?? example);
  }

  function loadFile() {
    isLoading = true;
    problem.set(storedInput());
    isLoading = false;
  }

  /** Resolves to the place for Python and the unit of its costs, or says why there is none. */
  async function ready() {
    const current = await problem.ready();
    if (!hasFile() && fault()) throw new Error(fault());
    if (hasFile() && (!current || current.refusal)) throw new Error("The file cannot be solved yet. The message under its name says why.");
    return { place: place(), unit: hasFile() ? current.units.cost : "map units", name: problem.input().stops?.name ?? "town" };
  }

  loadTown();
  loadFile();
  // Each tab follows the other at once, so neither saves an old copy over the other's work.
  onChange("town", () => (loadTown(), changed()));
  onChange("town file", loadFile);
  const maps = div("live-maps", map.elements, fileMap.element);
  return { maps, controls: div("live-later", notice, problem.notice, ownControls, div("live-buttons", back), problem.element), draw, ready, take: problem.take, pick: (route) => hasFile() && fileMap.pick(route) };
}
