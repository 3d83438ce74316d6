// The move explorer: it draws one explanation, and asks its host for the next.

import { chainTree } from "./chain-tree.js";
import { button, div, enable, fill, html, legend, reveal, shell } from "./dom.js";
import { createMap } from "./map.js";
import { equation, loads, operatorTable } from "./move-panels.js";
import { createViewport } from "./viewport.js";

export function explorer(parent, { title, notice, map: data }, ask) {
  let view = null;
  let picked = null; // i, between the first click and the second

  const root = shell(parent, "explorer", title, { Escape: () => ((picked = null), draw()) });
  const viewport = createViewport();
  const maps = [0, 1].map(() => createMap(data, { height: 300, onPick, viewport }));
  const [inputI, inputJ] = ["i", "j"].map((name, least) =>
    html("input", { type: "number", "aria-label": name, min: 1 - least, max: data.points.length - 1, oninput: typed }),
  );
  const apply = button("Apply", "Make this move, and go on to the best that is left", () => ask("apply"));
  const undo = button("Undo", "Take back the latest move", () => ask("undo"));
  const [prompt, cost, table, meaning, sum, tree] = ["prompt", "counter", "operators", "meaning", "sum", "scroll"].map((kind) =>
    div(`fx-${kind}`),
  );
  const verdict = html("div", { class: "fx-narration", "aria-live": "polite" });
  const bars = [div("fx-loads"), div("fx-loads")];
  const treePanel = div("fx-panel fx-chain", div("fx-heading", "The chain's tree: click a node"), tree);
  fill(
    root,
    div(
      "fx-toolbar",
      html("label", {}, "i ", inputI),
      html("label", {}, "j ", inputJ),
      div(
        "fx-group",
        button("Swap i and j", "The arc the other way round", () => view.j && ask("select", view.j, view.i)),
        button("Best arc", "This operator's best move", () => ask("suggest")),
      ),
      div("fx-group", apply, undo),
      prompt,
      cost,
    ),
    table,
    meaning,
    div("fx-pair", ["Before", "After"].map((name, n) => div("fx-panel", div("fx-heading", name), maps[n].element, bars[n])), treePanel),
    sum,
    verdict,
    div(
      "fx-footer",
      legend([["leaving", "leaves"], ["entering", "enters"], ["a", "moves"], ["b", "moves the other way"], ["overloaded", "overloaded"], ["improves", "Δ improves"], ["overloads", "Δ would overload"]]),
      notice,
    ),
  );

  function onPick(vertex) {
    root.focus({ preventScroll: true });
    if (picked == null) {
      picked = vertex || null; // no move starts at the depot
      return draw();
    }
    const i = picked;
    picked = null;
    draw();
    if (vertex !== i) ask("select", i, vertex);
  }

  function typed() {
    if (inputI.value && inputJ.value) ask("select", +inputI.value, +inputJ.value);
  }

  function lightEdge(edge) {
    for (const path of root.querySelectorAll("[data-edge]")) {
      path.classList.toggle("fx-lit", path.dataset.edge === edge?.join("-"));
    }
  }

  function drawMaps() {
    const { routes, before, after, marks, arrows } = view;
    if (picked) return maps.forEach((map) => map.draw({ routes, directed: true, tags: { i: picked } }));
    const shared = { directed: true, halos: marks, tags: { i: view.i, j: view.j } };
    const altered = new Set(before.map(([route]) => route[0]));
    maps[0].draw({ ...shared, routes, arrows, leaving: view.removed.map(({ edge }) => edge) });
    maps[1].draw({
      ...shared,
      routes: [...routes.filter((route) => !altered.has(route[0])), ...after.map(([route]) => route)],
      entering: view.added.map(({ edge }) => edge),
      overloaded: after.filter(([, load]) => load > data.capacity).map(([route]) => route),
    });
  }

  function draw(next = view) {
    view = next;
    const focused = root.querySelector(":focus")?.dataset.key;
    // While the reader types, the answer to the first digit must not wipe out the second.
    if (!inputI.matches(":focus")) inputI.value = picked ?? view.i;
    if (!inputJ.matches(":focus")) inputJ.value = picked ? "" : view.j;
    prompt.textContent = picked ? "Now click j: a customer, or the depot." : "Click two customers on a map.";
    cost.textContent = `cost ${view.cost}`;
    root.classList.toggle("fx-picking", Boolean(picked));
    enable(apply, !picked && ["improves", "worse"].includes(view.status));
    enable(undo, view.applied > 0);
    fill(table, operatorTable(view, (name) => ask("select", view.i, view.j, name)));
    fill(meaning, html("b", {}, view.operator), `: ${view.meaning}`);
    treePanel.hidden = view.tree.length === 0;
    fill(tree, view.tree.length > 0 && chainTree(view.tree, view.node, (node) => ask("node", node)));
    if (view.tree.length) reveal(tree, tree.querySelector("[aria-pressed=true]"));
    drawMaps();
    const most = Math.max(data.capacity, ...view.after.map(([, load]) => load));
    [view.before, view.after].forEach((routes, n) => fill(bars[n], loads(routes, data, most, view.marks)));
    fill(sum, view.delta != null && equation(view, lightEdge));
    const opening = { improves: "✓ It fits and improves.", none: "No such move." }[view.status] ?? "✕ Refused.";
    const unseen = view.status === "improves" && !view.active && "But this arc is not active at γ_base, so the search would not try it yet.";
    fill(verdict, html("b", {}, opening), " ", view.refusal, unseen);
    verdict.dataset.status = view.status;
    [...root.querySelectorAll("[data-key]")].find((element) => element.dataset.key === focused)?.focus();
  }

  return { root, draw, destroy: () => maps.forEach((map) => map.destroy()) };
}
