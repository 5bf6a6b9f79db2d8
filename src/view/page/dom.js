// Finding and making elements. A script's text only ever goes in as text, never as markup.

/**
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function find(id, type) {
  const element = document.getElementById(id);
  if (!(element instanceof type)) throw new Error(`the page has no ${id}`);
  return element;
}

/** @type {(id: string) => HTMLElement} */
export const byId = (id) => find(id, HTMLElement);

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Partial<HTMLElementTagNameMap[Tag]>} properties
 * @param {(Node | string)[]} children
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  element.append(...children);
  return element;
}

/** @type {WeakMap<Element, string>} */
const madeFrom = new WeakMap();

/**
 * Fills an element anew only if `source` has changed, so that it keeps its focus and its scrolling.
 * @param {Element} element
 * @param {unknown} source
 * @param {() => (Node | string)[]} children
 */
export function fill(element, source, children) {
  const key = JSON.stringify(source);
  if (madeFrom.get(element) !== key) element.replaceChildren(...children());
  madeFrom.set(element, key);
}

/**
 * Gives a shape of an SVG picture its coordinates. With none, it is hidden.
 * @type {(shape: Element, numbers: Record<string, number> | null | undefined) => void}
 */
export function place(shape, numbers) {
  shape.toggleAttribute("hidden", !numbers);
  for (const [name, number] of Object.entries(numbers ?? {})) {
    shape.setAttribute(name, String(number));
  }
}

/** @type {(circle: Element, centre: number[] | null | undefined) => void} */
export const placeCircle = (circle, centre) =>
  place(circle, centre && { cx: centre[0], cy: centre[1] });

/**
 * A measure to two decimals, or to three figures if it is small, as burin's messages give it.
 * @param {number} number
 */
export function figure(number) {
  const isSmall = Math.abs(number) < 1 && Math.abs(number) > 1e-5;
  return String(Number(isSmall ? number.toPrecision(3) : number.toFixed(2)));
}
