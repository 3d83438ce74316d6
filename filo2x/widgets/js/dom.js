// Building elements. Text only ever enters the page as text nodes, never as markup.

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return fill(element, children);
}

/** Replaces the children. Lists are flattened, and false and null are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((c) => c !== false && c != null));
  return element;
}

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

export function div(classes, ...children) {
  return html("div", { class: classes }, children);
}

export function button(label, title, onclick, classes = "") {
  return html("button", { type: "button", title, class: `fx-button ${classes}`, onclick }, label);
}

/** Unlike `disabled`, this keeps the keyboard's focus on the button. */
export function enable(element, enabled) {
  element.setAttribute("aria-disabled", !enabled);
}

/**
 * The frame of a player. `keys` maps key names to actions, while the focus is inside it.
 * A double click on a button is one press, unless the button has the class `fx-repeats`.
 */
export function shell(parent, kind, label, keys = {}) {
  const onkeydown = (event) => {
    const action = keys[event.key];
    const presses = event.key === " " && event.target.matches("button");
    const edits = event.target.matches("select, input:not([type=range])");
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key.length === 1) event.stopPropagation(); // the page may have its own use for a letter
    if (!action || presses || edits) return;
    event.preventDefault();
    event.stopPropagation();
    action();
  };
  const root = html("div", {
    // MathJax must not typeset a name, and JupyterLab must not take the keys as its shortcuts.
    class: `fx fx-${kind} tex2jax_ignore mathjax_ignore`,
    "data-lm-suppress-shortcuts": "true",
    role: "group",
    "aria-label": label,
    tabindex: 0,
    onkeydown,
  });
  const refuse = (event) => {
    // By its second click, the button stands for something that the reader has not yet seen.
    const isEcho = event.detail === 2 && event.target.closest("button:not(.fx-repeats), .fx-runs");
    if (isEcho || event.target.closest("[aria-disabled=true]")) event.stopPropagation();
  };
  root.addEventListener("click", refuse, true);
  parent.append(root);
  return root;
}

export function legend(entries) {
  const entry = ([kind, words]) => html("span", {}, html("i", { class: `fx-key fx-key-${kind}` }), words);
  return div("fx-legend", entries.map(entry));
}

/** Scrolls a pane, and not the page, to bring a child into view. */
export function reveal(pane, child) {
  if (!child.offsetHeight) return;
  const top = child.offsetTop - pane.scrollTop;
  if (top < child.offsetHeight || top > pane.clientHeight - 2 * child.offsetHeight) {
    const rowsAbove = Math.max(Math.floor((pane.clientHeight / child.offsetHeight - 1) / 2), 0);
    pane.scrollTop = child.offsetTop - rowsAbove * child.offsetHeight;
  }
}

/** Calls back when an element's width changes. Returns a function that ends that. */
export function onResize(element, callback) {
  let width = 0;
  const observer = new ResizeObserver(() => {
    if (element.clientWidth && element.clientWidth !== width) requestAnimationFrame(callback);
    width = element.clientWidth;
  });
  observer.observe(element);
  return () => observer.disconnect();
}

export function grouped(number) {
  return number.toLocaleString("en-US");
}
