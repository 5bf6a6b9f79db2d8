// Orbiting, panning and zooming, by mouse, touch and keys.

import { VIEWS } from "./camera.js";
import { byId } from "./dom.js";

/** @import { Stage } from "./stage.js" */

/** @typedef {(x: number, y: number) => void} AtPixel */

const DEGREES_PER_PIXEL = 0.4;
/** A pointer that moves fewer pixels than this has clicked. */
const STILL = 4;
/** @type {Record<string, [number, number]>} In pixels of a drag. */
const ARROWS = { ArrowLeft: [-25, 0], ArrowRight: [25, 0], ArrowUp: [0, -25], ArrowDown: [0, 25] };
/** @type {Record<string, number>} */
const ZOOMS = { "+": 1.25, "=": 1.25, "-": 0.8 };

/** @type {(stage: Stage, onClick: AtPixel, onHover: AtPixel) => void} */
export function navigate(stage, onClick, onHover) {
  followPointers(stage, onClick, onHover);
  followKeys(stage, onClick);
  stage.canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
      stage.camera.zoom(
        Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.0015)),
        event.offsetX,
        event.offsetY,
      );
      stage.redraw();
    },
    { passive: false },
  );
  for (const button of document.querySelectorAll("button")) {
    const { view } = button.dataset;
    if (view) button.addEventListener("click", () => stage.look(view));
  }
  byId("fit").addEventListener("click", () => stage.fit());
}

/** @type {(stage: Stage, x: number, y: number, pans: boolean) => void} */
function drag(stage, x, y, pans) {
  if (pans) stage.camera.pan(x, y);
  else stage.camera.orbit(-x * DEGREES_PER_PIXEL, y * DEGREES_PER_PIXEL);
  stage.redraw();
}

/** @type {(stage: Stage, onClick: AtPixel, onHover: AtPixel) => void} */
function followPointers(stage, onClick, onHover) {
  const { canvas } = stage;
  /** @type {Map<number, [number, number]>} Where each pointer that is down was last. */
  const down = new Map();
  let travelled = 0;
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    down.set(event.pointerId, [event.offsetX, event.offsetY]);
    travelled = down.size > 1 ? Infinity : 0;
  });
  canvas.addEventListener("pointermove", (event) => {
    const [x, y] = [event.offsetX, event.offsetY];
    const last = down.get(event.pointerId);
    if (!last) return onHover(x, y);
    down.set(event.pointerId, [x, y]);
    travelled += Math.hypot(x - last[0], y - last[1]);
    const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
    if (other) {
      const apart = (/** @type {number[]} */ own) =>
        Math.max(1, Math.hypot(own[0] - other[0], own[1] - other[1]));
      stage.camera.zoom(apart([x, y]) / apart(last), (x + other[0]) / 2, (y + other[1]) / 2);
      drag(stage, (x - last[0]) / 2, (y - last[1]) / 2, true);
    } else if (travelled >= STILL) {
      drag(stage, x - last[0], y - last[1], event.shiftKey || event.buttons > 1);
    }
  });
  canvas.addEventListener("pointercancel", (event) => down.delete(event.pointerId));
  canvas.addEventListener("pointerup", (event) => {
    const wasDown = down.delete(event.pointerId);
    if (wasDown && travelled < STILL && event.button === 0) onClick(event.offsetX, event.offsetY);
  });
}

/**
 * Whether a key is the page's, not a field's or the browser's.
 * @type {(event: KeyboardEvent) => boolean}
 */
export function isShortcut({ target, ctrlKey, metaKey, altKey }) {
  const isTyping =
    target instanceof Element && target.matches("select, [type=text], [type=number]");
  return !(isTyping || ctrlKey || metaKey || altKey);
}

/** @type {(stage: Stage, onClick: AtPixel) => void} */
function followKeys(stage, onClick) {
  const { canvas } = stage;
  document.addEventListener("keydown", (event) => {
    const view = Object.keys(VIEWS)[Number(event.key) - 1];
    if (!isShortcut(event)) return;
    if (view) stage.look(view);
    if (event.key.toLowerCase() === "f") stage.fit();
  });
  canvas.addEventListener("keydown", (event) => {
    const [x, y] = [canvas.clientWidth / 2, canvas.clientHeight / 2];
    if (!isShortcut(event)) return;
    if (event.key in ARROWS) drag(stage, ...ARROWS[event.key], event.shiftKey);
    else if (event.key in ZOOMS) stage.camera.zoom(ZOOMS[event.key], x, y);
    else if (event.key === "Enter") onClick(x, y);
    else return;
    event.preventDefault();
    stage.redraw();
  });
}
