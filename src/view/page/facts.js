// The measures of the whole model.

import { byId, figure, make } from "./dom.js";

/** @import { Model } from "./server.js" */

/** @type {(bounds: number[][]) => string} */
export const sizeOf = ([low, high]) =>
  `${low.map((start, axis) => figure(high[axis] - start)).join(" × ")} mm`;

/** @param {Model} model */
export function showFacts({ solid, drawing }) {
  const facts = [];
  if (solid) {
    facts.push(["Size", sizeOf(solid.bounds)]);
    facts.push(["Volume", `${figure(solid.volume)} mm³`]);
    facts.push(["Bodies", String(solid.bodies)]);
    facts.push(["Weight", `${figure(solid.grams)} g of solid PLA`]);
  }
  if (drawing) {
    facts.push(["Outline", sizeOf(drawing.bounds)]);
    facts.push(["Its area", `${figure(drawing.area)} mm²`]);
  }
  const rows = facts.flatMap(([name, value]) => [make("dt", {}, name), make("dd", {}, value)]);
  byId("facts").replaceChildren(...rows);
}
