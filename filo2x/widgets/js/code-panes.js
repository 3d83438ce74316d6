// The stepper's pseudocode and Python, each with its current line lit.

import { div, fill, html, reveal } from "./dom.js";

function pane(kind) {
  const heading = div("fx-heading");
  const body = div(`fx-scroll fx-${kind}`);
  let shown = null;

  function light(key, rows, row) {
    if (key !== shown) fill(body, rows());
    shown = key;
    body.querySelector("[aria-current]")?.removeAttribute("aria-current");
    const line = body.children[row - 1];
    line.setAttribute("aria-current", "step");
    reveal(body, line);
  }

  return { element: div("fx-panel", heading, body), heading, light };
}

/** `onPick(algorithm, line)` hears of a click on a line that has code. */
export function listingPane(listings, onPick) {
  const { element, heading, light } = pane("listing");

  function show({ stack }) {
    const [algorithm, current] = stack.at(-1);
    const row = ({ number, indent, text, runs }) =>
      html(
        "div",
        runs
          ? { class: "fx-line fx-runs", title: "Run to this line", onclick: () => onPick(algorithm, number) }
          : { class: "fx-line" },
        html("span", { class: "fx-number" }, String(number)),
        html("span", { style: `padding-left:${indent * 0.9}em` }, subscripted(text)),
      );
    const callers = stack.slice(0, -1).map(([key, line]) => `${listings[key].title.split(":")[0]}, line ${line} › `);
    fill(heading, html("span", { class: "fx-muted" }, callers), listings[algorithm].title);
    light(algorithm, () => listings[algorithm].lines.map(row), current);
  }

  return { element, show };
}

export function subscripted(text) {
  return text.split(/_(\w+)/).map((piece, n) => (n % 2 ? html("sub", {}, piece) : piece));
}

export function sourcePane() {
  const { element, heading, light } = pane("source");

  function show({ file, row }, sources) {
    const line = (tokens, n) =>
      div(
        "fx-line",
        html("span", { class: "fx-number" }, String(n + 1)),
        html("span", {}, tokens.map(([kind, text]) => (kind ? html("span", { class: `fx-${kind}` }, text) : text))),
      );
    fill(heading, "Python ", html("span", { class: "fx-muted" }, file));
    light(file, () => sources[file].map(line), row);
  }

  return { element, show };
}
