// What a reader does in Firefox. The test's server adds it to a lesson, and gets its report.

const report = (facts) => fetch("/report", { method: "POST", body: JSON.stringify(facts) });
addEventListener("error", (event) => report({ error: event.message }));
addEventListener("unhandledrejection", (event) => report({ error: String(event.reason) }));

async function until(find) {
  while (!find()) await new Promise((resolve) => setTimeout(resolve, 50));
  return find();
}

const area = await until(() => document.querySelector(".cell textarea"));
const verdict = area.closest(".cell").querySelector(".live-output");
const outputs = document.getElementById("outputs-0");
const text = (selector) => outputs.querySelector(selector)?.textContent ?? "";

function start(code) {
  area.value = code;
  area.dispatchEvent(new Event("input", { bubbles: true }));
  area.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter", shiftKey: true, bubbles: true }));
}

start(await (await fetch("/cell.py")).text());
const isOver = () => verdict.getAttribute("aria-busy") === "false";
await until(() => text(".fx-phase") === "Core optimisation" || isOver());
[...outputs.querySelectorAll(".fx button")].find((button) => button.textContent === "Stop")?.click();
await until(isOver);
report({ error: verdict.textContent.trim(), phase: text(".fx-phase"), shown: outputs.textContent });
