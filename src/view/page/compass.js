// Three lines in a corner of the picture, which show where X, Y and Z point.

import { find, place } from "./dom.js";

/** @import { Camera } from "./camera.js" */

/** In pixels. */
const ARM = 20;
const TO_LETTER = 28;

/** @param {Camera} camera */
export function drawCompass(camera) {
  const { right, up } = camera.axes();
  for (const [axis, arm] of [...find("compass", SVGSVGElement).children].entries()) {
    const [x, y] = [right[axis], -up[axis]];
    const [line, letter] = arm.children;
    place(line, { x2: ARM * x, y2: ARM * y });
    const isEndOn = Math.hypot(x, y) < 0.2;
    place(letter, isEndOn ? null : { x: TO_LETTER * x, y: TO_LETTER * y });
  }
}
