// What leaves the page: downloads, presets, and flags for the command line.

import { byId, fill, find, make } from "./dom.js";
import { ask } from "./server.js";

/** @import { Form } from "./parameters.js" */
/** @import { Model, Packet, Parameter } from "./server.js" */

/** @type {(word: string) => string} As a POSIX shell reads it back. */
const quoted = (word) => (/^[\w.=+-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** @type {(parameters: Parameter[]) => string} */
const flags = (parameters) =>
  parameters
    .filter(({ isDefault }) => !isDefault)
    .map(({ name, define }) => `-D ${quoted(`${name}=${define}`)}`)
    .join(" ");

export class Files {
  /** @type {NonNullable<Model["presets"]>} */
  #presets = [];
  #menu = find("presets", HTMLSelectElement);
  #buttons = [...byId("downloads").querySelectorAll("button")];
  #isSound = false;

  /** @param {Form} form */
  constructor(form) {
    this.form = form;
    for (const button of this.#buttons) {
      button.addEventListener("click", () =>
        this.#whenCurrent("download-note", () => download(button.dataset.format)),
      );
    }
    byId("copy").addEventListener("click", () =>
      this.#whenCurrent("form-note", () => copy(flags(form.parameters))),
    );
    byId("preset-form").addEventListener("submit", (event) => {
      event.preventDefault();
      this.#whenCurrent("form-note", () => savePreset(find("preset-name", HTMLInputElement).value));
    });
    this.#menu.addEventListener("change", () => {
      const preset = this.#presets[this.#menu.selectedIndex - 1];
      if (preset) form.replace(preset.values);
    });
    for (const [id, type] of [
      ["parameters", "input"],
      ["reset", "click"],
    ]) {
      byId(id).addEventListener(type, () => (this.#menu.selectedIndex = 0));
    }
  }

  /** @param {Packet<Model>["header"]} model */
  show(model) {
    this.#isSound = !model.errors;
    this.#presets = model.presets ?? this.#presets;
    const names = ["None", ...this.#presets.map(({ name }) => name)];
    fill(this.#menu, names, () => names.map((name) => make("option", {}, name)));
    byId("preset-choice").hidden = this.#presets.length === 0;
    for (const button of this.#buttons) {
      const { format } = button.dataset;
      button.disabled = !this.#isSound;
      if (this.#isSound && format !== "scad")
        button.hidden = !(format === "svg" ? model.drawing : model.solid);
    }
    if (!this.#isSound) return;
    const colours = new Set(
      model.parts?.flatMap(({ pieces }) => pieces.map(({ colour }) => String(colour))),
    );
    byId("slicer-choice").hidden = !model.solid || colours.size < 2;
  }

  /**
   * A file of older values than the form shows would be a wrong part, so this waits for the model.
   * @type {(note: string, action: () => Promise<string>) => Promise<void>}
   */
  async #whenCurrent(note, action) {
    byId(note).textContent = "Working…";
    while (this.form.builds.isBehind) await new Promise((resume) => setTimeout(resume, 30));
    byId(note).textContent = this.#isSound ? await action() : "Mend the error first.";
  }
}

/** @type {(format: string | undefined) => Promise<string>} Gives what there is to say. */
async function download(format) {
  /** @type {Packet<{ name: string, warnings: string[] }>} */
  const { header, data } = await ask("download", {
    format,
    slicer: find("slicer", HTMLSelectElement).value,
  });
  if (header.errors) return header.errors.join("\n");
  const href = URL.createObjectURL(new Blob([data], { type: "application/octet-stream" }));
  make("a", { href, download: header.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  return header.warnings.join("\n");
}

/** @type {(text: string) => Promise<string>} */
async function copy(text) {
  if (!text) return "Every value is the script's own, so no flag is needed.";
  return navigator.clipboard.writeText(text).then(
    () => `Copied: ${text}`,
    () => text,
  );
}

/** @type {(name: string) => Promise<string>} */
async function savePreset(name) {
  /** @type {Packet<{ file: string }>} */
  const { header } = await ask("preset", { name });
  return header.errors?.join("\n") ?? `Saved in ${header.file}.`;
}
