// The control for one parameter. Values come and go as text, as `-D` takes them.

import { make } from "./dom.js";

/** @import { Parameter, Range } from "./server.js" */

/**
 * @typedef {object} Listener What a control tells of the user's doings.
 * @property {(text: string | null) => void} set With null, the value has been rubbed out.
 * @property {(text: string) => void} drag
 * @property {() => void} release
 */

/** @typedef {(parameter: Parameter, text: string) => void} Show */
/** @typedef {{ root: HTMLElement, show: Show }} Control */
/** @typedef {{ field: HTMLElement, slider?: HTMLElement, show: Show }} Inputs */

/** A slider of reals has at least so many steps, each a power of ten. */
const FEWEST_STEPS = 40;

/** @type {(parameter: Parameter, id: string, listener: Listener) => Control} */
export function makeControl(parameter, id, listener) {
  const { name, kind, choices, description } = parameter;
  const byKind = { int: numberInputs, real: numberInputs, bool: tickInputs, string: textInputs };
  const makeInputs = choices ? choiceInputs : byKind[kind];
  const { field, slider, show } = makeInputs(parameter, listener);
  const note = make("p", { id: `${id}-note`, className: "note" }, description);
  field.id = id;
  field.setAttribute("aria-describedby", note.id);
  slider?.setAttribute("aria-describedby", note.id);
  const label = make("label", { htmlFor: id }, name);
  return { root: make("div", { className: "control" }, label, field, note, slider ?? ""), show };
}

/** @type {(parameter: Parameter, text: string) => string} A string loses its quotes. */
const asTyped = ({ kind }, text) =>
  kind === "string" && text.startsWith('"') ? JSON.parse(text) : text;

/**
 * Gives what puts a text in the field, and leaves alone one that is being typed.
 * @type {(field: HTMLInputElement, onDone: () => void) => (text: string) => void}
 */
function followTyping(field, onDone) {
  let isTyping = false;
  field.addEventListener("input", () => (isTyping = true));
  field.addEventListener("blur", () => (isTyping = false));
  field.addEventListener("change", () => {
    isTyping = false;
    onDone();
  });
  return (text) => {
    if (!isTyping) field.value = text;
  };
}

/** @type {(number: number) => number} With no trace of binary fractions. */
const tidy = (number) => Number(number.toPrecision(12));

/**
 * A slider stops at whole steps, so that its values are round. Its ends may then lie outside the
 * range, and stand for the `least` and the `most` that are in it.
 * @param {Range} range
 * @param {boolean} isInt
 */
function trackFor({ low, high, inclusive }, isInt) {
  const power = Math.floor(Math.log10(Math.max(high - low, 1e-9) / FEWEST_STEPS));
  const step = isInt ? 1 : Number(`1e${power}`);
  const below = (/** @type {number} */ end) => tidy(Math.floor(tidy(end / step)) * step);
  const above = (/** @type {number} */ end) => tidy(Math.ceil(tidy(end / step)) * step);
  const least = isInt ? above(low) : low;
  let most = isInt ? below(high) : high;
  if (!inclusive) most = Math.max(least, tidy(above(high) - step));
  return { min: below(least), max: above(most), step, least, most };
}

/** @type {(parameter: Parameter, listener: Listener) => Inputs} */
function numberInputs({ name, kind, range }, listener) {
  const isInt = kind === "int";
  const field = make("input", { type: "number", step: isInt ? "1" : "any" });
  const offer = followTyping(field, () => listener.set(field.value || null));
  if (!range) return { field, show: (_, text) => offer(String(Number(text))) };

  let track = trackFor(range, isInt);
  const slider = make("input", { type: "range", ariaLabel: name });
  slider.addEventListener("input", () => {
    field.value = String(Math.min(track.most, Math.max(track.least, slider.valueAsNumber)));
    listener.drag(field.value);
  });
  slider.addEventListener("change", listener.release);
  /** @type {Show} */
  const show = (parameter, text) => {
    offer(String(Number(text)));
    track = trackFor(parameter.range ?? range, isInt);
    const { min, max, step, least, most } = track;
    const value = Number(text);
    // An end of the range that is between two steps would be rounded to the inner one.
    const place = value <= least ? min : value >= most ? max : value;
    Object.assign(slider, { min, max, step, value: place, ariaValueText: String(value) });
  };
  return { field, slider, show };
}

/** @type {(parameter: Parameter, listener: Listener) => Inputs} */
function tickInputs(_, listener) {
  const field = make("input", { type: "checkbox" });
  field.addEventListener("change", () => listener.set(String(field.checked)));
  return { field, show: (_, text) => (field.checked = text === "true") };
}

/** @type {(parameter: Parameter, listener: Listener) => Inputs} */
function textInputs(parameter, listener) {
  const field = make("input", { type: "text", spellcheck: false });
  const offer = followTyping(field, () => listener.set(JSON.stringify(field.value)));
  return { field, show: (_, text) => offer(asTyped(parameter, text)) };
}

/** @type {(parameter: Parameter, listener: Listener) => Inputs} */
function choiceInputs(parameter, listener) {
  const field = make("select");
  for (const value of parameter.choices ?? []) {
    field.append(make("option", { value }, asTyped(parameter, value)));
  }
  field.addEventListener("change", () => listener.set(field.value));
  return { field, show: (_, text) => (field.value = text) };
}
