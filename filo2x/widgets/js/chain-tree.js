// An ejection chain's tree: each node is one more relocation.

import { html } from "./dom.js";

export function chainTree(nodes, selected, onPick) {
  const onPath = new Set();
  for (let at = selected; at != null; at = nodes[at].parent) onPath.add(at);

  function branch(node, index) {
    const children = nodes.flatMap((child, at) => (child.parent === index ? [branch(child, at)] : []));
    const label = html(
      "button",
      {
        type: "button",
        class: `fx-node ${onPath.has(index) ? "fx-on-path" : ""}`,
        title: `Node ${index + 1}. Show the solution after the relocations up to here.`,
        "aria-pressed": String(index === selected),
        "data-key": `node ${index}`,
        onclick: () => onPick(index),
      },
      html("b", {}, node.move),
      ` Δ ${node.delta} `,
      node.excess
        ? html("span", { class: "fx-bad" }, `over by ${node.excess}`)
        : html("span", { class: "fx-good" }, "✓ fits"),
    );
    return html("li", {}, label, children.length > 0 && html("ul", {}, children));
  }

  return html("ul", { class: "fx-tree" }, branch(nodes[0], 0));
}
