// What is under the pointer: a face, or a corner near it that is in sight.

import { sectionPlane, visiblePieces } from "./renderer.js";
import { add, cross, dot, length, pointOf, scale, subtract } from "./vector.js";

/** @import { Camera } from "./camera.js" */
/** @import { Piece, Scene } from "./renderer.js" */
/** @import { Mesh } from "./server.js" */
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

/** @type {(plane: number[], point: Vector) => number} */
const heightOver = ([x, y, z, offset], point) => dot([x, y, z], point) - offset;

/** @type {(scene: Scene, camera: Camera, x: number, y: number) => Hit | null} The nearest. */
export function pick(scene, camera, x, y) {
  const hits = visiblePieces(scene).flatMap(
    (piece) => nearestIn(piece, scene, camera, camera.unproject(x, y)) ?? [],
  );
  return hits.sort((a, b) => b.nearness - a.nearness)[0] ?? null;
}

/**
 * The nearest of a piece on the line of sight that goes `through` a point.
 * @type {(piece: Piece, scene: Scene, camera: Camera, through: Vector) => Hit | null}
 */
function nearestIn({ part, mesh }, scene, camera, through) {
  const { toEye } = camera.axes();
  const plane = sectionPlane(scene, camera);
  const all = crossings(mesh, camera, through);
  const kept = all.filter(({ point }) => heightOver(plane, point) <= 0);
  const nearest = kept.sort((a, b) => dot(b.point, toEye) - dot(a.point, toEye))[0];
  if (!nearest) return null;
  if (!scene.section || dot(nearest.normal, toEye) > 0) {
    return { part, ...nearest, nearness: dot(nearest.point, toEye) };
  }
  // The back of a face is seen only through the cut, which is in front of it.
  const depth = -heightOver(plane, nearest.point);
  const rise = heightOver(plane, add(nearest.point, toEye)) + depth;
  const point = add(nearest.point, scale(toEye, depth / rise));
  point[scene.section.axis] = scene.section.at;
  return { part, point, normal: null, nearness: dot(point, toEye) };
}

/**
 * Where that line meets the mesh's triangles.
 * @type {(mesh: Mesh, camera: Camera, through: Vector) => { point: Vector, normal: Vector }[]}
 */
function crossings({ points, triangles }, camera, through) {
  const { right, up } = camera.axes();
  const across = coordinates(points, right, dot(right, through));
  const upward = coordinates(points, up, dot(up, through));
  /** @type {(from: number, to: number) => number} Twice what a side sweeps round the line. */
  const area = (from, to) => across[from] * upward[to] - upward[from] * across[to];
  const found = [];
  for (let first = 0; first < triangles.length; first += 3) {
    const a = triangles[first];
    const b = triangles[first + 1];
    const c = triangles[first + 2];
    const weightA = area(b, c);
    const weightB = area(c, a);
    const weightC = area(a, b);
    const hasNegative = Math.min(weightA, weightB, weightC) < 0;
    const hasPositive = Math.max(weightA, weightB, weightC) > 0;
    // With both the line passes it by, and with neither it is seen edge on.
    if (hasNegative === hasPositive) continue;
    const corner = pointOf(points, a);
    const toB = subtract(pointOf(points, b), corner);
    const toC = subtract(pointOf(points, c), corner);
    const weighted = add(scale(toB, weightB), scale(toC, weightC));
    const point = add(corner, scale(weighted, 1 / (weightA + weightB + weightC)));
    found.push({ point, normal: cross(toB, toC) });
  }
  return found;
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
  for (const { mesh } of visiblePieces(scene)) {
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
