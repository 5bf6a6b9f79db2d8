// Errors, warnings, printed lines and measures, and the lists of parts and frames.

import { byId, figure, fill, find, make } from "./dom.js";
import { PLAIN } from "./stage.js";

/** @import { Model, Packet } from "./server.js" */
/** @import { Stage } from "./stage.js" */

/** The lines of a report that show the source. They must not wrap, or the caret would miss. */
const SOURCE = /^( *╭─.*\n(?:.*\n)*? *╰─+$)/m;

/** @param {string} text An error or a warning, as a terminal shows it. */
function report(text) {
  const [message, source = "", ...rest] = text.split(SOURCE);
  return make(
    "div",
    { className: "report" },
    make("p", { className: "message" }, message.trim()),
    make("pre", {}, source),
    make("p", {}, rest.join("").trim()),
  );
}

/** @type {(id: string, texts: string[]) => void} */
function showReports(id, texts) {
  fill(byId(id), texts, () => texts.map(report));
  byId(id).hidden = texts.length === 0;
}

/** @param {string[]} errors With any, the model behind them is the last good one. */
export function showErrors(errors) {
  showReports("errors", errors);
  for (const id of ["canvas", "facts"]) byId(id).classList.toggle("stale", errors.length > 0);
}

/** @param {Packet<Model>["header"]} model */
export function showMessages({ warnings = [], output = [], earlierLines }) {
  showReports("warnings", warnings);
  const lines = earlierLines ? [`(${earlierLines} earlier lines are left out)`, ...output] : output;
  fill(byId("output"), lines, () => [lines.join("\n")]);
  byId("output").hidden = lines.length === 0;
  const count = `${warnings.length} ${warnings.length === 1 ? "warning" : "warnings"}`;
  const kinds = [warnings.length > 0 && count, lines.length > 0 && "Printed lines"];
  byId("messages-count").textContent = kinds.filter(Boolean).join(" · ");
  byId("messages").hidden = warnings.length + lines.length === 0;
}

/** @type {(bounds: number[][]) => string} */
const sizeOf = ([low, high]) =>
  `${low.map((start, axis) => figure(high[axis] - start)).join(" × ")} mm`;

/** @param {Model} model */
export function showFacts({ solid, drawing }) {
  const facts = [];
  if (solid) {
    facts.push(["Size", sizeOf(solid.bounds)], ["Volume", `${figure(solid.volume)} mm³`]);
    facts.push(
      ["Bodies", String(solid.bodies)],
      ["Weight", `${figure(solid.grams)} g of solid PLA`],
    );
  }
  if (drawing)
    facts.push(["Outline", sizeOf(drawing.bounds)], ["Its area", `${figure(drawing.area)} mm²`]);
  byId("facts").replaceChildren(
    ...facts.flatMap(([name, value]) => [make("dt", {}, name), make("dd", {}, value)]),
  );
}

export class Contents {
  /** @type {number | null} From 1. With none, the last is shown however many there come to be. */
  frame = null;
  /** @type {Set<string>} By name, so that a part stays hidden when others come and go. */
  #hidden = new Set();
  /** @type {(string | null)[]} */
  #names = [];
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

  /** @param {Packet<Model>["header"]} model */
  show({ frames, frame = 1, parts, errors }) {
    if (frames) {
      fill(this.#menu, frames, () =>
        frames.map((name, index) => make("option", {}, name ?? String(index + 1))),
      );
      this.#menu.selectedIndex = frame - 1;
    }
    if (parts && !errors) {
      this.#names = parts.map(({ name }) => name);
      const named = parts.flatMap(({ name, pieces }) =>
        name === null ? [] : [{ name, colour: pieces[0]?.colour ?? PLAIN }],
      );
      fill(byId("parts"), named, () => named.map(({ name, colour }) => this.#tick(name, colour)));
      this.#hide();
    }
    byId("frame-choice").hidden = this.#menu.length < 2;
    byId("contents").hidden = this.#menu.length < 2 && !byId("parts").hasChildNodes();
  }

  /** @type {(name: string, colour: number[]) => HTMLElement} */
  #tick(name, colour) {
    const box = make("input", { type: "checkbox", checked: !this.#hidden.has(name) });
    box.addEventListener("change", () => {
      if (box.checked) this.#hidden.delete(name);
      else this.#hidden.add(name);
      this.#hide();
    });
    const swatch = make("span", { className: "swatch" });
    swatch.style.background = `rgb(${colour.join(" ")})`;
    return make("label", { className: "tick" }, box, swatch, name);
  }

  #hide() {
    const numbers = this.#names.flatMap((name, part) =>
      name !== null && this.#hidden.has(name) ? [part] : [],
    );
    this.stage.scene.hiddenParts = new Set(numbers);
    this.stage.redraw();
  }
}
