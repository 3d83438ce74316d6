// The fields of a form, as `site_tools/in_browser/form.py` describes them.

import { div, html } from "../players/dom.js";

function control({ switch: isSwitch, choices, numeric }) {
  if (isSwitch) return html("input", { type: "checkbox" });
  if (choices) return html("select", {}, ["", ...choices].map((value) => html("option", { value }, value)));
  // A field of the type "number" would hand over nothing for "12 kg", and say nothing.
  return html("input", { type: "text", inputmode: numeric ? "decimal" : null, autocomplete: "off" });
}

/** `values` holds what is filled in. `onInput` hears of each key, and `onChange` of a finished entry. */
export function formField(description, values, { onInput, onChange }) {
  const { name, label, help } = description;
  const [input, unit, id] = [control(description), html("span", { class: "plan-unit" }), `field-${name}`];
  const property = description.switch ? "checked" : "value";
  input.id = id;
  input.setAttribute("aria-describedby", `${id}-help`);

  function store() {
    if (input[property]) values()[name] = input[property];
    else delete values()[name];
    onInput();
  }

  input.addEventListener("input", store);
  input.addEventListener("change", () => (store(), onChange()));

  /** An empty field shows in grey what holds without it. */
  function update({ usual, unit: words }) {
    const value = values()[name] ?? (description.switch ? false : "");
    if (input[property] !== value) input[property] = value;
    unit.textContent = description.switch ? (usual && !value ? "yes, as the file says" : "") : (words ?? "");
    if (description.choices) input.options[0].textContent = usual && !value ? `as read: ${usual}` : "as the file says";
    else input.placeholder = usual;
  }

  const element = div("plan-field", html("label", { for: id }, label), html("span", {}, input, unit), html("small", { id: `${id}-help` }, help));
  return { element, input, update };
}
