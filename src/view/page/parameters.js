// A control for each parameter. The page holds the values that the user has changed.

import { byId, fill, make } from "./dom.js";

/** @import { Builds } from "./builds.js" */
/** @import { Parameter } from "./server.js" */

/** @typedef {{ root: HTMLElement, show: (parameter: Parameter, text: string) => void }} Control */
/** @typedef {(text: string, isDragging: boolean) => void} OnChange */
/** @typedef {{ inputs: HTMLElement[], show: Control["show"] }} Inputs */

export class Form {
  /** @type {Map<string, string>} Each as `-D` takes it. */
  values = new Map();
  /** @type {Parameter[]} As the last run that got so far found them. */
  parameters = [];
  /** @type {Map<string, Control>} */
  #controls = new Map();

  /** @param {Builds} builds */
  constructor(builds) {
    this.builds = builds;
    byId("reset").addEventListener("click", () => this.replace({}));
  }

  /** @param {Record<string, string>} values */
  replace(values) {
    this.values = new Map(Object.entries(values));
    this.builds.send();
  }

  /** @param {Parameter[]} parameters */
  show(parameters) {
    this.parameters = parameters;
    const shown = parameters.filter(({ hidden }) => !hidden);
    // Ranges and values are changed in place, so that a slider can be dragged on through a rebuild.
    const shape = shown.map((each) => [
      each.name,
      each.kind,
      each.group,
      each.description,
      each.choices,
      !each.range,
    ]);
    fill(byId("parameters"), shape, () => this.#groups(shown));
    for (const parameter of shown) {
      const control = this.#controls.get(parameter.name);
      const own = this.builds.isBehind ? this.values.get(parameter.name) : undefined;
      control?.show(parameter, own ?? parameter.define);
      control?.root.classList.toggle("changed", !parameter.isDefault);
    }
    byId("form").hidden = shown.length === 0 && this.values.size === 0;
  }

  /** @param {Parameter[]} parameters */
  #groups(parameters) {
    /** @type {Map<string | null, HTMLElement>} */
    const groups = new Map();
    for (const [index, parameter] of parameters.entries()) {
      const { name, group } = parameter;
      const control = makeControl(parameter, `parameter-${index}`, (text, isDragging) => {
        this.values.set(name, text);
        if (isDragging) this.builds.follow();
        else this.builds.send();
      });
      this.#controls.set(name, control);
      if (!groups.has(group))
        groups.set(
          group,
          group === null ? make("div") : make("fieldset", {}, make("legend", {}, group)),
        );
      groups.get(group)?.append(control.root);
    }
    return [...groups.values()];
  }
}

/** @type {(parameter: Parameter, id: string, onChange: OnChange) => Control} */
function makeControl(parameter, id, onChange) {
  const { name, kind, choices, description } = parameter;
  const byKind = { int: number, real: number, bool: tick, string: text, other: text };
  const { inputs, show } = (choices ? choice : byKind[kind])(parameter, onChange);
  const note = make(
    "p",
    { id: `${id}-note`, className: "note", hidden: !description },
    description,
  );
  inputs[0].id = id;
  for (const input of inputs) input.setAttribute("aria-describedby", note.id);
  const label = make("label", { htmlFor: id }, name);
  return {
    root: make("div", { className: "control" }, label, inputs[0], note, ...inputs.slice(1)),
    show,
  };
}

/** @type {(parameter: Parameter, text: string) => string} A string loses its quotes. */
const asTyped = ({ kind }, text) =>
  kind === "string" && text.startsWith('"') ? JSON.parse(text) : text;

/** @type {(field: HTMLInputElement, text: string) => void} What is being typed is left alone. */
function offer(field, text) {
  if (!("isEdited" in field.dataset)) field.value = text;
}

/** @type {(field: HTMLInputElement, onDone: () => void) => void} */
function onEdit(field, onDone) {
  field.addEventListener("input", () => (field.dataset.isEdited = ""));
  field.addEventListener("blur", () => delete field.dataset.isEdited);
  field.addEventListener("change", () => {
    delete field.dataset.isEdited;
    onDone();
  });
}

/** @type {(parameter: Parameter, onChange: OnChange) => Inputs} */
function number({ name, kind, range }, onChange) {
  const field = make("input", { type: "number", step: kind === "int" ? "1" : "any" });
  const slider = make("input", { type: "range", ariaLabel: name });
  onEdit(field, () => onChange(field.value, false));
  slider.addEventListener("input", () => onChange((field.value = slider.value), true));
  slider.addEventListener("change", () => onChange(slider.value, false));
  /** @type {Control["show"]} */
  const show = ({ range }, text) => {
    offer(field, String(Number(text)));
    if (!range) return;
    const fine = 10 ** Math.floor(Math.log10(Math.max(range.high - range.low, 1e-9) / 40));
    const step = kind === "int" ? 1 : Number(fine.toPrecision(1));
    const max = range.inclusive ? range.high : range.high - step;
    Object.assign(slider, { min: range.low, max: max.toPrecision(12), step, value: text });
  };
  return { inputs: range ? [field, slider] : [field], show };
}

/** @type {(parameter: Parameter, onChange: OnChange) => Inputs} */
function tick(_, onChange) {
  const box = make("input", { type: "checkbox" });
  box.addEventListener("change", () => onChange(String(box.checked), false));
  return { inputs: [box], show: (_, text) => (box.checked = text === "true") };
}

/** @type {(parameter: Parameter, onChange: OnChange) => Inputs} */
function text(parameter, onChange) {
  const field = make("input", { type: "text", spellcheck: false });
  onEdit(field, () =>
    onChange(parameter.kind === "string" ? JSON.stringify(field.value) : field.value, false),
  );
  return { inputs: [field], show: (_, text) => offer(field, asTyped(parameter, text)) };
}

/** @type {(parameter: Parameter, onChange: OnChange) => Inputs} */
function choice(parameter, onChange) {
  const options = (parameter.choices ?? []).map((value) =>
    make("option", { value }, asTyped(parameter, value)),
  );
  const menu = make("select", {}, ...options);
  menu.addEventListener("change", () => onChange(menu.value, false));
  return { inputs: [menu], show: (_, text) => (menu.value = text) };
}
