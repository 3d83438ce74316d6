// The page that solves: a user's file goes in, and a plan for each vehicle comes out.

import { chart } from "../players/chart.js";
import { button, div, enable, fill, grouped, html } from "../players/dom.js";
import { onDrop, opened, save } from "./files.js";
import { freshness } from "./freshness.js";
import { blankInput, problemForm } from "./problem-form.js";
import { STOPPED } from "./python.js";
import { planName, routeLists } from "./route-lists.js";
import { statusLine } from "./status.js";
import { stopMap } from "./stop-map.js";

const EXAMPLE = { name: "bologna.csv", options: { capacity: "700", speed: "20" } };
const MOST_MEGABYTES = 100;
const PHASES = { preprocess: "Finding each stop's neighbours", construction: "Building the first routes", routemin: "Looking for fewer routes", coreopt: "Improving the routes" };

const figure = (value) => value.toLocaleString("en-US", value >= 1e5 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 6 });

export async function solver(element) {
  if (!(await fetch(new URL("../python/manifest.json", import.meta.url))).ok) return; // the page's own words stay
  let reading = null;
  let run = null; // its `input`, its `map` and its best `routes`
  let [isBusy, isUnsaved] = [false, false];
  const status = statusLine();
  const read = (given) => ask("read", { given }, `Reading ${given.stops.name}`);
  const problem = problemForm({ read, onEdit: draw, onRead: (given) => ((reading = given), draw()), mostMegabytes: MOST_MEGABYTES, hasLimits: true });
  const lists = routeLists((route) => map.pick(route, true));
  const map = stopMap(innerWidth < 600 ? 340 : 460, (route) => (map.pick(route), lists.pick(route)));
  const costs = chart("Best cost so far", { height: 80, format: figure });
  const [trouble, curve] = [html("div", { role: "alert" }), div("fx plan-curve", costs.element)];
  const [bar, counter] = [html("progress", { max: 1, "aria-label": "The search" }), html("span", { class: "plan-counter" })];
  const words = "Out of date: the file or the form has changed since these routes were found. Press Solve again.";
  const result = freshness(() => [problem.input(), problem.settings()], [lists.verdict, lists.element, curve], words);
  const start = button("Solve", "Find the routes. Stop keeps the best so far.", solve, "live-main");
  const example = button("Try an example", "60 shops with opening hours", () => reporting(openExample));
  const template = button("Get the template", "A workbook to fill in", () => reporting(async () => save("filo2x template.xlsx", await ask("template", {}, "Writing the template"))));
  const opening = div("plan-drop", html("p", {}, "Drop a spreadsheet, CSV, JSON or .vrp file here."), div("live-buttons", button("Choose a file", "It stays on your computer", problem.choose, "live-main")));
  const offers = div("live-buttons plan-offers", example, template);
  const routesHalf = div("plan-routes", map.element, lists.verdict, curve, lists.element);

  /** `doing` is for the line that says what Python does. */
  function ask(action, values, doing, onEvent) {
    const answer = status.call("plan", { action, ...values }, onEvent);
    status.say(`${doing}…`);
    return answer;
  }

  /** The routes stay on the map while it is theirs, and are grey once they are out of date. */
  function draw() {
    const [isStale, hasFile] = [result.review(), !problem.element.hidden];
    const places = reading?.map ?? run?.map;
    const showsRoutes = Boolean(run?.routes) && (places === run.map || JSON.stringify(places) === JSON.stringify(run.map));
    if (places) map.draw(places, showsRoutes ? run.routes : []);
    map.element.toggleAttribute("data-stale", isStale && showsRoutes);
    [map.element.hidden, curve.hidden] = [!places, !run?.curve.length];
    bar.hidden = counter.hidden = !isBusy;
    [opening.hidden, example.hidden, start.hidden] = [hasFile, hasFile, !hasFile];
    element.classList.toggle("plan-has-file", hasFile);
    enable(start, !isBusy);
  }

  async function reporting(work) {
    fill(trouble);
    try {
      await work();
    } catch (error) {
      fill(trouble, html("p", { class: "plan-refusal" }, error === STOPPED ? "Stopped." : error.message));
    }
  }

  async function openExample() {
    const content = await (await fetch(new URL(`../examples/${EXAMPLE.name}`, import.meta.url))).blob();
    problem.set({ ...blankInput(), stops: await opened(new File([content], EXAMPLE.name)), options: { ...EXAMPLE.options } });
  }

  async function solve() {
    if (isBusy) return;
    [isBusy, bar.value, counter.textContent] = [true, 0, ""];
    element.ariaBusy = "true";
    await reporting(async () => {
      const current = await problem.ready();
      if (!current || current.refusal) return problem.element.querySelector(".plan-refusal")?.scrollIntoView({ block: "center" });
      problem.element.disabled = offers.inert = true;
      await search(current);
    });
    problem.element.disabled = offers.inert = isBusy = false;
    element.ariaBusy = "false";
    draw();
  }

  /** A late Stop was meant for the search, and must not cost the user the plan. */
  function reportOf(given, routes) {
    return ask("report", { given, routes }, "Writing the lists").catch((error) => (error === STOPPED ? reportOf(given, routes) : Promise.reject(error)));
  }

  /** The last plan stays until there are new routes. */
  async function search({ map: places, units }) {
    const [given, settings] = [problem.input(), problem.settings()];
    const mine = { map: places, routes: null, curve: [] };

    function showRoutes(routes) {
      if (run !== mine) (lists.clear(), result.begin([given, settings]));
      run = Object.assign(mine, { routes });
      draw();
    }

    function onEvent({ phase, iterations, seconds, fraction, cost, routes }) {
      if (!phase) return;
      status.say(`${PHASES[phase] ?? "Starting"}…`);
      counter.textContent = iterations ? `${grouped(iterations)} iterations` : "";
      bar.value = fraction;
      if (cost != null) mine.curve.push([seconds, cost]);
      if (routes) showRoutes(routes);
      if (run === mine && cost != null) costs.draw(mine.curve, seconds, `${figure(cost)} ${units.cost ?? ""}`);
    }

    draw();
    map.element.scrollIntoView({ block: "nearest" });
    let [remark, notes] = ["It is the best that was found before you stopped the search.", []];
    try {
      const { refusal, warnings, routes, ending, iterations, seconds, cost } = await ask("solve", { given, settings }, "Starting", onEvent);
      if (refusal) return fill(trouble, problem.message("refusal", refusal));
      notes = warnings;
      onEvent({ phase: "coreopt", iterations, seconds, fraction: 1, cost, routes });
      if (ending !== "interrupt") remark = `The search made ${grouped(iterations)} iterations.`;
    } catch (error) {
      if (error !== STOPPED || !mine.routes) throw error; // or else Python was ended, and the routes on the map are the best
    }
    const { routes } = mine;
    const write = async (suffix) => ask("write", { given, routes, suffix }, "Writing the file").then((content) => ((isUnsaved = false), content));
    const report = await reportOf(given, routes);
    lists.show(report, { name: planName(given.stops.name), write, remark });
    // The search warns of broken limits too, which the report has listed.
    if (!report.faults.length && !report.doubts.length) lists.verdict.append(...notes.map((each) => problem.message("warning", each)));
    isUnsaved = given.stops.name !== EXAMPLE.name;
  }

  fill(element, opening, div("live-bar", div("live-buttons", start, status.element, counter, bar, offers), result.note, trouble, problem.notice), div("plan-halves", problem.element, routesHalf));
  onDrop(document.body, problem.take);
  status.warmOn(element, "plan", { action: "prepare" });
  addEventListener("beforeunload", (event) => isUnsaved && event.preventDefault());
  draw();
}
