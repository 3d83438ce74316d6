// What a lesson holds back: a prediction's answer until there is a guess, and each hint until the one before it is read.

import { html } from "../players/dom.js";
import { keep, onChange, recall } from "./storage.js";

/** The `details` holds the answer. Its data has the `name` under which the guess is kept. */
export function prediction(details) {
  const { name } = details.dataset;
  const input = html("input", { type: "text", required: true, pattern: ".*\\S.*", placeholder: "A few words", autocomplete: "off" });
  const form = html("form", { class: "live-guess live-buttons", onsubmit }, html("label", {}, "Your prediction", input), html("button", {}, "Reveal the answer"));
  const summary = details.querySelector("summary");

  function show(guess) {
    if (guess == null) return;
    summary.textContent = `You predicted: ${guess}`;
    details.open ||= details.hidden;
    details.hidden = false;
    form.remove();
  }

  function onsubmit(event) {
    event.preventDefault();
    keep(name, input.value.trim());
    show(input.value.trim());
    summary.focus();
  }

  details.hidden = true;
  details.before(form);
  show(recall(name));
  onChange(name, () => show(recall(name)));
}

/** Opens the prediction's answer that holds this element, or else asks for the guess. Returns whether it is in sight. */
export function uncover(element) {
  const details = element.closest("details.reveal");
  if (details?.hidden) details.previousElementSibling.querySelector("input").focus();
  else if (details) details.open = true;
  return !details?.hidden;
}

/** If the `details` is a hint, the next one, which is another hint or the answer, waits for it to be opened. */
export function hint(details) {
  const next = details.nextElementSibling;
  if (!details.querySelector("summary")?.textContent.trim().startsWith("Hint") || !next?.matches("details")) return;
  next.hidden = true;
  details.addEventListener("toggle", () => (next.hidden = false), { once: true });
}
