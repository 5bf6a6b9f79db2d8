// Arithmetic on points.

/** @typedef {[number, number, number]} Vector */

/** @type {(a: Vector, b: Vector) => Vector} */
export const add = (a, b) => [a[0] + b[0], a[1] + b[1], a[2] + b[2]];

/** @type {(a: Vector, b: Vector) => Vector} */
export const subtract = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];

/** @type {(a: Vector, factor: number) => Vector} */
export const scale = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(a: Vector) => number} */
export const length = (a) => Math.hypot(...a);

/** @type {(points: Float32Array, index: number) => Vector} */
export const pointOf = (points, index) => [
  points[3 * index],
  points[3 * index + 1],
  points[3 * index + 2],
];

/** @type {(sets: ArrayLike<number>[]) => [Vector, Vector]} Each set has three numbers a point. */
export function boundsOf(sets) {
  /** @type {[Vector, Vector]} */
  const [low, high] = [
    [Infinity, Infinity, Infinity],
    [-Infinity, -Infinity, -Infinity],
  ];
  for (const numbers of sets) {
    for (let index = 0; index < numbers.length; index++) {
      const axis = index % 3;
      low[axis] = Math.min(low[axis], numbers[index]);
      high[axis] = Math.max(high[axis], numbers[index]);
    }
  }
  return [low, high];
}
