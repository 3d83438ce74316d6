// The move explorer's figures: the operators, the delta as a sum of arcs, and the loads.

import { div, html } from "./dom.js";
import { amount } from "./loads.js";

const STATES = {
  improves: "it fits and improves",
  worse: "it fits, but does not improve",
  overloads: "a route would break a limit",
  none: "there is no such move",
  unknown: "not worked out yet",
};

const BRIEF = new Intl.NumberFormat("en-US", { notation: "compact", signDisplay: "exceptZero" });

/** A button for each operator, by family, with its delta on the selected arc. */
export function operatorTable(operators, operator, onPick) {
  const families = new Map();
  for (const { name, delta, status } of operators) {
    const [, family = "other", short = name] = name.match(/^(.*exchange) (\d,\d)$/) ?? [];
    const choice = html(
      "button",
      {
        type: "button",
        class: `fx-operator fx-is-${status}`,
        title: `${name}: ${STATES[status]}`,
        "aria-label": `${name}: ${STATES[status]}`,
        "aria-pressed": String(name === operator),
        "data-key": name,
        onclick: () => onPick(name),
      },
      html("b", {}, short.replace("ejection ", "")),
      html("span", {}, delta == null ? "·" : BRIEF.format(delta).replace("-", "−").replace(/(\D)0\./, "$1.")),
    );
    families.set(family, [...(families.get(family) ?? []), choice]);
  }
  const family = ([name, choices]) =>
    html("div", { style: `flex-grow:${choices.length}` }, div("fx-muted", name.replace(/half-reversed exchange/, "half-reversed")), div("fx-group", choices));
  return [...families].map(family);
}

/** `onHover` hears of the edge under the pointer, and then of null. */
export function equation({ added, removed, delta }, onHover) {
  const term = (sign, kind) => ({ edge, cost }) =>
    html(
      "span",
      { class: `fx-term fx-term-${kind}`, onmouseenter: () => onHover(edge), onmouseleave: () => onHover(null) },
      html("small", {}, `${sign} c(${edge.join(", ")})`),
      html("b", {}, `${sign} ${cost}`),
    );
  return div(
    "fx-equation",
    html("span", {}, "Δ ="),
    added.map(term("+", "entering")),
    removed.map(term("−", "leaving")),
    html("b", { class: "fx-delta" }, added.length + removed.length ? `= ${delta}` : delta),
  );
}

/** Each route with a bar, on a scale that all the bars share. */
export function loads(routes, data, most, marks) {
  const { capacity } = data;
  const stop = (customer) => {
    const kind = Object.keys(marks).find((name) => marks[name].includes(customer));
    return [html("span", { class: kind && `fx-marked fx-${kind}` }, String(customer)), " "];
  };
  return routes.map(([route, load]) =>
    div(
      `fx-load ${load > capacity ? "fx-bad" : ""}`,
      html("span", { class: "fx-stops" }, route.map(stop)),
      div(
        "fx-bar",
        html("i", { style: `width:${(100 * load) / most}%` }),
        html("b", { style: `left:${(100 * capacity) / most}%` }),
      ),
      html("span", { class: "fx-amount" }, `${amount(data, load)} ${load > capacity ? ">" : "of"} ${amount(data, capacity)}`),
    ),
  );
}
