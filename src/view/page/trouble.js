// The marks on thin walls and overhangs.

import { byId, figure, find } from "./dom.js";
import { ask, floats, identity } from "./server.js";

/** @import { Marks } from "./renderer.js" */
/** @import { Packet, Stretch } from "./server.js" */
/** @import { Stage } from "./stage.js" */
/** @import { Vector } from "./vector.js" */

/** @typedef {{ part: number, thin: Stretch, necks: Stretch, steep: Stretch }} PartTrouble */
/** @typedef {{ minWall?: number, maxOverhang?: number, parts?: PartTrouble[] }} Trouble */

/** @type {Vector} */
const THIN = [0.92, 0.27, 0.16];
/** @type {Vector} */
const STEEP = [0.12, 0.47, 0.96];

export class TroubleMarks {
  #thin = find("thin", HTMLInputElement);
  #steep = find("steep", HTMLInputElement);
  /** @type {{ model: number, packet: Packet<Trouble> } | null} */
  #found = null;
  #isAsking = false;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.#thin.addEventListener("change", () => this.update());
    this.#steep.addEventListener("change", () => this.update());
  }

  /** The search cannot be stopped, so only one is asked for at a time. */
  async update() {
    const model = identity.shown;
    const isWanted = this.#thin.checked || this.#steep.checked;
    const packet = this.#found?.model === model ? this.#found.packet : undefined;
    this.stage.scene.marks = isWanted ? this.#marks(packet) : null;
    this.#label(packet?.header);
    this.stage.redraw();
    if (!isWanted || packet || this.#isAsking) return;
    this.#isAsking = true;
    this.#found = { model, packet: await ask("trouble", {}) };
    this.#isAsking = false;
    this.update();
  }

  /** @type {(packet: Packet<Trouble> | undefined) => Marks[]} */
  #marks(packet) {
    if (!packet) return [];
    const { header, data } = packet;
    /** @type {Marks[]} */
    const marks = [];
    for (const { part, thin, necks, steep } of header.parts ?? []) {
      const noDots = new Float32Array();
      if (this.#steep.checked) {
        marks.push({ part, colour: STEEP, triangles: floats(data, steep), dots: noDots });
      }
      if (this.#thin.checked) {
        const dots = floats(data, necks);
        marks.push({ part, colour: THIN, triangles: floats(data, thin), dots });
      }
    }
    return marks;
  }

  /** @param {Trouble | undefined} found */
  #label(found) {
    const { minWall, maxOverhang } = found ?? {};
    const walls = minWall === undefined ? "Thin walls" : `Walls under ${figure(minWall)} mm`;
    const slopes =
      maxOverhang === undefined ? "Overhangs" : `Overhangs past ${figure(maxOverhang)}°`;
    const ofWalls = verdict(found, ({ thin, necks }) => thin[1] + necks[1] > 0);
    const ofSlopes = verdict(found, ({ steep }) => steep[1] > 0);
    byId("thin-text").textContent = walls + (this.#thin.checked ? ofWalls : "");
    byId("steep-text").textContent = slopes + (this.#steep.checked ? ofSlopes : "");
  }
}

/**
 * What to say if there are no marks to speak for themselves.
 * @type {(found: Trouble | undefined, hasAny: (part: PartTrouble) => boolean) => string}
 */
function verdict(found, hasAny) {
  if (!found) return ": looking…";
  if (!found.parts) return ": not known";
  return found.parts.some(hasAny) ? "" : ": none";
}
