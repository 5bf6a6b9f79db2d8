// The present values, kept for later: as a preset, or as flags for the command line.

import { byId, fill, find, make } from "./dom.js";
import { ask } from "./server.js";

/** @import { Form } from "./form.js" */
/** @import { Model, Packet, Parameter } from "./server.js" */

export class Presets {
  /** @type {NonNullable<Model["presets"]>} */
  #presets = [];
  #menu = find("presets", HTMLSelectElement);

  /** @param {Form} form */
  constructor(form) {
    const note = byId("form-note");
    form.onEdit = () => {
      this.#menu.selectedIndex = 0;
      note.textContent = "";
    };
    this.#menu.addEventListener("change", () => {
      form.replace(this.#presets[this.#menu.selectedIndex - 1]?.values ?? null);
    });
    byId("copy").addEventListener("click", () => {
      form.builds.whenCurrent(note, () => copy(flagsFor(form.parameters)));
    });
    byId("preset-form").addEventListener("submit", (event) => {
      event.preventDefault();
      form.builds.whenCurrent(note, () => save(find("preset-name", HTMLInputElement).value));
    });
  }

  /** @param {Model} model */
  show(model) {
    this.#presets = model.presets ?? this.#presets;
    const names = ["Choose…", ...this.#presets.map(({ name }) => name)];
    fill(this.#menu, names, () => names.map((name) => make("option", {}, name)));
    byId("preset-choice").hidden = this.#presets.length === 0;
  }
}

/** @type {(word: string) => string} As a POSIX shell reads it back. */
const quoted = (word) => (/^[\w.=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** @param {Parameter[]} parameters */
function flagsFor(parameters) {
  const changed = parameters.filter((parameter) => parameter.value !== parameter.default);
  return changed.map(({ name, value }) => `-D ${quoted(`${name}=${value}`)}`).join(" ");
}

/** @type {(flags: string) => Promise<string>} Gives what there is to say. */
async function copy(flags) {
  if (!flags) return "Every value is the script's own, so no flag is needed.";
  try {
    await navigator.clipboard.writeText(flags);
    return `Copied: ${flags}`;
  } catch {
    // The browser allows no copying, but they can still be selected.
    return flags;
  }
}

/** @type {(name: string) => Promise<string>} Gives what there is to say. */
async function save(name) {
  /** @type {Packet<{ file: string }>} */
  const { header } = await ask("preset", { name });
  return header.errors?.join("\n") ?? `Saved in ${header.file}.`;
}
