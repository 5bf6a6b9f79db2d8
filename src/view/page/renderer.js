// Draws a scene: its parts, the section through them, their marks, a cutter, and the bed.

import { add, length, scale, subtract } from "./vector.js";

/** @import { Camera } from "./camera.js" */
/** @import { Graphics } from "./graphics.js" */
/** @import { Mesh } from "./server.js" */
/** @import { Vector } from "./vector.js" */

/** @typedef {{ part: number, colour: Vector, mesh: Mesh }} Piece */
/** @typedef {{ triangles: Float32Array, dots: Float32Array }} Spots */
/** @typedef {{ part: number, colour: Vector } & Spots} Marks */

/**
 * @typedef {object} Scene
 * @property {Piece[]} pieces
 * @property {[Vector, Vector]} bounds
 * @property {Set<number>} hiddenParts
 * @property {{ axis: number, at: number } | null} section
 * @property {Marks[] | null} marks If there are any to look for, the pieces are grey.
 * @property {Mesh | null} ghost
 * @property {Vector | null} bed
 * @property {boolean} isDark
 */

/** @type {Vector} */
const SOUND = [0.84, 0.84, 0.83];
const GHOST = [0.85, 0.25, 0.6];
const NO_SECTION = [0, 0, 0, 1];
/** Those of a square, in order round it. */
const CORNERS = [
  [-1, -1],
  [1, -1],
  [1, 1],
  [-1, 1],
];

/**
 * The normal and the offset of the plane in front of which all is cut away: the eye's side.
 * @type {(scene: Scene, camera: Camera) => number[]}
 */
export function sectionPlane({ section }, camera) {
  if (!section) return NO_SECTION;
  const side = camera.axes().toEye[section.axis] < -1e-9 ? -1 : 1;
  // A face that lies just in the plane would be speckled.
  const offset = side * section.at - 1e-5 * (1 + Math.abs(section.at));
  return [...[0, 1, 2].map((axis) => (axis === section.axis ? side : 0)), offset];
}

/** @type {(scene: Scene) => Piece[]} */
export const visiblePieces = ({ pieces, hiddenParts }) =>
  pieces.filter(({ part }) => !hiddenParts.has(part));

/** @type {(camera: Camera) => number} Millimetres between the grid's strong lines. */
export const gridStep = (camera) => Math.max(1, 10 ** Math.ceil(Math.log10(18 * camera.pitch)));

/** @type {(graphics: Graphics, scene: Scene, camera: Camera) => void} */
export function render(graphics, scene, camera) {
  const [low, high] = scene.bounds;
  const middle = scale(add(low, high), 0.5);
  const radius = Math.max(0.85 * length(subtract(high, low)), scene.bed ? length(scene.bed) : 0);
  const { right, up, toEye } = camera.axes();
  const { clientWidth, clientHeight } = camera.frame;
  const depth = length(subtract(middle, camera.target)) + 4 * radius;
  graphics.begin({
    target: camera.target,
    axes: [...right, ...up, ...toEye],
    reach: [(camera.pitch * clientWidth) / 2, (camera.pitch * clientHeight) / 2, depth],
    section: sectionPlane(scene, camera),
    pointSize: [7 * devicePixelRatio],
    depthless: [0],
  });
  const pieces = visiblePieces(scene);
  for (const piece of pieces) drawPiece(graphics, scene, piece);
  const plane = square(middle, radius, scene.section);
  for (const piece of pieces) drawCut(graphics, scene, piece, plane);
  graphics.gl.depthMask(false);
  drawBed(graphics, scene, [middle[0], middle[1], low[2]], radius, gridStep(camera));
  for (const marks of scene.marks ?? []) {
    if (!scene.hiddenParts.has(marks.part)) drawMarks(graphics, marks);
  }
  if (scene.ghost) drawGhost(graphics, scene.ghost);
  graphics.end();
}

/**
 * The corners of a square that lies across an axis.
 * @type {(middle: Vector, radius: number, across: Scene["section"]) => Float32Array}
 */
function square(middle, radius, across) {
  if (!across) return new Float32Array();
  const corners = CORNERS.flatMap(([u, v]) => {
    const corner = [...middle];
    corner[across.axis] = across.at;
    corner[(across.axis + 1) % 3] += u * radius;
    corner[(across.axis + 2) % 3] += v * radius;
    return corner;
  });
  return new Float32Array(corners);
}

