// The controls of the section plane.

import { byId, figure, find } from "./dom.js";
import { visiblePieces } from "./renderer.js";

/** @import { Scene } from "./renderer.js" */
/** @import { Stage } from "./stage.js" */

/** The slider has at least so many steps, and the model is searched in so many slices. */
const STEPS = 100;

export class Section {
  #axis = find("section-axis", HTMLSelectElement);
  #slider = find("section-at", HTMLInputElement);

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.#axis.addEventListener("change", () => {
      this.#moveTo(middleOfMaterial(stage.scene, Number(this.#axis.value)));
    });
    this.#slider.addEventListener("input", () => this.update());
  }

  /** It stays where it is, if the model still reaches there. */
  update() {
    this.#moveTo(this.#slider.valueAsNumber);
  }

  /** @param {number} wanted */
  #moveTo(wanted) {
    const { scene } = this.stage;
    const isOn = this.#axis.value !== "";
    const axis = Number(this.#axis.value);
    const [low, high] = scene.bounds.map((corner) => corner[axis]);
    const step = 10 ** Math.floor(Math.log10(Math.max(high - low, 1e-3) / STEPS));
    Object.assign(this.#slider, {
      min: (Math.floor(low / step) * step).toPrecision(10),
      max: (Math.ceil(high / step) * step).toPrecision(10),
      step: step.toPrecision(1),
      value: wanted,
    });
    const at = this.#slider.valueAsNumber;
    scene.section = isOn ? { axis, at } : null;
    byId("section-place").hidden = !isOn;
    byId("section-text").textContent = `${"XYZ"[axis]} = ${figure(at)} mm`;
    this.stage.redraw();
  }
}

/**
 * The middle of the longest stretch that has material, as that of the bounds may be between parts.
 * @type {(scene: Scene, axis: number) => number}
 */
function middleOfMaterial(scene, axis) {
  const [low, high] = scene.bounds.map((corner) => corner[axis]);
  const thickness = (high - low) / STEPS;
  const isFilled = new Uint8Array(STEPS);
  for (const { mesh } of visiblePieces(scene)) {
    const sliceOf = (/** @type {number} */ corner) =>
      (mesh.points[3 * mesh.triangles[corner] + axis] - low) / thickness;
    for (let first = 0; first < mesh.triangles.length; first += 3) {
      const slices = [sliceOf(first), sliceOf(first + 1), sliceOf(first + 2)];
      isFilled.fill(1, Math.round(Math.min(...slices)), Math.round(Math.max(...slices)));
    }
  }
  let longest = { length: 0, middle: STEPS / 2 };
  let length = 0;
  for (const [slice, filled] of isFilled.entries()) {
    length = filled ? length + 1 : 0;
    if (length > longest.length) longest = { length, middle: slice + 1 - length / 2 };
  }
  return low + longest.middle * thickness;
}
