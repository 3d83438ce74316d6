// The parallel lab in a notebook.

import { connect } from "./kernel.js";
import { labPlayer } from "./lab.js";

export function render({ model, el }) {
  const kernel = connect(model, () => player.draw());
  const player = labPlayer(el, model.get("_trace"), {
    kernel: model.get("_controls").rules ? kernel : undefined,
    moved(turn) {
      model.set("_cursor", turn);
      model.save_changes();
    },
  });
  const update = () => player.update(model.get("_trace"), model.get("_controls"), model.get("_cursor"));
  for (const name of ["_trace", "_controls", "_cursor"]) model.on(`change:${name}`, update);
  update();
  return player.destroy;
}
