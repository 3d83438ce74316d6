// The boxes that switch the schema's rules, and a puzzle's goal.

import { button, div, enable, fill, html } from "./dom.js";

export function ruleBoxes(ask) {
  const [boxes, consequences] = [div("fx-boxes"), html("span", { class: "fx-consequences" })];
  const element = html("div", { class: "fx-rules", role: "group", "aria-label": "Rules" }, boxes, consequences);
  let listed = null;

  function box({ name, label, otherwise }) {
    const input = html("input", { type: "checkbox", name, onchange: () => ask("switch", name, input.checked) });
    return html("label", { title: `When off: ${otherwise} The same turns are then taken again.` }, input, label);
  }

  /** While the lab `waits` for an answer, a box stays as the reader has left it. */
  function draw(rules, waits) {
    const names = rules.map(({ name }) => name).join();
    const isNew = names !== listed;
    if (isNew) fill(boxes, html("b", {}, "Rules"), rules.map(box)); // otherwise the focus stays
    listed = names;
    element.hidden = !rules.length;
    if (isNew || !waits) boxes.querySelectorAll("input").forEach((input, n) => (input.checked = rules[n].on));
    consequences.textContent = rules.flatMap(({ on, otherwise }) => (on ? [] : otherwise)).join(" ");
  }

  element.hidden = true;
  return { element, draw };
}

/**
 * The goal and its hints are `element`, and how the turn on view stands is `progress`. With no `ask`, it cannot be won.
 * When a puzzle is first won, the event `fx-solved` bubbles up, with the puzzle's name as `detail.name`.
 * A page that remembers earlier wins gives their tabs `data-solved`, and sends them `fx-marked`.
 */
export function puzzlePanel({ titles, names }, ask) {
  let [shown, given, announced] = [null, 0, null];
  const tabs = titles.map((title, n) => button("", title, () => ask("open", n + 1), "fx-tab"));
  tabs.forEach((tab, n) => {
    tab.dataset.tick = `puzzle ${names?.[n]}`;
    tab.addEventListener("fx-marked", () => drawTabs(announced));
  });
  const [goal, hints] = [div("fx-goal"), html("div", { class: "fx-hints", "aria-live": "polite" })];
  const status = html("span", { role: "status" });
  const hint = button("Hint", "One hint at a time. The last gives the answer.", () => (given++, drawHints()));
  const onward = button("Next puzzle", "Open the next puzzle", () => (tabs[shown.number].focus(), ask("open", shown.number + 1)), "fx-play");
  const progress = div("fx-progress", status, onward);
  const element = div("fx-panel fx-puzzle", div("fx-brief", goal, div("fx-choices", ask && html("nav", { class: "fx-group", "aria-label": "Puzzles" }, tabs), hint)), hints);

  function drawHints() {
    fill(hints, shown.hints.slice(0, given).map((words, n) => div("", html("b", {}, `Hint ${n + 1}. `), words)));
    enable(hint, given < shown.hints.length);
  }

  function drawTabs(won) {
    tabs.forEach((tab, n) => {
      const isWon = won?.includes(n + 1) || tab.hasAttribute("data-solved");
      tab.textContent = `${n + 1}${isWon ? "✓" : ""}`;
      tab.setAttribute("aria-label", `Puzzle ${n + 1}: ${titles[n]}${isWon ? ", solved" : ""}`);
      tab.setAttribute("aria-pressed", n + 1 === shown?.number);
    });
  }

  function announce(won) {
    const fresh = won.filter((number) => announced && !announced.includes(number)); // those of the first drawing are not the reader's
    announced = won;
    for (const number of fresh) element.dispatchEvent(new CustomEvent("fx-solved", { bubbles: true, detail: { name: names[number - 1] } }));
  }

  function draw(puzzle, [state, text] = ["open", ""], won = null) {
    if (puzzle.number !== shown?.number) {
      [shown, given] = [puzzle, 0];
      fill(goal, html("b", {}, `${puzzle.number}. ${titles[puzzle.number - 1]}. `), puzzle.goal);
      drawHints();
    }
    drawTabs(won);
    element.dataset.state = progress.dataset.state = state;
    if (status.textContent !== text) status.textContent = text;
    hint.hidden = hints.hidden = state === "solved";
    onward.hidden = !ask || state !== "solved" || puzzle.number === titles.length;
    progress.hidden = !text;
    if (won) announce(won);
  }

  return { element, progress, draw };
}
