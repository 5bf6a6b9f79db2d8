// The line that made a face, and the cutter that left it.

import { byId, find, make } from "./dom.js";
import { pick } from "./picking.js";
import { ask, unpackMesh } from "./server.js";

/** @import { Mesh, PackedMesh, Packet } from "./server.js" */
/** @import { Stage } from "./stage.js" */

/** @typedef {{ place?: string, source?: string[], cutter?: PackedMesh | null }} Found */

export class Origin {
  /** @type {Mesh | null} */
  #cutter = null;
  /** Counts clicks and closings, so that a late answer is not shown. */
  #turn = 0;
  #ghost = find("ghost", HTMLInputElement);

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.#ghost.addEventListener("change", () => this.#showGhost());
    byId("origin-close").addEventListener("click", () => {
      this.clear();
      stage.canvas.focus();
    });
  }

  clear() {
    this.#turn++;
    this.#cutter = null;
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
    const [before, call, after] = header.source ?? [
      header.errors?.[0] ?? "Try the middle of a larger face.",
      "",
      "",
    ];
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
