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
    if (!line) return;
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

/** `onPick(file, row)` hears of a click on a line in one of the user's functions. */
export function sourcePane(onPick) {
  const { element, heading, light } = pane("source");

  function show({ file, row, rule }, sources) {
    const mayRun = (tokens) => rule && /^\s+[^\s#]/.test(tokens.map(([, text]) => text).join(""));
    const line = (tokens, n) =>
      html(
        "div",
        mayRun(tokens)
          ? { class: "fx-line fx-runs", title: "Run to this line", onclick: () => onPick(file, n + 1) }
          : { class: "fx-line" },
        html("span", { class: "fx-number" }, String(n + 1)),
        html("span", {}, tokens.map(([kind, text]) => (kind ? html("span", { class: `fx-${kind}` }, text) : text))),
      );
    fill(heading, rule ? `${rule.calls.join(" › ")} ` : "Python ", html("span", { class: "fx-muted" }, rule?.file ?? file));
    const missing = div("fx-muted", "Python has kept no source of this function. Put it in a file or a cell.");
    light(file, () => (sources[file].length ? sources[file].map(line) : missing), sources[file].length && row);
  }

  return { element, show };
}
