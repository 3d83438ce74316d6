// What the reader has made, kept in the browser. Two sites on one host keep theirs apart.

const keyOf = (name) => `filo2x ${new URL("../..", import.meta.url).pathname} ${name}`;

export const NOT_KEPT = "This browser cannot keep your work, so copy it before you leave the page.";

export function recall(name) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(name)));
  } catch {
    return null;
  }
}

/** Null forgets. Returns whether it worked: storage can be full or switched off. */
export function keep(name, value) {
  try {
    if (value == null) localStorage.removeItem(keyOf(name));
    else localStorage.setItem(keyOf(name), JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** Hears when another tab has changed it, so that this one does not overwrite that with an old copy. */
export function onChange(name, listener) {
  addEventListener("storage", ({ key }) => key === keyOf(name) && listener());
  addEventListener("pageshow", ({ persisted }) => persisted && listener()); // after Back: it heard nothing while away
}

/** Each has a key of its own, so that two tabs cannot undo each other's. `name` is "exercise 1.1", or the like. */
export function tick(name, solution = true) {
  keep(`solved ${name}`, solution);
  dispatchEvent(new Event("fx-ticked"));
}

/** The code that last solved it, true if it takes no code, and null if it is not solved. */
export const solutionOf = (name) => recall(`solved ${name}`);

export function onTick(listener) {
  for (const event of ["fx-ticked", "storage", "pageshow"]) addEventListener(event, () => listener());
}
