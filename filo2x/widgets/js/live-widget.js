// The live run in a notebook.

import { connect } from "./kernel.js";
import { liveView } from "./live.js";

const SILENCE = 1000;

export function render({ model, el }) {
  const { ask, status } = connect(model);
  const view = liveView(el, model.get("_figures").title, () => ask("stop"));
  view.root.append(status);
  let heard = Date.now();

  function drawFigures() {
    heard = Date.now();
    view.drawFigures(model.get("_figures"));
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
