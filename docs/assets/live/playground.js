// The playground: a town, the reader's parts of the search, and a run of both to watch.

import { drawCurves } from "../players/chart.js";
import { button, div, fill, grouped, html, onResize, svg } from "../players/dom.js";
import { outputPane } from "./code-box.js";
import { editor } from "./editor.js";
import { onDrop } from "./files.js";
import { freshness } from "./freshness.js";
import { STOPPED, stop } from "./python.js";
import { planName, routeLists } from "./route-lists.js";
import { statusLine } from "./status.js";
import { keep, onChange, recall } from "./storage.js";
import { field, town } from "./town.js";
import { host } from "./widget.js";

const HEIGHT = 110;

const cost = (value) => grouped(+value.toFixed(value >= 1e4 ? 0 : 2));
const listed = new Intl.ListFormat("en");

/** The settings of a run, which are kept. `onEdit` hears of each change. */
function settingsForm(usual, onEdit) {
  const oninput = () => (keep("settings", values()), onEdit());
  const limits = (min, max) => ({ min, max, required: true, oninput });
  const numbers = { iterations: field("Iterations", "", limits(1, 10_000)), solvers: field("Solvers", "", limits(1, 8)), seed: field("Seed", "", limits(0, 1e9)) };
  const searches = html("input", { type: "checkbox", oninput });
  const values = () => ({ ...Object.fromEntries(Object.entries(numbers).map(([name, input]) => [name, +input.value])), local_search: searches.checked });

  function load() {
    const stored = recall("settings");
    const settings = stored ? { ...usual, local_search: true, ...stored } : usual; // filo2x 0.2 had no such switch
    Object.entries(numbers).forEach(([name, input]) => (input.value = settings[name]));
    searches.checked = settings.local_search;
  }

  load();
  onChange("settings", () => (load(), onEdit()));
  const elements = [...Object.values(numbers).map((input) => input.labelled), html("label", { title: "It repairs much of what a poor part does, and is far slower" }, searches, " Local search")];
  return { elements, values, areValid: () => Object.values(numbers).every((input) => input.reportValidity()) };
}

/** How the two runs compare, in a sentence or two. */
function outcome({ yours, papers, unit, settings }, parts) {
  const [{ best, routes, discarded }, theirs] = [yours.at(-1), papers.at(-1)];
  const share = Math.abs((100 * (best - theirs)) / theirs);
  const gap = best === theirs ? "That is a tie." : `Yours is ${share < 0.05 ? "slightly" : `${share.toFixed(1)}%`} ${best > theirs ? "worse" : "better"}.`;
  const lost = settings.solvers > 1 ? ` Changes discarded: ${discarded}.` : "";
  return `Your ${listed.format(parts)} reached ${cost(best)}${unit ? ` ${unit}` : ""} with ${routes.length} route${routes.length > 1 ? "s" : ""}, and the paper's ${cost(theirs)}. ${gap}${settings.local_search ? "" : " Both ran without local search."}${lost}`;
}

