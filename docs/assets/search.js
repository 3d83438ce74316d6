// The search box. A term of the glossary, an option of a command or a name of the API is looked up by its
// name, and comes first. The theme's own search of all the text follows.

import { fill, html } from "./players/dom.js";

const TOP = new URL("..", import.meta.url);
const box = document.querySelector("[data-md-component=search-query]");
const list = html("ol", { class: "md-search-result__list", role: "presentation" });
const typed = Object.getOwnPropertyDescriptor(HTMLInputElement.prototype, "value");
let entries = null;

/** To the theme, `--lag` would mean "without lag", and `^`, `~`, `+` and `:` are operators too. */
const asWords = (text) => text.replace(/\^x/gi, "ˣ").replace(/[-+^~:]+/g, " ");

/** What the spellings of a name share, such as `--time-limit`, `time_limit` and "time limits". */
const keyOf = (name) => asWords(name).normalize("NFKC").toLowerCase().replace(/[\s_]+|s\s*$/g, "").replace("iz", "is");

async function fetched(path) {
  const address = new URL(path, TOP);
  return { address, page: new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html") };
}

function rowsOf({ address, page }) {
  let section = "";
  return [...page.querySelectorAll("article :is(h2, tr[id])")].flatMap((element) => {
    if (element.matches("h2")) section = element.firstChild.textContent;
    if (!element.cells) return [];
    const [name, meaning] = [...element.cells].map((cell) => cell.textContent);
    return { name, meaning, section, href: new URL(`#${element.id}`, address), onward: element.cells[2]?.querySelector("a") };
  });
}

/** "Arc, edge" and "γ (gamma)" each have two names. */
function termEntries({ name, meaning, href, onward }) {
  const keys = [name, ...name.split(/,| and |[()]/)].map(keyOf);
  const definition = { keys, href, title: `${name} (glossary)`, lines: [meaning] };
  if (!onward) return definition;
  return [definition, { keys, href: new URL(onward.getAttribute("href"), href), title: onward.textContent, lines: [`Explains “${name}” in full.`] }];
}

/** One entry for an option, with each meaning that it has and the commands in which it has it. */
function optionEntries(rows) {
  const options = rows.filter(({ name }) => name.startsWith("--"));
  return [...Map.groupBy(options, ({ name }) => name.split(" ")[0])].map(([flag, uses]) => ({
    keys: [keyOf(flag)],
    isOption: true,
    href: uses[0].href,
    title: `${flag} (command line)`,
    lines: [...Map.groupBy(uses, ({ meaning }) => meaning)].map(([meaning, same]) => [html("code", {}, same.map(({ section }) => section).join(", ")), ` ${meaning}`]),
  }));
}

/** These answer only to their exact spelling, so that `dispatcher` is not taken for the constant `DISPATCHER`. */
function apiEntries({ address, page }) {
  return [...page.querySelectorAll("article td:last-child a")].map((link) => {
    const href = new URL(link.getAttribute("href"), address);
    return { keys: [], spellings: [link.textContent, href.hash.slice(1)], href, title: `${href.hash.slice(1)} (Python API)`, lines: [] };
  });
}

async function loadEntries() {
  const [glossary, commands, api] = await Promise.all(["glossary/", "commands/", "api/"].map(fetched));
  return [...rowsOf(glossary).flatMap(termEntries), ...optionEntries(rowsOf(commands)), ...apiEntries(api)];
}

/** As the theme writes a hit, so that its keys work. Enter takes the highest score. */
function hit({ href, title, lines }, rank) {
  const article = html("article", { class: "md-search-result__article md-typeset", "data-md-score": 1e12 - rank }, html("h1", {}, title), lines.map((line) => html("p", {}, line)));
  return html("li", { class: "md-search-result__item" }, html("a", { href, class: "md-search-result__link", tabindex: -1 }, article));
}

async function lookUp() {
  const all = await (entries ??= loadEntries()).catch(() => ((entries = null), []));
  const query = typed.get.call(box).trim();
  const option = query.match(/(?:^|\s)(-[-\w]+)/)?.[1]; // also within a whole command
  const key = keyOf(option ?? query);
  const found = all.filter(({ keys, spellings }) => (key && keys.includes(key)) || spellings?.includes(query));
  if (option) found.sort((a, b) => Boolean(b.isOption) - Boolean(a.isOption));
  if (list.dataset.query !== query) fill(list, found.map(hit)).dataset.query = query;
}

// The theme has no setting for its query's syntax, and reads the query from this property.
Object.defineProperty(box, "value", { get: () => asWords(typed.get.call(box)), set: typed.set });
document.querySelector(".md-search-result__meta").after(list);
for (const event of ["input", "focus"]) box.addEventListener(event, lookUp);
box.form.addEventListener("reset", () => fill(list).removeAttribute("data-query"));
