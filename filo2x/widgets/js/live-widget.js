// The live run in a notebook.

import { interrupt, knock } from "./busy-kernel.js";
import { html } from "./dom.js";
import { connect } from "./kernel.js";
import { liveView } from "./live.js";

const SILENCE = 1000;
const BUSY_AFTER = 300;
const INTERRUPT_TAKES = 1500;

export function render({ model, el }) {
  const { ask, status } = connect(model);
  const view = liveView(el, model.get("_figures").title, stop);
  const advice = html("div", { class: "fx-problem", role: "alert", hidden: true }, "A cell is keeping the kernel busy. Interrupt it, and the run will stop with its best solution.");
  view.root.append(status, advice);
  let heard = Date.now();

  /** A cell that blocks, as `run.wait()` does, holds the request up. An interrupt of `wait` stops the run too. */
  async function stop() {
    const answer = ask("stop");
    const isAnsweredWithin = async (delay) => (await Promise.race([answer, new Promise((resolve) => setTimeout(resolve, delay, null))])) !== null;
    if (await isAnsweredWithin(BUSY_AFTER)) return;
    const { id, awaited } = model.get("_figures");
    if (await knock(model, "filo2x.stop", { id })) return;
    if (awaited) {
      interrupt(model);
      if (await isAnsweredWithin(INTERRUPT_TAKES)) return;
    }
    advice.hidden = status.hidden;
  }

  function drawFigures() {
    heard = Date.now();
    const figures = model.get("_figures");
    view.drawFigures(figures);
    status.hidden = !figures.running || figures.phase === "stopping"; // nothing is left to wait for
    advice.hidden ||= status.hidden;
  }

  // Where a thread's updates are held back, answers to requests still come through.
  const watchdog = setInterval(async () => {
    if (!model.get("_figures").running || Date.now() - heard < SILENCE) return;
    heard = Infinity;
    await ask("refresh");
    heard = Date.now() - SILENCE / 2;
  }, SILENCE / 2);

  model.on("change:_figures", drawFigures);
  model.on("change:_map", () => view.drawMap(model.get("_map")));
  drawFigures();
  view.drawMap(model.get("_map"));
  return () => (clearInterval(watchdog), view.destroy());
}