/** @type {(graphics: Graphics, scene: Scene, piece: Piece) => void} */
function drawPiece(graphics, scene, { colour, mesh }) {
  const { gl } = graphics;
  const tone = scene.marks ? SOUND : colour;
  const isOutline = mesh.triangles.length === 0;
  gl.polygonOffset(1.5, 3);
  gl.enable(gl.CULL_FACE);
  graphics.draw("shaded", { colour: [...tone, 1] }, gl.TRIANGLES, mesh.points, mesh.triangles);
  gl.disable(gl.CULL_FACE);
  gl.polygonOffset(0, 0);
  const ink = isOutline && scene.isDark ? SOUND : scale(tone, 0.3);
  graphics.draw("plain", { colour: [...ink, 0.85] }, gl.LINES, mesh.points, mesh.edges);
}

/**
 * The plane is inside a piece wherever an odd number of its faces is left behind it.
 * @type {(graphics: Graphics, scene: Scene, piece: Piece, plane: Float32Array) => void}
 */
function drawCut(graphics, scene, { colour, mesh }, plane) {
  const { gl } = graphics;
  if (!scene.section) return;
  gl.enable(gl.STENCIL_TEST);
  gl.disable(gl.DEPTH_TEST);
  gl.stencilFunc(gl.ALWAYS, 0, 0xff);
  gl.stencilOp(gl.KEEP, gl.KEEP, gl.INVERT);
  graphics.draw("plain", { colour: [0, 0, 0, 0] }, gl.TRIANGLES, mesh.points, mesh.triangles);
  gl.enable(gl.DEPTH_TEST);
  gl.stencilFunc(gl.NOTEQUAL, 0, 0xff);
  gl.stencilOp(gl.ZERO, gl.ZERO, gl.ZERO);
  gl.polygonOffset(0, -4);
  const tone = scene.marks ? SOUND : colour;
  graphics.draw("hatched", { colour: [...tone, 1] }, gl.TRIANGLE_FAN, plane);
  gl.disable(gl.STENCIL_TEST);
}

/**
 * @param {Graphics} graphics
 * @param {Scene} scene
 * @param {Vector} middle
 * @param {number} radius
 * @param {number} step
 */
function drawBed(graphics, scene, middle, radius, step) {
  const { gl } = graphics;
  const [x, y, z] = middle;
  const ink = scene.isDark ? [0.8, 0.85, 0.9] : [0.2, 0.25, 0.3];
  const uniforms = { colour: [...ink, 1], field: [x, y, radius, step] };
  // Further back than the faces that lie on it.
  gl.polygonOffset(3, 12);
  graphics.draw("grid", uniforms, gl.TRIANGLE_FAN, square(middle, radius, { axis: 2, at: z }));
  if (!scene.bed) return;
  const [width, depth] = scale(scene.bed, 0.5);
  const corners = new Float32Array(CORNERS.flatMap(([u, v]) => [x + u * width, y + v * depth, z]));
  graphics.draw("plain", { colour: [...ink, 0.7], section: NO_SECTION }, gl.LINE_LOOP, corners);
}

/** @type {(graphics: Graphics, marks: Marks) => void} Those that are hidden show faintly. */
function drawMarks(graphics, { colour, triangles, dots }) {
  const { gl } = graphics;
  gl.polygonOffset(0, 0);
  gl.enable(gl.CULL_FACE);
  graphics.draw("shaded", { colour: [...colour, 1] }, gl.TRIANGLES, triangles);
  gl.disable(gl.CULL_FACE);
  gl.disable(gl.DEPTH_TEST);
  graphics.draw("plain", { colour: [...colour, 0.25] }, gl.TRIANGLES, triangles);
  graphics.draw("plain", { colour: [...colour, 1] }, gl.POINTS, dots);
  gl.enable(gl.DEPTH_TEST);
}

/** @type {(graphics: Graphics, mesh: Mesh) => void} */
function drawGhost(graphics, { points, triangles, edges }) {
  const { gl } = graphics;
  gl.disable(gl.DEPTH_TEST);
  // However far a cutter reaches, none of it is too deep to draw.
  const uniforms = (/** @type {number} */ cover) => ({
    colour: [...GHOST, cover],
    section: NO_SECTION,
    depthless: [1],
  });
  graphics.draw("plain", uniforms(0.14), gl.TRIANGLES, points, triangles);
  graphics.draw("plain", uniforms(0.8), gl.LINES, points, edges);
}
