// The move explorer in a notebook.

import { explorer } from "./explorer.js";
import { connect } from "./kernel.js";

export function render({ model, el }) {
  const kernel = connect(model, () => view.draw());
  const view = explorer(el, model.get("_setting"), kernel);
  model.on("change:_view", () => view.show(model.get("_view")));
  view.show(model.get("_view"));
  return view.destroy;
}