export async function playground(element) {
  const example = await (await fetch(new URL("../examples/town.json", import.meta.url))).json();
  const [status, output] = [statusLine(), outputPane()];
  const ask = (action, values, onEvent) => status.call("playground", { action, ...values }, onEvent);
  const plot = svg("svg", { class: "live-chart", role: "img", "aria-label": "Costs against iterations", height: HEIGHT });
  const [figures, stage] = [div("live-figures"), div("player live-stage")];
  let [run, removeStepper] = [null, null];
  let [latest, working] = [null, null]; // the newest request, and the work under way

  const text = editor("the playground", element.querySelector("pre").textContent, () => perform(watch), review);
  const settings = settingsForm(example.settings, review);
  const lists = routeLists((route) => place.pick(route));
  const place = town(example, { read: (given) => ask("read", { given }), onEdit: () => perform(null), onPick: lists.pick });
  const plan = html("details", { class: "live-plan" }, html("summary", {}, "Your best routes, to read and download"), lists.verdict, lists.element);
  const words = "Out of date: the code or the settings have changed since this result. Run it again.";
  const result = freshness(() => [text.code(), settings.values()], [figures, plot, output.element, plan, stage], words);

  function review() {
    place.maps.toggleAttribute("data-stale", result.review() && Boolean(run));
  }

  function forget() {
    removeStepper?.();
    run = removeStepper = null;
    lists.clear();
    fill(output.element);
    result.clear();
    review();
    draw();
  }

  /** Each request ends the work under way, and removes all that earlier ones showed. With no `work`, that is all. */
  async function perform(work) {
    if (work && !settings.areValid()) return;
    const mine = (latest = {});
    if (working?.hasAsked) stop();
    forget();
    if (working) (await working.done, latest === mine && forget());
    if (latest !== mine || !work) return;
    const values = { code: text.code(), settings: settings.values() };
    const own = (working = {});
    result.begin();
    own.done = output.during(async () => {
      const site = await place.ready();
      own.hasAsked = true;
      if (latest === mine) await work({ ...values, place: site.place }, site);
    });
    own.done = own.done.then(() => (working = null));
  }

  /** A run that has not reached its end has no best cost, only one so far. */
  function draw() {
    const [yours, papers, iterations] = [run?.yours ?? [], run?.papers ?? [], run?.settings.iterations];
    const figure = (kind, name, values) => {
      const words = !values.length || values.length > iterations || kind === "current" ? name : `${name.replace("best", "run")}, unfinished at iteration ${grouped(values.length - 1)}:`;
      return html("span", { "data-figure": kind }, html("i", { class: `live-${kind}` }), `${words} `, html("b", {}, values.length ? cost(values.at(-1)) : "–"));
    };
    const curves = [["current", "Your current", yours.map((frame) => frame.cost)], ["best", "Your best", yours.map((frame) => frame.best)], ["papers", "The paper's best", papers]];
    fill(figures, curves.map((curve) => figure(...curve)), run && html("span", { class: "plan-unit" }, `in ${run.unit ?? "the file's unit"}`));
    if (!yours.length) fill(plot, svg("text", { x: "50%", y: 58, "text-anchor": "middle" }, "Press Run, and the costs are drawn here."));
    else drawCurves(plot, curves.map(([kind, , values]) => [`live-${kind}`, [...values.entries()]]), { height: HEIGHT, format: cost, last: iterations, lastWords: `${grouped(iterations)} iterations` });
    place.draw(yours.at(-1)?.routes, yours.at(-1)?.moved);
  }

  async function watch(order, { unit, name }) {
    const mine = (run = { yours: [], papers: [], settings: order.settings, unit });
    let frame = 0;
    function onEvent({ printed, yours, papers }) {
      if (run !== mine) return;
      if (printed) return output.print(printed);
      if (yours) mine.yours.push(yours);
      else mine.papers.push(...papers);
      status.say(yours ? "Running your parts…" : "Now the paper's, to compare…");
      frame ||= requestAnimationFrame(() => ((frame = 0), draw()));
    }
    place.maps.scrollIntoView({ block: "nearest" });
    try {
      const { parts, report } = await ask("watch", order, onEvent);
      if (run !== mine) return;
      output.element.append(html("pre", {}, outcome(mine, parts)));
      lists.show(report, { name: planName(name), write: (suffix) => ask("write", { place: order.place, routes: mine.yours.at(-1).routes, suffix }) });
    } catch (error) {
      if (error !== STOPPED) run = null; // the costs until a mistake are no result
      throw error;
    } finally {
      cancelAnimationFrame(frame);
      draw();
    }
  }

  async function step(order) {
    removeStepper = await host(stage, "playground", await ask("step", order, ({ printed }) => output.print(printed)));
    stage.querySelector(".fx").focus();
  }

  const buttons = [button("Run", "Run your parts, and then the paper's", () => perform(watch), "live-main"), button("Step through", "Go through Algorithm 3 with your parts, line by line", () => perform(step))];
  fill(
    element,
    div("live-bar", div("live-buttons", buttons, status.element), result.note),
    div("live-halves", div("live-town", place.maps, place.controls), div("live-parts", figures, plot, output.element, div("live-later", div("live-buttons", settings.elements, text.restart), text.element, plan))),
    stage,
  );
  onDrop(element, place.take);
  status.warmOn(element, "playground", { action: "prepare" });
  onResize(plot, draw);
  draw();
}
