// The parameters' controls, and the values that the user has given them.

import { makeControl } from "./controls.js";
import { byId, fill, make } from "./dom.js";

/** @import { Builds } from "./builds.js" */
/** @import { Control, Listener } from "./controls.js" */
/** @import { Model, Packet, Parameter } from "./server.js" */

export class Form {
  /** @type {Parameter[]} As the last run that got so far found them. */
  parameters = [];
  /** Called when the user changes a value. */
  onEdit = () => {};
  /** @type {Map<string, string>} Each as `-D` takes it. */
  #values = new Map();
  /** @type {Map<string, string>} The default that each had when it was given its value. */
  #defaults = new Map();
  /** A preset is laid over the script's values, and not over those of the command line. */
  #ignoresFlags = false;
  /** @type {Map<string, Control>} */
  #controls = new Map();

  /** @param {Builds} builds */
  constructor(builds) {
    this.builds = builds;
    byId("reset").addEventListener("click", () => {
      this.onEdit();
      this.replace(null);
    });
  }

  /** Its part of a request for a model. */
  request() {
    return {
      values: Object.fromEntries(this.#values),
      defaults: Object.fromEntries(this.#defaults),
      ignoresFlags: this.#ignoresFlags,
    };
  }

  /** @param {Record<string, string> | null} preset With none, it goes back to how it started. */
  replace(preset) {
    this.#values.clear();
    this.#ignoresFlags = preset !== null;
    for (const [name, text] of Object.entries(preset ?? {})) this.#hold(name, text);
    this.builds.send();
  }

  /** @param {Packet<Model>["header"]} model */
  show({ parameters, outdated = [], errors }) {
    for (const name of outdated) this.#values.delete(name);
    // A run that fails may not reach them all, and then the earlier form stays.
    if (parameters && (!errors || parameters.length >= this.parameters.length)) {
      this.parameters = parameters;
    }
    const shown = this.parameters.filter(({ hidden }) => !hidden);
    // Ranges and values are changed in place, so that a slider can be dragged on through a rebuild.
    fill(byId("parameters"), shown.map(layoutOf), () => this.#makeGroups(shown));
    const isStale = this.builds.isBehind || errors !== undefined;
    for (const parameter of shown) {
      const control = this.#controls.get(parameter.name);
      const own = isStale ? this.#values.get(parameter.name) : undefined;
      const text = own ?? parameter.value;
      control?.show(parameter, text);
      control?.root.classList.toggle("changed", text !== parameter.default);
    }
    byId("form").hidden = shown.length === 0 && this.#values.size === 0;
  }

  /** @type {(name: string, text: string | null) => void} */
  #hold(name, text) {
    const parameter = this.parameters.find((each) => each.name === name);
    if (text === null) this.#values.delete(name);
    else this.#values.set(name, text);
    if (parameter) this.#defaults.set(name, parameter.default);
    else this.#defaults.delete(name);
  }

  /** @type {(name: string) => Listener} */
  #listenerFor(name) {
    return {
      set: (text) => {
        this.onEdit();
        this.#hold(name, text);
        this.builds.send();
      },
      drag: (text) => {
        this.onEdit();
        this.#hold(name, text);
        this.builds.follow();
      },
      release: () => this.builds.hurry(),
    };
  }

  /** @param {Parameter[]} parameters */
  #makeGroups(parameters) {
    /** @type {Map<string | null, HTMLElement>} */
    const groups = new Map();
    for (const [index, parameter] of parameters.entries()) {
      const { name, group } = parameter;
      const control = makeControl(parameter, `parameter-${index}`, this.#listenerFor(name));
      this.#controls.set(name, control);
      if (!groups.has(group)) groups.set(group, makeGroup(group));
      groups.get(group)?.append(control.root);
    }
    return [...groups.values()];
  }
}

/** @param {Parameter} parameter Gives all that its control is made from. */
function layoutOf({ name, kind, group, description, choices, range }) {
  return { name, kind, group, description, choices, hasSlider: range !== undefined };
}

/** @param {string | null} name */
function makeGroup(name) {
  return name === null ? make("div") : make("fieldset", {}, make("legend", {}, name));
}
