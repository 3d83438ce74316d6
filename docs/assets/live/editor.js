// A small editor for Python: a text area over a coloured copy of its text. It keeps what is typed.

import { div, fill, html } from "../players/dom.js";
import { NOT_KEPT, keep, onChange, recall } from "./storage.js";
import { resetAndUndo } from "./undo.js";

const INDENT = "    ";
const KEYWORDS = "False|None|True|and|as|assert|break|class|continue|def|del|elif|else|except|finally|for|from|if|import|in|is|lambda|nonlocal|not|or|pass|raise|return|try|while|with|yield";
const BUILT_INS = "abs|all|any|bool|dict|enumerate|filter|float|int|isinstance|len|list|map|max|min|next|print|range|reversed|round|set|sorted|str|sum|super|tuple|type|zip";

/** By the classes of the site's other code. */
const TOKENS = {
  c: /#.*/,
  s: /(?:\b[fbr])?(?:"""[^]*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*')/,
  k: new RegExp(String.raw`\b(?:${KEYWORDS})\b`),
  nf: /(?<=\b(?:def|class) )\w+|^@[\w.]+/,
  nb: new RegExp(String.raw`(?<![\w.])(?:${BUILT_INS})\b`),
  m: /\b\d[\d._]*(?:e-?\d+)?/,
  o: /[-+*/%=<>!|&]+/,
};
const TOKEN = new RegExp(Object.entries(TOKENS).map(([kind, { source }]) => `(?<${kind}>${source})`).join("|") + "|\\w+|[^]", "gm");

function coloured(text) {
  const pieces = [""];
  for (const { 0: piece, groups } of text.matchAll(TOKEN)) {
    const kind = Object.keys(groups).find((each) => groups[each]);
    if (kind) pieces.push(html("span", { class: kind }, piece), "");
    else pieces[pieces.length - 1] += piece;
  }
  return pieces;
}

/** `name` is the name under which it is kept. `onEdit` hears of every change to the code. */
export function editor(name, starter, run, onEdit = () => {}, label = name) {
  let indents = false; // Tab passes through, until the reader has begun to edit
  const [numbers, copy] = ["live-numbers", "live-copy"].map((kind) => html("div", { class: kind, "aria-hidden": "true" }));
  const hint = html("div", { class: "live-hint", id: `hint-${name.replaceAll(" ", "-")}` });
  const area = html("textarea", {
    "aria-label": `Code for ${label}`,
    "aria-describedby": hint.id,
    wrap: "off",
    spellcheck: "false",
    autocapitalize: "off",
    autocomplete: "off",
    autocorrect: "off",
    oninput: () => ((indents = true), save()),
    onpointerdown: () => (indents = true),
    onblur: () => (indents = false),
    onkeydown,
  });
  const restart = resetAndUndo({
    name,
    get: () => area.value,
    set: (code) => ((area.value = code), save()),
    blank: starter,
    resetLabel: "Reset the code",
    undoLabel: "Bring my code back",
  });

  function draw(isKept = true) {
    fill(copy, coloured(`${area.value}\n`));
    numbers.textContent = area.value.split("\n").map((_, n) => n + 1).join("\n");
    restart.draw();
    hint.textContent = isKept ? "Shift+Enter runs. Tab indents; Esc and then Tab leaves." : NOT_KEPT;
    hint.classList.toggle("live-warning", !isKept);
  }

  const save = () => (draw(keep(name, area.value === starter ? null : area.value)), onEdit());
  const load = () => ((area.value = recall(name) ?? starter), draw());
  // Unlike setting the value, this leaves the browser's undo working.
  const type = (text) => document.execCommand(text ? "insertText" : "delete", false, text);

  function shift(outwards) {
    const { value, selectionStart: from, selectionEnd: to } = area;
    if (from === to && !outwards) return type(INDENT);
    const start = value.slice(0, from).lastIndexOf("\n") + 1;
    const end = `${value}\n`.indexOf("\n", Math.max(from, to - 1));
    const old = value.slice(start, end);
    const lines = outwards ? old.replace(/^ {1,4}/gm, "") : old.replace(/^(?=.)/gm, INDENT);
    if (lines === old) return;
    area.setSelectionRange(start, end);
    type(lines);
    const caret = Math.max(start, from + lines.length - old.length);
    area.setSelectionRange(...(from === to ? [caret, caret] : [start, start + lines.length]));
  }

  function onkeydown(event) {
    if (event.isComposing) return;
    const line = area.value.slice(0, area.selectionStart).split("\n").at(-1);
    if (event.key === "Escape") return void (indents = false);
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey || event.shiftKey)) run();
    else if (event.key === "Enter") type(`\n${line.match(/^ */)[0]}${/^[^#]*:\s*$/.test(line) ? INDENT : ""}`);
    else if (event.key === "Tab" && indents) shift(event.shiftKey);
    else if (event.key === "Backspace" && /^( {4})+$/.test(line) && area.selectionStart === area.selectionEnd) shift(true);
    else return;
    event.preventDefault();
  }

  load();
  onChange(name, () => (load(), onEdit()));
  const sheet = html("div", { class: "live-editor highlight", tabindex: -1 }, numbers, div("live-text", copy, area));
  return { element: div("live-editing", sheet, hint), restart: restart.element, code: () => area.value };
}
