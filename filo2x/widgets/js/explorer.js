// The move explorer: it draws one explanation, and asks its host for the next.

import { chainTree } from "./chain-tree.js";
import { button, div, enable, fill, html, legend, reveal, shell } from "./dom.js";
import { createMap } from "./map.js";
import { equation, loads, operatorTable } from "./move-panels.js";
import { createViewport } from "./viewport.js";

const VERDICTS = {
  improves: "✓ It fits and improves.",
  worse: "– It fits, but the search would not make it.",
  overloads: "✕ Refused.",
  none: "No such move.",
};
/** Milliseconds for which an old answer stays while the next is awaited, so that a quick one does not flicker. */
const GRACE = 200;

const numberIn = (input) => (input.value === "" ? null : input.valueAsNumber);

/** `kernel` is what `connect` returns. `show(view)` brings an explanation. */
export function explorer(parent, { title, notice, only, map: data }, kernel) {
  let view = null;
  let draft = null; // the reader's own i, j and operator, until the view has caught up. i or j can be null.
  let grace = null;
  const question = () => draft ?? { i: view.i, j: view.j, operator: view.operator };
  const isOnView = (...names) => names.every((name) => question()[name] === view[name]);
  const isAnswered = () => isOnView("i", "j", "operator");
  const isVertex = (number) => number != null && number in data.points;
  const awaitsJ = () => question().j == null && question().i > 0 && isVertex(question().i);

  const root = shell(parent, "explorer", title, { Escape: dropDraft });
  const viewport = createViewport();
  const maps = [0, 1].map(() => createMap(data, { height: 300, onPick, viewport }));
  const [inputI, inputJ] = ["i", "j"].map((name, least) =>
    html("input", { type: "number", "aria-label": name, min: 1 - least, max: data.points.length - 1, oninput: typed }),
  );
  const apply = button("Apply", "Make this move, and go on to the best that is left", () => send("apply", view.after.map(([route]) => route)));
  const undo = button("Undo", "Take back the latest move", () => send("undo"));
  const swap = button("Swap i and j", "The arc the other way round", () => choose({ i: question().j, j: question().i }));
  const best = button("Best arc", "This operator's best move", () => send("suggest", question().operator));
  const [prompt, cost, table, meaning, sum, tree] = ["prompt", "counter", "operators", "meaning", "sum", "scroll"].map((kind) =>
    div(`fx-${kind}`),
  );
  const verdict = html("div", { class: "fx-narration", "aria-live": "polite" });
  const bars = [div("fx-loads"), div("fx-loads")];
  const treePanel = div("fx-panel fx-chain", div("fx-heading", "The chain's tree: click a node"), tree);
  fill(
    root,
    div(
      "fx-pinned",
      div("fx-toolbar", html("label", {}, "i ", inputI), html("label", {}, "j ", inputJ), div("fx-group", swap, best), div("fx-group", apply, undo), prompt, cost),
      kernel.status,
      verdict,
    ),
    !only && table,
    meaning,
    div("fx-pair", ["Before", "After"].map((name, n) => div("fx-panel", div("fx-heading", name), maps[n].element, bars[n])), treePanel),
    sum,
    div(
      "fx-footer",
      legend([["leaving", "leaves"], ["entering", "enters"], ["a", "moves"], ["b", "moves the other way"], ["overloaded", "overloaded"], ["improves", "Δ improves"], ["overloads", "Δ would overload"]]),
      notice,
    ),
  );

  async function send(...request) {
    const sent = (draft = { ...question() });
    if ((await kernel.ask(...request)) && draft === sent) dropDraft();
  }

  function dropDraft() {
    if (kernel.waits()) return; // the view is about to change
    draft = null;
    kernel.status.textContent = "";
    draw();
  }

  /** Each request has the whole question, so it does not matter how many are still on their way. */
  function choose(part) {
    const { i, j, operator } = (draft = { ...question(), ...part });
    kernel.status.textContent = "";
    if (i == null || j == null) draw();
    else send("select", i, j, operator);
  }

  function onPick(vertex) {
    root.focus({ preventScroll: true });
    if (awaitsJ() && vertex === question().i) dropDraft();
    else if (awaitsJ()) choose({ j: vertex });
    else if (vertex > 0) choose({ i: vertex, j: null }); // no move starts at the depot
  }

  function typed() {
    const [i, j] = [inputI, inputJ].map(numberIn);
    choose({ i, j });
  }

  function lightEdge(edge) {
    for (const path of root.querySelectorAll("[data-edge]")) {
      path.classList.toggle("fx-lit", path.dataset.edge === edge?.join("-"));
    }
  }

  function drawMaps() {
    const { routes, before, after, marks, arrows } = view;
    const { i, j } = question();
    const tags = Object.fromEntries(Object.entries({ i, j }).filter(([, vertex]) => isVertex(vertex)));
    const shared = { directed: true, routes, tags };
    if (!isAnswered()) return maps.forEach((map) => map.draw(shared));
    const altered = new Set(before.map(([route]) => route[0]));
    maps[0].draw({ ...shared, halos: marks, arrows, leaving: view.removed.map(({ edge }) => edge) });
    maps[1].draw({
      ...shared,
      halos: marks,
      routes: [...routes.filter((route) => !altered.has(route[0])), ...after.map(([route]) => route)],
      entering: view.added.map(({ edge }) => edge),
      overloaded: after.filter(([, load]) => load > data.capacity).map(([route]) => route),
    });
  }

  function drawControls() {
    const { i, j } = question();
    // Text that already means the number is left alone, or the reader's cursor would jump.
    if (numberIn(inputI) !== i) inputI.value = i ?? "";
    if (numberIn(inputJ) !== j) inputJ.value = j ?? "";
    prompt.textContent = awaitsJ() ? "Now click j: a customer, or the depot." : "Click two customers on a map.";
    root.classList.toggle("fx-picking", awaitsJ());
    cost.textContent = `cost ${view.cost}`;
    enable(swap, i != null && j > 0);
    enable(apply, isAnswered() && !kernel.waits() && ["improves", "worse"].includes(view.status));
    enable(undo, !kernel.waits() && view.applied > 0);
  }

  function drawVerdict() {
    const status = isAnswered() ? view.status : "unknown";
    const unseen = status === "improves" && !view.active && "But this arc is not active at γ_base, so the search would not try it yet.";
    const lack = kernel.waits() ? "Working out the move…" : "No move is chosen. Give i and j.";
    fill(verdict, isAnswered() ? [html("b", {}, VERDICTS[status]), " ", view.refusal, unseen] : lack);
    verdict.dataset.status = status;
    apply.textContent = status === "worse" ? "Apply anyway" : "Apply";
  }

  function drawAnswer() {
    const focused = root.querySelector(":focus")?.dataset.key;
    const operators = isOnView("i", "j") ? view.operators : view.operators.map(({ name }) => ({ name, status: "unknown" }));
    root.classList.toggle("fx-unanswered", !isAnswered());
    fill(table, operatorTable(operators, question().operator, (operator) => choose({ operator })));
    fill(meaning, html("b", {}, question().operator), isOnView("operator") && `: ${view.meaning}`);
    treePanel.hidden = view.tree.length === 0;
    fill(tree, view.tree.length > 0 && chainTree(view.tree, view.node, (node) => send("node", node)));
    if (view.tree.length) reveal(tree, tree.querySelector("[aria-pressed=true]"));
    drawMaps();
    const most = Math.max(data.capacity, ...view.after.map(([, load]) => load));
    [view.before, view.after].forEach((routes, n) => fill(bars[n], loads(routes, data, most, view.marks)));
    fill(sum, view.delta != null && equation(view, lightEdge));
    drawVerdict();
    [...root.querySelectorAll("[data-key]")].find((element) => element.dataset.key === focused)?.focus();
  }

  function draw() {
    drawControls();
    enable(tree, !kernel.waits());
    clearTimeout(grace);
    if (kernel.waits()) grace = setTimeout(drawAnswer, GRACE);
    else drawAnswer();
  }

  function show(next) {
    view = next;
    dropDraft(); // a cell may have moved the view
  }

  return { root, show, draw, destroy: () => (clearTimeout(grace), maps.forEach((map) => map.destroy())) };
}
