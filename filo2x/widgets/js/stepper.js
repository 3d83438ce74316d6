// The stepper's player: it moves through the frames of a trace, and draws one at a time.

import { listingPane, sourcePane, subscripted } from "./code-panes.js";
import { button, div, enable, fill, grouped, html, legend, onResize, shell } from "./dom.js";
import { edgeDifference, expand } from "./frames.js";
import { amount } from "./loads.js";
import { createMap } from "./map.js";
import { playback } from "./playback.js";

const depth = (frame) => frame.stack.length + (frame.rule?.calls.length ?? (frame.event ? 1 : 0));

/** The way out of a user's function stops first at its result. */
function isOut(frame, start) {
  const endsIt = start.rule && !start.rule.returns && frame.rule?.returns;
  return endsIt ? depth(frame) <= depth(start) : depth(frame) < depth(start);
}

// Each stride's button, its key, and whether a frame ends a stride that began at another.
const STRIDES = {
  step: ["Step into", "The next line or event, inside procedures too (↓)", () => true],
  over: ["Over", "The next line of this procedure (→)", (frame, start) => depth(frame) <= depth(start)],
  out: ["Out", "Finish this procedure (↑)", isOut],
  move: ["Next move", "The next join, ruin, recreate or move (M)", (frame) => frame.stops.includes("move")],
  iteration: ["Next iteration", "The head of the loop (I)", (frame) => frame.stops.includes("iteration")],
  rule: ["Next rule", "The next call of one of your rules (R)", (frame) => frame.stops.includes("rule")],
};
const LABELS = {
  number: () => null,
  demand: (frame, map) => map.demands.map((demand) => amount(map, demand)),
  γ: (frame) => frame.gamma?.map((share) => +share.toPrecision(3)),
  ω: (frame) => frame.omega,
};

/**
 * Without a `host`, the trace is all that there is. With one, `host.load(index)` resolves once
 * `setTrace` has been given the frames around an index, and `host.moved(cursor)` hears of each move.
 * `host.status` is an element that tells of a failure to load.
 */
