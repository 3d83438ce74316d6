// Zooming and dragging. Several maps can share one viewport, and then move together.

import { button, div } from "./dom.js";

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** `centre` is in shares of the map's extent. Zooming in heads for `interest`, if that is set. */
export function createViewport() {
  const listeners = [];
  const viewport = { zoom: 1, centre: [0.5, 0.5], interest: null, attach, controls, lookAt };

  function moveTo(centre) {
    const rim = 0.4 / viewport.zoom;
    viewport.centre = centre.map((share) => (viewport.zoom === 1 ? 0.5 : clamp(share, rim, 1 - rim)));
    listeners.forEach((listener) => listener());
  }

  /** `centre` may be a function of the zoom that is reached. */
  function lookAt(centre, zoom) {
    viewport.zoom = clamp(zoom, 1, 64);
    moveTo(centre instanceof Function ? centre(viewport.zoom) : centre);
  }

  function zoomBy(factor) {
    lookAt((viewport.zoom === 1 && viewport.interest) || viewport.centre, viewport.zoom * factor);
  }

  function controls() {
    const zoom = (sign, title, factor) => button(sign, title, () => zoomBy(factor), "fx-repeats");
    return div("fx-group fx-zoom", zoom("+", "Zoom in, and then drag", 2), zoom("−", "Zoom out", 0.5));
  }

  /** `pixels()` gives the size of the whole map as drawn. `onClick` does not hear of drags, and hears of a double click once. */
  function attach(element, { pixels, redraw, onClick }) {
    let grip = null;
    listeners.push(() => (element.classList.toggle("fx-draggable", viewport.zoom > 1), redraw()));
    element.addEventListener("pointerdown", (event) => {
      grip = { at: [event.clientX, event.clientY], centre: viewport.centre, dragged: false };
    });
    element.addEventListener("mousedown", (event) => {
      if (grip) grip.isEcho = event.detail === 2; // pointer events do not count clicks
    });
    element.addEventListener("pointermove", (event) => {
      if (!grip || !event.buttons || viewport.zoom === 1) return;
      const moved = [event.clientX - grip.at[0], event.clientY - grip.at[1]];
      if (!(grip.dragged ||= Math.hypot(...moved) > 4)) return;
      element.setPointerCapture(event.pointerId);
      moveTo(grip.centre.map((share, axis) => share - moved[axis] / pixels()[axis]));
    });
    element.addEventListener("pointerup", (event) => {
      if (grip && !grip.dragged && !grip.isEcho && event.button === 0) onClick?.(event);
      grip = null;
    });
  }

  return viewport;
}
