// What is under the pointer: a face, or a corner near it that is in sight.

import { sectionPlane } from "./renderer.js";
import { add, cross, dot, length, pointOf, scale, subtract } from "./vector.js";

/** @import { Camera } from "./camera.js" */
/** @import { Piece, Scene } from "./renderer.js" */
/** @import { Vector } from "./vector.js" */

/**
 * @typedef {object} Hit
 * @property {number} part
 * @property {Vector} point
 * @property {Vector | null} normal None on the cut that the section makes.
 * @property {number} nearness
 */

/** In pixels. */
const SNAP = 12;
/** A point along a curved edge snaps only if it is so many pixels nearer than a true corner. */
const CORNER_PULL = 8;
/** Of the corners that are near enough, only so many are tried for being in sight. */
const MOST_TRIED = 8;

/** @type {(scene: Scene) => Piece[]} */
const visible = (scene) => scene.pieces.filter(({ part }) => !scene.hiddenParts.has(part));

/** @type {(plane: number[], point: Vector) => number} */
const heightOver = ([x, y, z, offset], point) => dot([x, y, z], point) - offset;

/** @type {(scene: Scene, camera: Camera, x: number, y: number) => Hit | null} The nearest. */
export function pick(scene, camera, x, y) {
  const hits = visible(scene).flatMap(
    (piece) => nearestIn(piece, scene, camera, camera.unproject(x, y)) ?? [],
  );
  return hits.sort((a, b) => b.nearness - a.nearness)[0] ?? null;
}

/** @type {(piece: Piece, scene: Scene, camera: Camera, through: Vector) => Hit | null} */
function nearestIn({ part, mesh: { points, triangles } }, scene, camera, through) {
  const { right, up, toEye } = camera.axes();
  const plane = sectionPlane(scene, camera);
  const [across, upward] = [right, up].map((axis) => coordinates(points, axis, dot(axis, through)));
  const turn = (/** @type {number} */ from, /** @type {number} */ to) =>
    across[from] * upward[to] - upward[from] * across[to];
  /** @type {Hit | null} */
  let best = null;
  for (let first = 0; first < triangles.length; first += 3) {
    const a = triangles[first],
      b = triangles[first + 1],
      c = triangles[first + 2];
    const u = turn(b, c),
      v = turn(c, a),
      w = turn(a, b);
    if (Math.min(u, v, w) < 0 === Math.max(u, v, w) > 0) continue;
    const corner = pointOf(points, a);
    const [toB, toC] = [b, c].map((other) => subtract(pointOf(points, other), corner));
    const point = add(corner, scale(add(scale(toB, v), scale(toC, w)), 1 / (u + v + w)));
    const nearness = dot(point, toEye);
    if (heightOver(plane, point) <= 0 && (!best || nearness > best.nearness)) {
      best = { part, point, normal: cross(toB, toC), nearness };
    }
  }
  if (!best?.normal || dot(best.normal, toEye) > 0 || !scene.section) return best;
  // The back of a face is seen only through the cut, which is in front of it.
  const rise = heightOver(plane, add(best.point, toEye)) - heightOver(plane, best.point);
  const point = add(best.point, scale(toEye, -heightOver(plane, best.point) / rise));
  point[scene.section.axis] = scene.section.at;
  return { part, point, normal: null, nearness: dot(point, toEye) };
}

/** @type {(points: Float32Array, axis: Vector, zero: number) => Float64Array} */
function coordinates(points, [x, y, z], zero) {
  const found = new Float64Array(points.length / 3);
  for (let index = 0; index < found.length; index++) {
    found[index] =
      points[3 * index] * x + points[3 * index + 1] * y + points[3 * index + 2] * z - zero;
  }
  return found;
}

/** @type {(scene: Scene, camera: Camera, x: number, y: number) => Vector | null} */
export function snap(scene, camera, x, y) {
  const project = camera.projection();
  const plane = sectionPlane(scene, camera);
  const { toEye } = camera.axes();
  const candidates = [];
  for (const { mesh } of visible(scene)) {
    /** @type {Map<number, number>} How many feature edges end at each point that is near. */
    const degrees = new Map();
    const distance = (/** @type {number} */ index) => {
      const pixel = project(pointOf(mesh.points, index));
      return Math.hypot(pixel[0] - x, pixel[1] - y);
    };
    for (const index of mesh.edges) {
      if (distance(index) <= SNAP) degrees.set(index, (degrees.get(index) ?? 0) + 1);
    }
    for (const [index, degree] of degrees) {
      const point = pointOf(mesh.points, index);
      const rank = distance(index) + (degree === 2 ? CORNER_PULL : 0) - 1e-6 * dot(point, toEye);
      if (heightOver(plane, point) <= 0) candidates.push({ point, rank });
    }
  }
  const isInSight = (/** @type {{ point: Vector }} */ { point }) => {
    const [pixelX, pixelY] = project(point);
    const hit = pick(scene, camera, pixelX, pixelY);
    return (
      !hit ||
      hit.nearness < dot(point, toEye) ||
      length(subtract(hit.point, point)) < 2 * camera.pitch
    );
  };
  candidates.sort((a, b) => a.rank - b.rank);
  return candidates.slice(0, MOST_TRIED).find(isInSight)?.point ?? null;
}
