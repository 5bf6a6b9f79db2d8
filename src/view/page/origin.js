// The line that made a face, and the cutter that left it.

import { byId, find, make, placeCircle } from "./dom.js";
import { pick } from "./picking.js";
import { ask, unpackMesh } from "./server.js";

/** @import { Mesh, PackedMesh, Packet } from "./server.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Vector } from "./vector.js" */

/** @typedef {{ place?: string, source?: string[], cutter?: PackedMesh | null }} Found */

export class Origin {
  /** @type {Mesh | null} */
  #cutter = null;
  /** @type {Vector | null} The point that was clicked. */
  #point = null;
  /** Counts clicks and closings, so that a late answer is not shown. */
  #turn = 0;
  #ghost = find("ghost", HTMLInputElement);

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    stage.overlays.push(() => {
      const pixel = this.#point && stage.camera.projection()(this.#point);
      placeCircle(find("origin-point", SVGCircleElement), pixel);
    });
    this.#ghost.addEventListener("change", () => this.#showGhost());
    byId("origin-close").addEventListener("click", () => {
      this.clear();
      stage.canvas.focus();
    });
  }

  clear() {
    this.#turn++;
    this.#cutter = null;
    this.#point = null;
    byId("origin").hidden = true;
    this.#showGhost();
  }

  /** @type {(x: number, y: number) => Promise<void>} */
  async click(x, y) {
    const hit = pick(this.stage.scene, this.stage.camera, x, y);
    if (!hit?.normal) return this.clear();
    const turn = ++this.#turn;
    /** @type {Packet<Found>} */
    const { header, data } = await ask("origin", hit);
    if (turn !== this.#turn) return;
    const excuse = header.errors?.[0] ?? "Try the middle of a larger face.";
    const [before, call, after] = header.source ?? [excuse, "", ""];
    this.#point = hit.point;
    byId("origin-place").textContent = header.place ?? "No line was found";
    byId("origin-source").replaceChildren(before, make("mark", {}, call), after);
    byId("ghost-choice").hidden = !header.cutter;
    byId("origin").hidden = false;
    this.#cutter = header.cutter ? unpackMesh(data, header.cutter) : null;
    this.#showGhost();
  }

  #showGhost() {
    this.stage.scene.ghost = this.#ghost.checked ? this.#cutter : null;
    this.stage.redraw();
  }
}
