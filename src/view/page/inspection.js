// The section plane, and the marks on thin walls and overhangs.

import { byId, figure, find } from "./dom.js";
import { ask, floats, identity } from "./server.js";

/** @import { Marks } from "./renderer.js" */
/** @import { Packet, Stretch } from "./server.js" */
/** @import { Stage } from "./stage.js" */

/** @typedef {{ part: number, thin: Stretch, necks: Stretch, steep: Stretch }} PartTrouble */
/** @typedef {{ minWall?: number, maxOverhang?: number, parts?: PartTrouble[] }} Trouble */

export class Section {
  #axis = find("section-axis", HTMLSelectElement);
  #slider = find("section-at", HTMLInputElement);

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    this.#axis.addEventListener("change", () => this.update(true));
    this.#slider.addEventListener("input", () => this.update(false));
  }

  /** @param {boolean} centres Whether it goes to the middle, or stays where it is if it can. */
  update(centres) {
    const { scene } = this.stage;
    const isOn = this.#axis.value !== "";
    const axis = Number(this.#axis.value);
    const [low, high] = scene.bounds.map((corner) => corner[axis]);
    const wanted = centres ? (low + high) / 2 : this.#slider.valueAsNumber;
    const step = 10 ** Math.floor(Math.log10(Math.max(high - low, 1e-3) / 100));
    const [min, max] = [Math.floor(low / step), Math.ceil(high / step)].map((steps) =>
      (steps * step).toPrecision(10),
    );
    Object.assign(this.#slider, { min, max, step: String(step), value: String(wanted) });
    scene.section = isOn ? { axis, at: this.#slider.valueAsNumber } : null;
    byId("section-place").hidden = !isOn;
    byId("section-text").textContent = `${"XYZ"[axis]} = ${figure(this.#slider.valueAsNumber)} mm`;
    this.stage.redraw();
  }
}

export class TroubleMarks {
  #thin = find("thin", HTMLInputElement);
  #steep = find("steep", HTMLInputElement);
  /** @type {{ of: number, packet: Packet<Trouble> } | null} With the model that it is of. */
  #found = null;
  #isAsking = false;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    for (const tick of [this.#thin, this.#steep])
      tick.addEventListener("change", () => this.update());
  }

  /** The search cannot be stopped, so only one is asked for at a time. */
  async update() {
    const of = identity.shown;
    const isWanted = this.#thin.checked || this.#steep.checked;
    const packet = this.#found?.of === of ? this.#found.packet : null;
    this.stage.scene.marks = isWanted ? (packet ? this.#marks(packet) : []) : null;
    this.#label(packet?.header);
    this.stage.redraw();
    if (!isWanted || packet || this.#isAsking) return;
    this.#isAsking = true;
    this.#found = { of, packet: await ask("trouble", {}) };
    this.#isAsking = false;
    this.update();
  }

  /** @type {(packet: Packet<Trouble>) => Marks[]} */
  #marks({ header, data }) {
    /** @type {Marks[]} */
    const marks = [];
    for (const { part, thin, necks, steep } of header.parts ?? []) {
      if (this.#steep.checked) {
        marks.push({
          part,
          colour: [0.12, 0.47, 0.96],
          triangles: floats(data, steep),
          dots: new Float32Array(),
        });
      }
      if (this.#thin.checked) {
        marks.push({
          part,
          colour: [0.92, 0.27, 0.16],
          triangles: floats(data, thin),
          dots: floats(data, necks),
        });
      }
    }
    return marks;
  }

  /** @param {Packet<Trouble>["header"] | undefined} found */
  #label(found) {
    /** @type {(tick: HTMLInputElement, count: (part: PartTrouble) => number) => string} */
    const verdict = (tick, count) => {
      if (!tick.checked) return "";
      if (!found?.parts) return found ? ": not known" : ": looking…";
      return found.parts.some(count) ? "" : ": none";
    };
    const walls =
      found?.minWall === undefined ? "Thin walls" : `Walls under ${figure(found.minWall)} mm`;
    const slopes =
      found?.maxOverhang === undefined
        ? "Overhangs"
        : `Overhangs past ${figure(found.maxOverhang)}°`;
    byId("thin-text").textContent =
      walls + verdict(this.#thin, ({ thin, necks }) => thin[1] + necks[1]);
    byId("steep-text").textContent = slopes + verdict(this.#steep, ({ steep }) => steep[1]);
  }
}