export function stepperPlayer(parent, trace, host = null) {
  let frames = [];
  let shown = null;
  let unit = "step";
  let journey = null;
  const first = host ? 0 : trace.first;
  const hasRules = trace.roles?.length > 0;
  const known = (index) => frames[index - trace.first];

  const player = playback(() => stride(unit, 1));
  const byHand = (action) => () => (player.pause(), action());
  const forward = (by) => byHand(() => stride(by, 1));
  const goBack = byHand(() => stride(unit, -1));
  const restart = byHand(() => seek(first));
  const root = shell(parent, "stepper", trace.title, {
    ArrowDown: forward("step"),
    ArrowRight: forward("over"),
    ArrowUp: forward("out"),
    ArrowLeft: goBack,
    m: forward("move"),
    i: forward("iteration"),
    ...(hasRules ? { r: forward("rule") } : {}),
    Home: restart,
    End: byHand(() => seek(trace.reached)),
    " ": player.toggle,
  });

  const backwards = [button("Start", "The first step (Home)", restart), button("Back", "Back by the underlined stride (←)", goBack, "fx-repeats")];
  const offered = Object.entries(STRIDES).filter(([by]) => by !== "rule" || hasRules);
  const strides = offered.map(([by, [label, title]]) => [by, button(label, title, forward(by), "fx-repeats")]);
  const scrubber = html("input", {
    type: "range",
    "aria-label": "Step",
    min: first,
    oninput: byHand(() => known(+scrubber.value) && seek(+scrubber.value)),
    onchange: () => +scrubber.value !== shown.index && seek(+scrubber.value),
  });
  const counter = div("fx-counter");
  const narration = html("div", { class: "fx-narration", "aria-live": "polite" });
  const listing = listingPane(trace.listings, (algorithm, line) => {
    const there = ({ stack, event, rule }) => !event && !rule && stack.at(-1)[0] === algorithm && stack.at(-1)[1] === line;
    player.pause();
    travel(1, there);
  });
  const source = sourcePane((file, row) => {
    player.pause();
    travel(1, (frame) => frame.file === file && frame.row === row && !frame.rule.returns);
  });
  const map = createMap(trace.map, { height: 310 });
  const labels = html(
    "select",
    { "aria-label": "Labels", onchange: () => draw() },
    Object.keys(LABELS).map((name) => html("option", {}, name)),
  );
  const variables = html("dl", { class: "fx-variables fx-scroll" });
  const marks = [["entering", "enters"], ["leaving", "leaves"], ["cache", "cache"], ["unserved", "removed"], ["removed", "put back"]];
  const key = legend(hasRules ? [...marks, ["chosen", "to remove"]] : marks);
  fill(
    root,
    div(
      "fx-pinned",
      div(
        "fx-toolbar",
        div("fx-group", backwards),
        div("fx-group", strides.map(([, element]) => element)),
        div("fx-group", player.elements),
        div("fx-scrubber", scrubber, counter),
      ),
      host?.status,
      narration,
    ),
    div(
      "fx-columns",
      div("fx-column", listing.element, source.element),
      div(
        "fx-column",
        div("fx-panel", div("fx-heading", "Map", html("label", {}, "labels ", labels)), map.element, key),
        div("fx-panel", div("fx-heading", "Variables"), variables),
      ),
    ),
    div("fx-footer", trace.notice, " ", "Keys: ↓ into, → over, ↑ out, ← back, space plays. Click a line to run to it."),
  );

  /** Walks until a frame has `arrived`. A later journey ends an earlier one that still waits. */
  async function travel(direction, arrived) {
    const mine = (journey = {});
    const start = shown.frame;
    let { index, frame } = shown;
    while (direction > 0 ? !frame.last : index > first) {
      if (!known(index + direction)) await host?.load(index + direction);
      if (journey !== mine) return false;
      if (!known(index + direction)) break;
      frame = known((index += direction));
      if (arrived(frame, start)) break;
    }
    if (frame === start || !known(index)) return false;
    arrive(index, direction > 0 ? start.routes : null, start);
    return !frame.last;
  }

  function stride(by, direction) {
    unit = by === "out" ? "over" : by;
    return travel(direction, STRIDES[by][2]);
  }

  async function seek(index, before = null, report = true) {
    const mine = (journey = {});
    if (!known(index)) await host?.load(index);
    if (journey !== mine) return;
    if (known(index)) arrive(index, before, known(index - 1), report);
    else draw(); // the slider goes back to the step on view
  }

  function arrive(index, before, previous, report = true) {
    const frame = known(index);
    shown = { index, frame, previous, before: before ?? known(index - 1)?.routes, sources: trace.sources };
    draw();
    if (report) host?.moved({ index, before });
  }

  function draw() {
    if (!shown) return;
    const { index, frame, previous, before } = shown;
    const atEnd = frame.last || (!host && index === trace.reached);
    backwards.forEach((element) => enable(element, index > first));
    for (const [by, element] of strides) {
      const loops = frame.stack.some(([name]) => ["filo2", "routemin", "coreopt"].includes(name));
      enable(element, !atEnd && (by !== "out" || depth(frame) > 1) && (by !== "iteration" || loops));
      element.classList.toggle("fx-unit", by === unit);
    }
    scrubber.max = trace.reached;
    scrubber.value = index;
    counter.textContent = `step ${grouped(index)}`;
    const [algorithm, line] = frame.stack.at(-1);
    const next = `About to run line ${line}: ${trace.listings[algorithm].lines[line - 1].text}`;
    const end = frame.last ? "Finished: the map shows the result." : "This trace ends here.";
    narration.title = frame.failure ?? (atEnd ? end : (frame.rule?.says ?? frame.event ?? next));
    fill(narration, frame.rule ? narration.title : subscripted(narration.title));
    narration.classList.toggle("fx-failure", Boolean(frame.failure));
    root.classList.toggle("fx-in-rule", Boolean(frame.rule));
    narration.classList.toggle("fx-event", Boolean(frame.event || frame.rule?.returns));
    listing.show(frame);
    source.show(frame, shown.sources);
    map.draw({
      ...(before?.length && frame.routes.length ? edgeDifference(before, frame.routes) : {}),
      routes: frame.routes,
      directed: algorithm === "savings", // it asks which customers start and end a route
      loads: algorithm === "savings" && labels.value === "number",
      halos: frame.rule ? { chosen: frame.rule.chosen } : { cache: frame.cache },
      removed: frame.removed,
      tags: frame.tags,
      arrows: frame.arrows,
      labels: LABELS[labels.value](frame, trace.map),
    });
    const old = new Map(previous?.variables ?? frame.variables);
    const variable = ([name, value]) =>
      html(
        "div",
        { class: `${value.length > 12 ? "fx-wide" : ""} ${old.get(name) === value ? "" : "fx-changed"}` },
        html("dt", {}, name),
        html("dd", { "data-variable": name }, value),
      );
    fill(variables, frame.variables.map(variable));
  }

  function setTrace(next) {
    trace = next;
    frames = expand(trace.frames);
  }

  setTrace(trace);
  if (!host) seek(first);
  const unobserve = onResize(root, draw);
  return {
    root,
    setTrace,
    play: player.toggle,
    show: ({ index, before }) => index !== shown?.index && seek(index, before, false),
    destroy: () => (player.pause(), (journey = null), map.destroy(), unobserve()),
  };
}
