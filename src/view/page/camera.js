// Where the model is seen from. There is no perspective, so lengths compare across the picture.

import { add, cross, dot, length, scale, subtract } from "./vector.js";

/** @import { Vector } from "./vector.js" */

/** @type {Record<string, [round: number, above: number]>} In degrees, from the front. */
export const VIEWS = {
  iso: [35, 30],
  top: [0, 90],
  front: [0, 0],
  right: [90, 0],
  back: [180, 0],
  left: [-90, 0],
  bottom: [0, -90],
};

export class Camera {
  /** @type {Vector} What is in the middle of the picture. */
  target = [0, 0, 0];
  /** Millimetres for each CSS pixel. */
  pitch = 0.2;
  round = VIEWS.iso[0];
  above = VIEWS.iso[1];

  /** @param {HTMLElement} frame */
  constructor(frame) {
    this.frame = frame;
  }

  /** The directions to the right, up, and toward the eye. */
  axes() {
    const [round, above] = [this.round, this.above].map((angle) => (angle * Math.PI) / 180);
    /** @type {Vector} */
    const right = [Math.cos(round), Math.sin(round), 0];
    /** @type {Vector} */
    const toEye = [right[1] * Math.cos(above), -right[0] * Math.cos(above), Math.sin(above)];
    return { right, up: cross(toEye, right), toEye };
  }

  /** @type {(round: number, above: number) => void} */
  orbit(round, above) {
    this.round += round;
    this.above = Math.max(-90, Math.min(90, this.above + above));
  }

  /** @type {(x: number, y: number) => void} Moves the model by so many pixels. */
  pan(x, y) {
    const { right, up } = this.axes();
    this.target = add(this.target, scale(subtract(scale(up, y), scale(right, x)), this.pitch));
  }

  /** @type {(factor: number, x: number, y: number) => void} What is at that pixel stays there. */
  zoom(factor, x, y) {
    const before = this.unproject(x, y);
    this.pitch = Math.max(1e-5, Math.min(1e5, this.pitch / factor));
    this.target = add(this.target, subtract(before, this.unproject(x, y)));
  }

  /** @param {[Vector, Vector]} bounds */
  fit([low, high]) {
    const { right, up } = this.axes();
    const size = subtract(high, low);
    const extent = (/** @type {Vector} */ axis) =>
      size.reduce((sum, side, index) => sum + side * Math.abs(axis[index]), 0);
    const { clientWidth, clientHeight } = this.frame;
    const needed = Math.max(extent(right) / clientWidth, extent(up) / clientHeight);
    this.target = scale(add(low, high), 0.5);
    if (Number.isFinite(needed)) this.pitch = 1.3 * Math.max(needed, length(size) / 4000, 1e-5);
  }

  /** @type {(x: number, y: number) => Vector} What is at a pixel, at the target's depth. */
  unproject(x, y) {
    const { right, up } = this.axes();
    const across = scale(right, x - this.frame.clientWidth / 2);
    const upward = scale(up, this.frame.clientHeight / 2 - y);
    return add(this.target, scale(add(across, upward), this.pitch));
  }

  /** @returns {(point: Vector) => Vector} What gives a point's pixel and its nearness. */
  projection() {
    const { right, up, toEye } = this.axes();
    const [width, height] = [this.frame.clientWidth, this.frame.clientHeight];
    return (point) => {
      const offset = subtract(point, this.target);
      const [x, y] = [dot(offset, right) / this.pitch, dot(offset, up) / this.pitch];
      return [width / 2 + x, height / 2 - y, dot(offset, toEye)];
    };
  }
}
