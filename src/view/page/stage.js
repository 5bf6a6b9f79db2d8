// The canvas, with the scene on it and the camera that looks at that.

import { Camera, VIEWS } from "./camera.js";
import { byId, find } from "./dom.js";
import { Graphics } from "./graphics.js";
import { gridStep, render } from "./renderer.js";
import { unpackMesh } from "./server.js";
import { boundsOf, scale } from "./vector.js";

/** @import { Scene } from "./renderer.js" */
/** @import { Model, Packet } from "./server.js" */
/** @import { Vector } from "./vector.js" */

/** @type {Vector} The colour of what the script gave none. */
export const PLAIN = [226, 178, 92];

export class Stage {
  canvas = find("canvas", HTMLCanvasElement);
  camera = new Camera(this.canvas);
  /** @type {Scene} */
  scene = {
    pieces: [],
    bounds: [
      [-40, -40, 0],
      [40, 40, 0],
    ],
    hiddenParts: new Set(),
    section: null,
    marks: null,
    ghost: null,
    bed: null,
    isDark: false,
  };
  /** @type {(() => void)[]} These draw what lies over the canvas, and moves with the picture. */
  overlays = [];
  /** @type {Graphics | null} */
  #graphics = null;
  #isDue = false;

  constructor() {
    this.#connect();
    this.canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    this.canvas.addEventListener("webglcontextrestored", () => this.#connect());
    new ResizeObserver(() => this.#draw()).observe(this.canvas);
  }

  get canDraw() {
    return this.#graphics !== null;
  }

  #connect() {
    const gl = this.canvas.getContext("webgl2", { stencil: true });
    this.#graphics = gl && new Graphics(gl);
    this.redraw();
  }

  /** @param {Packet<Model>} packet One with no error. Only the first moves the camera. */
  show({ header, data }) {
    const isFirst = this.scene.pieces.length === 0;
    this.scene.pieces = (header.parts ?? []).flatMap(({ pieces }, part) =>
      pieces.map(({ colour, mesh }) => ({
        part,
        colour: scale(colour ?? PLAIN, 1 / 255),
        mesh: unpackMesh(data, mesh),
      })),
    );
    const flat = header.drawing?.bounds.map(([x, y]) => [x, y, 0]) ?? [];
    this.scene.bounds = boundsOf([...(header.solid?.bounds ?? []), ...flat]);
    this.scene.bed = header.bed ?? null;
    if (isFirst) this.look(header.solid ? "iso" : "top");
    this.redraw();
  }

  /** @param {string} view One of `VIEWS`. */
  look(view) {
    [this.camera.round, this.camera.above] = VIEWS[view];
    this.fit();
  }

  fit() {
    this.camera.fit(this.scene.bounds);
    this.redraw();
  }

  redraw() {
    if (!this.#isDue) requestAnimationFrame(() => this.#draw());
    this.#isDue = true;
  }

  #draw() {
    const { canvas } = this;
    this.#isDue = false;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) =>
      Math.round(side * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height) {
      Object.assign(canvas, { width, height });
    }
    if (this.#graphics) render(this.#graphics, this.scene, this.camera);
    byId("grid").textContent = `Grid ${gridStep(this.camera)} mm`;
    for (const draw of this.overlays) draw();
  }
}
