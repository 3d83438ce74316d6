// A notebook's widget on a page. It is drawn at once from a stored state, and Python answers its requests.

import { div } from "../players/dom.js";
import { stop } from "./python.js";
import { statusLine } from "./status.js";

/** A live run's map, as Jupyter would deliver it. */
function withBytes(map) {
  const unpacked = (part) => (part?.base64 === undefined ? part : Uint8Array.from(atob(part.base64), (letter) => letter.charCodeAt(0)));
  return Object.fromEntries(Object.entries(map).map(([name, part]) => [name, unpacked(part)]));
}

/** `script` makes the widget that `module` and `state` portray. Resolves to a function that removes it. */
export async function host(element, place, { script, ...portrait }) {
  const widget = hostWith(element, portrait, (status, journal) => status.call("widget", { place, script, journal }));
  widget.warmOn("widget", { place, script, journal: widget.journal });
  await widget.drawn;
  return widget.remove;
}

/** `answer(status, journal)` has Python go through the journal, and resolves to what came of its last entry. */
export function hostWith(element, { module, state }, answer) {
  const status = statusLine("This is the real search. At your first touch, Python loads into this page.");
  const listeners = {};
  const fire = (event, value) => listeners[event]?.forEach((listener) => listener(value));
  const journal = [];
  let unsent = {};
  let turn = Promise.resolve();
  let failure = null;
  let followsJournal = true;

  function take(changes) {
    Object.assign(state, changes); // all of it, before any listener looks
    for (const name of Object.keys(changes)) fire(`change:${name}`);
  }

  async function ask(entry, earlierFailure) {
    try {
      if (failure !== earlierFailure) throw failure; // it was waiting behind a request that failed
      const outcome = await answer(status, [...journal, entry]);
      journal.push(entry);
      take(outcome.state);
      outcome.messages.forEach((message) => fire("msg:custom", message));
    } catch (error) {
      unsent = { ...entry.set, ...unsent };
      failure = { message: error.message };
      fire("msg:custom", { answers: entry.message.id, problem: error.message });
    }
  }

  /** A live run goes on inside its cell, so Python can answer nothing until the run is over. */
  function askOfRun({ id, name }) {
    if (name === "stop") stop();
    fire("msg:custom", { answers: id, problem: null });
  }

  const model = {
    showsWaiting: true,
    get: (name) => (name === "_map" ? withBytes(state[name]) : state[name]),
    set: (name, value) => (state[name] = unsent[name] = value),
    save_changes() {}, // they go with the next request
    on: (event, listener) => (listeners[event] ??= []).push(listener),
    send(message) {
      if (module === "live-widget") return askOfRun(message);
      const [entry, earlierFailure] = [{ set: unsent, message }, failure];
      unsent = {};
      turn = turn.then(() => ask(entry, earlierFailure));
    },
  };
  const el = div("live-widget");
  const drawn = import(`../players/${module}.js`).then(({ render }) => {
    element.replaceChildren(el, status.element);
    const destroy = render({ model, el });
    dispatchEvent(new Event("fx-drawn"));
    return destroy;
  });
  return {
    drawn,
    journal,
    /** Whether a new widget that goes through the journal will be as this one is. */
    followsJournal: () => followsJournal,
    /** A cell's code has changed it. */
    update: (changes) => ((followsJournal = false), take(changes)),
    warmOn: (...call) => status.warmOn(el, ...call),
    remove: () => (drawn.then((destroy) => destroy?.()), element.replaceChildren()),
  };
}
