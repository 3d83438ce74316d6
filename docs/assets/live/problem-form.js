// A user's problem: its files, what was understood of them, and the form that corrects it.

import { button, div, fill, html } from "../players/dom.js";
import { columnForm, withChoices } from "./column-form.js";
import { onDrop, opened } from "./files.js";
import { formField } from "./form-fields.js";
import { freshness } from "./freshness.js";
import { STOPPED } from "./python.js";

const TITLES = { refusal: "Cannot solve yet", warning: "Check this" };

export const blankInput = () => ({ stops: null, matrix: null, options: {}, columns: [] });

/**
 * `read(input)` asks Python what it makes of the input. `onEdit` hears that the input has changed, and `onRead` gets each reading.
 * Without `hasLimits`, the form has only the options that say how to read the file.
 */
export function problemForm({ read, onEdit, onRead, mostMegabytes, hasLimits }) {
  let input = blankInput();
  const settings = {}; // of the search. They do not change the problem.
  let latest = null; // the newest reading that was asked for: its `key` and its `answer`
  const fields = new Map();
  const notice = html("p", { class: "live-warning plan-notice", role: "alert" });
  const [messages, account] = [html("div", { class: "plan-messages", "aria-live": "polite" }), html("dl", { class: "plan-account" })];
  const isRead = freshness(() => input, [messages, account]);
  const columns = columnForm((pairs) => edit({ columns: pairs }));
  const groups = { first: div(""), limits: div(""), search: div(""), more: div("") };
  const slots = { stops: slot("stops", "Stops", "Choose another"), matrix: slot("matrix", "Matrix", "Choose a matrix") };
  const part = (title, isOpen, ...content) => html("details", { open: isOpen }, html("summary", {}, title), content);
  const form = div(
    "plan-form",
    part("What was understood", true, account),
    part(hasLimits ? "Depot and limits" : "Depot and capacity", true, groups.first, hasLimits && groups.limits),
    columns.element,
    hasLimits && part("The search", true, groups.search),
    part("More ways to read the file", false, groups.more),
  );
  const element = html("fieldset", { class: "plan-problem", "aria-label": "Your problem" }, slots.stops.element, slots.matrix.element, messages, form);

  function slot(kind, label, words) {
    const name = html("span", { class: "plan-file-name" });
    const chooser = html("input", { type: "file", hidden: true, "data-file": kind, onchange: () => (take([...chooser.files], kind), (chooser.value = "")) });
    const choose = button(words, "The file stays on your computer", () => chooser.click());
    const remove = button("Remove", "Solve without this matrix", () => (edit({ matrix: null }), choose.focus()));
    const own = div("live-buttons plan-file", html("b", {}, label), name, kind === "matrix" && remove, choose, chooser);
    onDrop(own, (files) => take(files, kind));

    function draw() {
      name.textContent = input[kind]?.name ?? "optional: driving times or distances";
      name.classList.toggle("plan-unit", !input[kind]);
      remove.hidden = !input[kind];
    }

    return { element: own, input: choose, choose: () => chooser.click(), draw };
  }

  /** A file of the same name is taken for a corrected one, and keeps the form. */
  async function take(files, kind = "stops") {
    const [file] = files;
    const refuse = (words) => void (notice.textContent = words);
    if (!file) return;
    if (element.disabled) return refuse("Press Stop before you give another file.");
    if (files.length > 1) return refuse("Drop one file at a time: first the stops, and then the matrix on the line Matrix.");
    if (file.size > mostMegabytes * 1e6) return refuse(`${file.name} is larger than ${mostMegabytes} MB, which is the most that this page takes.`);
    const own = await opened(file).catch((error) => refuse(`${file.name} cannot be read: ${error.message}`));
    if (!own) return;
    const isAnother = kind === "stops" && input.stops && input.stops.name !== own.name;
    const wasFilled = input.matrix || input.columns.length || Object.keys(input.options).length;
    const words = isAnother && wasFilled ? `The form was emptied, since it was for ${input.stops.name}.` : "";
    edit({ ...(isAnother && blankInput()), [kind]: own });
    notice.textContent = words;
  }

  function edit(changes) {
    input = { ...input, ...changes };
    Object.values(slots).forEach((each) => each.draw());
    element.hidden = !input.stops;
    onInput();
    ready();
  }

  function onInput() {
    notice.textContent = "";
    isRead.review();
    onEdit();
  }

  /** Resolves to the reading of the input as it is now, or to nothing if there is no file or Python gave no answer. */
  async function ready() {
    if (!input.stops) return null;
    const key = JSON.stringify(input);
    if (latest?.key !== key) latest = { key, answer: readAfter(latest?.answer, key) };
    const reading = await latest.answer;
    return key === JSON.stringify(input) ? reading : ready();
  }

  /** One reading at a time, so that of several quick changes only the last is read. */
  async function readAfter(earlier, key) {
    await earlier;
    if (key !== latest.key) return null;
    element.ariaBusy = "true";
    const reading = await read(JSON.parse(key)).catch((error) => ({ failure: error === STOPPED ? "The reading was stopped." : error.message }));
    if (key !== latest.key) return null;
    element.ariaBusy = "false";
    isRead.begin(JSON.parse(key));
    if (reading.failure) latest = null;
    show(reading);
    onRead(reading.failure ? null : reading);
    return reading.failure ? null : reading;
  }

  function follow({ field, columns: pairs }) {
    if (pairs) return edit({ columns: withChoices(input.columns, pairs) });
    const target = field === "columns" ? columns.input() : (slots[field] ?? fields.get(field)).input;
    target.closest("details")?.toggleAttribute("open", true);
    target.scrollIntoView({ block: "center" });
    target.focus();
  }

  /** Python sends a message in pieces. One that names a field leads there, and advice on the columns is followed. */
  function worded(pieces) {
    return pieces.map((piece) => {
      if (!piece.words) return piece;
      if (!hasLimits && groups.limits.contains(fields.get(piece.field)?.element ?? null)) return `${piece.words} (only on the page Solve)`;
      return html("button", { type: "button", class: piece.columns ? "plan-advice" : "plan-link", onclick: () => follow(piece) }, piece.words);
    });
  }

  const message = (kind, pieces) => html("p", { class: `plan-${kind}` }, html("b", {}, `${TITLES[kind]}: `), worded(pieces));

  function show(reading) {
    form.hidden = Boolean(reading.failure);
    if (reading.failure) return fill(messages, html("p", { class: "plan-refusal" }, `${reading.failure} `, html("button", { type: "button", class: "plan-advice", onclick: ready }, "Read it again")));
    for (const description of reading.fields) {
      const { name, group } = description;
      if (!fields.has(name)) {
        fields.set(name, formField(description, () => (group === "search" ? settings : input.options), { onInput, onChange: ready }));
        groups[group].append(fields.get(name).element);
      }
      fields.get(name).update(description);
    }
    fill(messages, reading.refusal && message("refusal", reading.refusal), reading.warnings.map((each) => message("warning", each)));
    fill(account, reading.account.map(([subject, pieces]) => [html("dt", {}, subject), html("dd", {}, worded(pieces))]));
    account.parentElement.hidden = !reading.account.length;
    columns.draw(reading.columns, input.columns);
  }

  element.hidden = form.hidden = true;
  return {
    element,
    notice,
    take,
    ready,
    choose: slots.stops.choose,
    set: edit,
    input: () => structuredClone(input),
    settings: () => ({ ...settings }),
    message,
  };
}
