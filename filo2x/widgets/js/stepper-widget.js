// The stepper in a notebook.

import { connect } from "./kernel.js";
import { stepperPlayer } from "./stepper.js";

export function render({ model, el }) {
  const { ask, status } = connect(model);
  const player = stepperPlayer(el, model.get("_trace"), {
    status,
    load: (index) => ask("load", index),
    moved(cursor) {
      model.set("_cursor", cursor);
      model.save_changes();
    },
  });
  model.on("change:_trace", () => player.setTrace(model.get("_trace")));
  // Python can change both at once, and the trace must be taken up first.
  model.on("change:_cursor", () => queueMicrotask(() => player.show(model.get("_cursor"))));
  player.show(model.get("_cursor"));
  return player.destroy;
}
