// The menu of frames, and the list of parts.

import { byId, fill, find, make } from "./dom.js";
import { sizeOf } from "./facts.js";
import { PLAIN } from "./stage.js";
import { boundsOf } from "./vector.js";

/** @import { Model, Packet, Part } from "./server.js" */
/** @import { Stage } from "./stage.js" */

export class Contents {
  /** @type {number | null} From 1. With none, the last is shown however many there come to be. */
  frame = null;
  /** @type {Set<string | null>} By name, so that a part stays hidden when others come and go. */
  #hidden = new Set();
  /** @type {Part[]} */
  #parts = [];
  #menu = find("frames", HTMLSelectElement);

  /**
   * @param {Stage} stage
   * @param {() => void} onFrame
   */
  constructor(stage, onFrame) {
    this.stage = stage;
    this.#menu.addEventListener("change", () => {
      const number = this.#menu.selectedIndex + 1;
      this.frame = number < this.#menu.length ? number : null;
      onFrame();
    });
  }

  /** @param {Packet<Model>["header"]} model The stage has it already, unless it has errors. */
  show({ frames, frame = 1, parts, errors }) {
    if (frames) {
      const names = frames.map((name, index) => name ?? String(index + 1));
      fill(this.#menu, names, () => names.map((name) => make("option", {}, name)));
      this.#menu.selectedIndex = frame - 1;
    }
    if (parts && !errors) this.#showParts(parts);
    byId("frame-choice").hidden = this.#menu.length < 2;
    byId("contents").hidden = this.#menu.length < 2 && !byId("parts").hasChildNodes();
  }

  /** @param {Part[]} parts A model that exports none is one part, with no name. */
  #showParts(parts) {
    this.#parts = parts;
    const rows = parts.flatMap(({ name, pieces }) =>
      name === null ? [] : [{ name, colour: pieces[0]?.colour ?? PLAIN }],
    );
    fill(byId("parts"), rows, () => rows.map(({ name, colour }) => this.#makeRow(name, colour)));
    for (const [number, size] of byId("parts").querySelectorAll("small").entries()) {
      size.textContent = rows.length > 1 ? this.#sizeOfPart(number) : "";
    }
    this.#hide();
  }

  /** @param {number} number */
  #sizeOfPart(number) {
    const pieces = this.stage.scene.pieces.filter(({ part }) => part === number);
    const bounds = boundsOf(pieces.map(({ mesh }) => mesh.points));
    const axes = this.#parts[number].isOutline ? 2 : 3;
    return sizeOf(bounds.map((corner) => corner.slice(0, axes)));
  }

  /** @type {(name: string, colour: number[]) => HTMLElement} */
  #makeRow(name, colour) {
    const box = make("input", { type: "checkbox", checked: !this.#hidden.has(name) });
    box.addEventListener("change", () => {
      if (box.checked) this.#hidden.delete(name);
      else this.#hidden.add(name);
      this.#hide();
    });
    const swatch = make("span", { className: "swatch" });
    swatch.style.background = `rgb(${colour.join(" ")})`;
    const label = make("label", { className: "tick" }, box, swatch, name);
    return make("div", { className: "part" }, label, make("small"));
  }

  #hide() {
    const numbers = [...this.#parts.keys()];
    const hidden = numbers.filter((number) => this.#hidden.has(this.#parts[number].name));
    this.stage.scene.hiddenParts = new Set(hidden);
    this.stage.redraw();
  }
}
