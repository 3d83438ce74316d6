// Who changed what: the table of changes, and the load of a route that overflowed.

import { div, fill, html } from "./dom.js";
import { actionList, by, chip, GLYPHS, verdictClass } from "./lab-marks.js";
import { amount, loadOf } from "./loads.js";

const MOST_ROWS = 40;
const MOST_COLUMNS = 5;

/** A row for each change so far, with what each solver made of it. */
export function ledger() {
  const element = html("div", { class: "fx-panel fx-ledger fx-scroll", role: "group", "aria-label": "Changes" });

  function draw(trace, frames, current) {
    const verdicts = new Map();
    for (const { ticket, kind, actor, verdict } of frames.slice(0, current + 1)) {
      if (ticket == null || kind === "draw" || !(ticket in trace.makers)) continue;
      if (!verdicts.has(ticket)) verdicts.set(ticket, []);
      if (verdict) verdicts.get(ticket)[trace.solvers > MOST_COLUMNS ? 0 : actor] = verdict;
    }
    const columns = [...Array(trace.solvers > MOST_COLUMNS ? 1 : trace.solvers).keys()];
    const head = (solver) =>
      trace.solvers > MOST_COLUMNS ? html("th", {}, "Verdict") : html("th", { class: `fx-shaped ${by(solver)}`, title: `What solver ${solver} made of it` }, `${solver}`);
    const cell = (verdict) => html("td", { class: verdict && verdictClass(verdict), title: verdict }, GLYPHS[verdict]);
    const { ticket: now, actor } = frames[current];
    const { culprit, resource } = (frames[current].verdict && frames[current][`solver${actor}`].conflict) || {};
    const row = ([ticket, outcomes]) =>
      html(
        "tr",
        { "aria-current": ticket === now && "true" },
        html("td", {}, chip(trace, ticket)),
        html("td", {}, div("fx-clamped", ticket === culprit && html("b", { class: "fx-bad" }, `took the ${resource}: `), actionList(trace, ticket))),
        columns.map((solver) => cell(outcomes[solver])),
      );
    const from = Math.min(Math.max(verdicts.size - MOST_ROWS, 0), Math.max([...verdicts.keys()].indexOf(now), 0));
    const rows = [...verdicts].slice(from, from + MOST_ROWS).map(row);
    const heading = html("tr", {}, html("th", { colspan: 2 }, rows.length ? "Changes" : "Changes: none yet"), columns.map(head));
    fill(element, html("table", { class: "fx-table" }, html("thead", {}, heading), html("tbody", {}, rows)));
    const shown = element.querySelector("[aria-current]");
    if (shown) element.scrollTop = Math.min(shown.offsetTop - heading.offsetHeight, shown.offsetTop + shown.offsetHeight - element.clientHeight + 2);
  }

  return { element, draw };
}

/** The route's load as a bar: what was there, what the earlier change added, and what this one adds. */
export function overflow(trace, ticket, { route, brought, taken, culprit }) {
  const { map } = trace;
  const name = (customer) => `${map.names?.[customer] ?? customer}`;
  const groups = [
    [route.filter((customer) => !brought.includes(customer) && !taken.includes(customer)), null],
    [taken, culprit],
    [brought, ticket],
  ].filter(([customers]) => customers.length);
  const total = loadOf(map, route);
  const share = (load) => `${(100 * load) / total}%`;

  function crate(customers, change) {
    const load = loadOf(map, customers);
    const title = `Customer${customers.length > 1 ? "s" : ""} ${customers.map(name).join(", ")}: demand ${amount(map, load)}`;
    const element = html("span", { class: by(trace.makers[change]), title }, customers.length === 1 && load > total / 14 && name(customers[0]));
    element.style.width = share(load);
    return element;
  }

  const crates = groups.map(([customers, change]) => (route.length > 20 ? crate(customers, change) : customers.map((each) => crate([each], change))));
  const [limit, capacity] = [html("i", {}), div("fx-capacity", `capacity ${amount(map, map.capacity)}`)];
  limit.style.left = capacity.style.width = share(map.capacity);
  const term = ([customers, change], n) => html("span", {}, n > 0 && "+ ", amount(map, loadOf(map, customers)), change == null ? " there" : [" by ", chip(trace, change)]);
  return div("fx-overflow", capacity, div("fx-crates", crates, limit), div("fx-terms", groups.map(term)));
}
