// The columns of the user's table: what each was read as, and the user's own word on it.

import { button, div, fill, html } from "../players/dom.js";

/** A column has one role, and a role has one column. Both coordinates may be in one, if they are chosen together. */
export function withChoices(chosen, added) {
  const clashes = ([role, name]) => added.some((pair) => pair[1] === name || (pair[0] === role && role !== "ignore"));
  return [...chosen.filter((pair) => !clashes(pair)), ...added];
}

/** `choose(pairs)` gets all the user's choices, each a role and a heading. */
export function columnForm(choose) {
  const element = html("details", { class: "plan-columns", open: true });
  const [rows, others] = [div("plan-column-list"), div("plan-choices")];
  const [role, parts] = [html("select", { "aria-label": "Its role" }), html("datalist", { id: "plan-parts" })];
  const part = html("input", { type: "text", "aria-label": "A sheet, key or heading", placeholder: "sheet, key or heading", list: parts.id });
  let chosen = [];
  const add = () => part.value.trim() && (choose(withChoices(chosen, [[role.value, part.value.trim()]])), (part.value = ""));
  const byHand = div("live-buttons", "Mark", part, "as", role, button("Add", "Add this choice", add), parts);
  fill(element, html("summary", {}, "Columns"), rows, others, byHand);

  function row({ heading, name, isNamed, values, readAs }, roles) {
    const own = chosen.filter((pair) => pair[1] === name).map(([each]) => each);
    const onchange = () => choose(select.value ? withChoices(chosen, [[select.value, name]]) : chosen.filter((pair) => pair[1] !== name));
    const select = html(
      "select",
      { "aria-label": `Role of ${heading}`, "data-column": name, "data-read-as": readAs, onchange },
      html("option", { value: "" }, own.length ? "let filo2x decide" : `(${readAs})`),
      Object.entries(roles).map(([value, words]) => (isNamed || value === "ignore") && html("option", { value, selected: value === own[0] }, value === own[0] ? own.map((each) => roles[each]).join(" and ") : words)),
    );
    return div("plan-column", html("span", {}, html("b", {}, heading), html("small", {}, values.map((value) => value || "–").join(" · "))), select);
  }

  function draw({ roles, list, hidden, parts: names }, pairs) {
    const focused = rows.contains(document.activeElement) && document.activeElement.dataset.column;
    const isListed = (name) => list.some((column) => column.name === name);
    const split = ([each, name]) => (each === "ignore" && !isListed(name) && name.split(",").every(isListed) ? name.split(",").map((one) => [each, one]) : [[each, name]]);
    chosen = pairs.flatMap(split);
    fill(rows, list.map((column) => row(column, roles)), hidden > 0 && html("p", {}, `The table has ${hidden} more columns.`));
    const undo = (pair) => button("Undo", "Take this choice back", () => choose(chosen.filter((other) => other !== pair)));
    fill(others, chosen.filter(([, name]) => !isListed(name)).map((pair) => div("live-buttons", `You marked ${pair[1] === "*" ? "all the rest" : `'${pair[1]}'`} as ${roles[pair[0]]}.`, undo(pair))));
    fill(parts, names.map((value) => html("option", { value })));
    if (!role.length) fill(role, Object.entries(roles).map(([value, words]) => html("option", { value, selected: value === "ignore" }, words)));
    element.hidden = !(list.length || names.length || chosen.length);
    [...rows.querySelectorAll("select")].find((select) => select.dataset.column === focused)?.focus();
  }

  return { element, draw, input: () => rows.querySelector("select") ?? part };
}
