// Measuring between two points of the model.

import { byId, figure, find, place, placeCircle } from "./dom.js";
import { pick, snap } from "./picking.js";
import { length, subtract } from "./vector.js";

/** @import { Stage } from "./stage.js" */
/** @import { Vector } from "./vector.js" */

export class Measure {
  isOn = false;
  /** @type {Vector[]} Up to two. */
  #ends = [];
  /** @type {Vector | null} The corner that a click would take. */
  #offered = null;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    stage.overlays.push(() => this.#draw());
  }

  /** @param {boolean} isOn */
  turn(isOn) {
    this.isOn = isOn;
    byId("measure").ariaPressed = String(isOn);
    this.stage.canvas.classList.toggle("measuring", isOn);
    this.clear();
  }

  /** The points may no longer be on the model. */
  clear() {
    this.#ends = [];
    this.#offered = null;
    this.#report();
  }

  /** @type {(x: number, y: number) => void} */
  hover(x, y) {
    if (!this.isOn) return;
    this.#offered = snap(this.stage.scene, this.stage.camera, x, y);
    this.#draw();
  }

  /** @type {(x: number, y: number) => void} */
  click(x, y) {
    const { scene, camera } = this.stage;
    const point = snap(scene, camera, x, y) ?? pick(scene, camera, x, y)?.point;
    if (point) this.#ends = this.#ends.length === 1 ? [this.#ends[0], point] : [point];
    this.#report();
  }

  #report() {
    const [from, to] = this.#ends;
    let text = "Click a point. Corners snap.";
    if (to) {
      const [x, y, z] = subtract(to, from).map((side) => figure(Math.abs(side)));
      text = `${figure(length(subtract(to, from)))} mm (X ${x}, Y ${y}, Z ${z})`;
    } else if (from) {
      text = `From (${from.map(figure).join(", ")}). Click another point.`;
    }
    Object.assign(byId("measurement"), { hidden: !this.isOn, textContent: text });
    this.#draw();
  }

  #draw() {
    const project = this.stage.camera.projection();
    const [from, to] = this.#ends.map(project);
    const [line, start, end, offer, label] = find("ruler", SVGGElement).children;
    placeCircle(start, from);
    placeCircle(end, to);
    placeCircle(offer, this.#offered && project(this.#offered));
    place(line, to && { x1: from[0], y1: from[1], x2: to[0], y2: to[1] });
    place(label, to && { x: (from[0] + to[0]) / 2, y: (from[1] + to[1]) / 2 - 9 });
    if (to) label.textContent = `${figure(length(subtract(this.#ends[1], this.#ends[0])))} mm`;
  }
}
