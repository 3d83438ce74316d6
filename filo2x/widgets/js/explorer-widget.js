// The move explorer in a notebook.

import { explorer } from "./explorer.js";
import { connect } from "./kernel.js";

export function render({ model, el }) {
  const { ask, status } = connect(model);
  const view = explorer(el, model.get("_setting"), ask);
  view.root.append(status);
  model.on("change:_view", () => view.draw(model.get("_view")));
  view.draw(model.get("_view"));
  return view.destroy;
}
