// A plan in words: whether it keeps the limits, its files, each vehicle's list, and the timeline.

import { button, div, fill, grouped, html } from "../players/dom.js";
import { save } from "./files.js";
import { STOPPED } from "./python.js";
import { colourOf } from "./stop-map.js";

const FIRST_ROWS = 200;

/** `rowOf(cells, n)` makes a row of the body. A long table shows more rows on request. */
function table(label, [header, ...rows], rowOf) {
  const body = html("tbody");
  const more = button("", "Show more rows", () => extend(10 * body.rows.length));

  function extend(count) {
    const first = body.rows.length;
    rows.slice(first, count).forEach((cells, n) => body.append(rowOf(cells, first + n)));
    more.textContent = `Show more of the ${grouped(rows.length)} rows`;
    more.hidden = count >= rows.length;
  }

  extend(FIRST_ROWS);
  const head = html("thead", {}, html("tr", {}, header.map((words) => html("th", { scope: "col" }, words))));
  return html("div", { class: "plan-scroll", tabindex: 0, role: "region", "aria-label": label }, html("table", { class: "plan-table" }, head, body), div("live-buttons", more));
}

const cellsOf = (cells) => cells.map((words) => html("td", {}, words));

/** `onPick(route)` hears that the user chose a vehicle's list. */
export function routeLists(onPick) {
  const [verdict, element] = [div("plan-verdict"), div("plan-lists")];
  let pick = () => {};

  function downloads({ forms }, name, write) {
    const trouble = html("span", { class: "live-warning", role: "alert" });
    async function download(suffix) {
      trouble.textContent = "";
      try {
        save(`${name}${suffix}`, await write(suffix));
      } catch (error) {
        trouble.textContent = error === STOPPED ? "The download was stopped." : error.message;
      }
    }
    return div("live-buttons", "Download:", forms.map(([suffix, words, title]) => button(`${words} (${suffix})`, title, () => download(suffix))), trouble);
  }

  /** `report` is Python's. `write(suffix)` resolves to the content of the file that gets the `name`. */
  function show(report, { name, write, remark = "" }) {
    const { headline, faults, doubts, summary, drivers, timeline } = report;
    const list = (kind, title, items) => items.length > 0 && div(`plan-${kind}`, html("b", {}, title), html("ul", {}, items.map((words) => html("li", {}, words))));
    fill(
      verdict,
      html("p", { class: "plan-headline", "data-feasible": String(!faults.length) }, html("b", {}, `${headline}.`), faults.length ? "" : " The plan keeps all the limits.", ` ${remark}`),
      list("refusal", "This plan breaks your limits, and cannot be driven as it is. The search found none that keeps them all. Give it more time, or ease a limit.", faults),
      list("warning", "Check this:", doubts),
      downloads(report, name, write),
    );

    const choose = (route) => (pick(route), onPick(route));
    const summaryRow = ([number, ...rest], route) => {
      const opener = html("button", { type: "button", class: "plan-link", "aria-label": `Route ${number}` }, html("i", { style: `background:${colourOf(route)}` }), number);
      return html("tr", { onclick: () => choose(route) }, html("td", {}, opener), cellsOf(rest));
    };
    const [vehicles, sheet, found] = [table("The vehicles", summary, summaryRow), div("plan-sheet"), html("span", { role: "status" })];
    const sought = html("input", { type: "search", "aria-label": "Find a stop", placeholder: "Find a stop by id or name", onchange: find });

    /** By its whole id or name, or else by a part. */
    function find() {
      const wanted = sought.value.trim().toLowerCase();
      const columns = ["id", "name"].map((heading) => drivers[0]?.[0].indexOf(heading)).filter((at) => at >= 0);
      found.textContent = "";
      for (const fits of wanted ? [(words) => words === wanted, (words) => words.includes(wanted)] : []) {
        const isIt = (cells, n) => n > 1 && cells[1] !== drivers[0][1][1] && columns.some((at) => fits(cells[at].toLowerCase()));
        const route = drivers.findIndex((rows) => rows.some(isIt));
        const cells = drivers[route]?.find(isIt);
        found.textContent = cells ? `${cells[columns.at(-1)] || cells[1]} is stop ${cells[0]} of route ${route + 1}.` : "No stop has that id or name.";
        if (cells) return choose(route);
      }
    }

    pick = (route) => {
      vehicles.querySelectorAll("tbody tr").forEach((row, n) => row.classList.toggle("plan-picked", n === route));
      const title = `Route ${route + 1}`;
      fill(sheet, drivers[route] && [html("h3", {}, title), table(`The stops of ${title.toLowerCase()}`, drivers[route], (cells) => html("tr", {}, cellsOf(cells)))]);
    };
    const picture = div("plan-timeline");
    picture.innerHTML = timeline ?? ""; // its maker has escaped the names
    const times = [html("h3", {}, "Timeline"), picture, html("small", {}, "Point at a bar to see its stop and window, if there are at most 300 stops. A number over a bar is the customer's place in your file.")];
    fill(element, html("h3", {}, "Vehicles"), div("live-buttons", html("span", {}, "Choose a route to read its list."), sought, found), vehicles, sheet, timeline && times);
    pick(0);
  }

  function clear() {
    fill(verdict);
    fill(element);
    pick = () => {};
  }

  return { verdict, element, show, clear, pick: (route) => route >= 0 && pick(route) };
}

/** "stops.csv" gives "stops routes". */
export const planName = (file) => `${file.replace(/(\.\w+)?(\.gz)?$/, "") || "my"} routes`;
