// Plays an exported trace on any page. It needs widgets.css, and no kernel.

import { labPlayer } from "./lab.js";
import { stepperPlayer } from "./stepper.js";

const PLAYERS = { stepper: stepperPlayer, lab: labPlayer };

/** Draws the trace inside `element`. The result has `play()`, which also pauses, and `destroy()`. */
export function play(element, trace) {
  if (trace.version !== 1 || !Object.hasOwn(PLAYERS, trace.player)) {
    throw new Error("this is not a filo2x trace, or it needs the players of a later release");
  }
  return PLAYERS[trace.player](element, trace);
}
