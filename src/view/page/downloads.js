// The buttons that give the model, or one part of it, as a file.

import { byId, fill, find, make } from "./dom.js";
import { showDownloadReports } from "./reports.js";
import { ask } from "./server.js";

/** @import { Builds } from "./builds.js" */
/** @import { Model, Packet, Part } from "./server.js" */

/** In milliseconds: time for the browser to ask where to put a file. */
const FILE_KEPT = 60_000;

export class Downloads {
  /** @type {Part[]} Those of the last good model. */
  #parts = [];
  #menu = find("download-part", HTMLSelectElement);
  #buttons = [...byId("downloads").querySelectorAll("button")];

  /** @param {Builds} builds */
  constructor(builds) {
    this.#menu.addEventListener("change", () => this.#offerFormats());
    for (const button of this.#buttons) {
      button.addEventListener("click", () => {
        const fetchFile = () => download(button.dataset.format, this.#chosenPart);
        builds.whenCurrent(byId("download-note"), fetchFile);
      });
    }
  }

  /** Its number from 0, or null for all of them. */
  get #chosenPart() {
    return this.#menu.selectedIndex > 0 ? this.#menu.selectedIndex - 1 : null;
  }

  /** @param {Packet<Model>["header"]} model */
  show({ parts = [], errors }) {
    for (const button of this.#buttons) button.disabled = errors !== undefined;
    showDownloadReports([]);
    if (errors) return;
    const chosenName = this.#chosenPart === null ? undefined : this.#parts[this.#chosenPart].name;
    this.#parts = parts;
    const names = parts.length > 1 ? parts.map(({ name }) => name ?? "") : [];
    fill(this.#menu, names, () => ["All parts", ...names].map((name) => make("option", {}, name)));
    this.#menu.selectedIndex = 1 + names.findIndex((name) => name === chosenName);
    this.#menu.hidden = names.length === 0;
    this.#offerFormats();
  }

  #offerFormats() {
    const chosen = this.#chosenPart === null ? this.#parts : [this.#parts[this.#chosenPart]];
    const solids = chosen.filter(({ isOutline }) => !isOutline);
    const hasSolid = solids.length > 0;
    const hasOutline = solids.length < chosen.length;
    /** @type {Record<string, boolean>} */
    const holds = { stl: hasSolid, "3mf": hasSolid, svg: hasOutline, scad: true };
    for (const button of this.#buttons) button.hidden = !holds[button.dataset.format ?? ""];
    const colours = solids.flatMap(({ pieces }) => pieces.map(({ colour }) => String(colour)));
    byId("slicer").hidden = new Set(colours).size < 2;
  }
}

/** @type {(format: string | undefined, part: number | null) => Promise<string>} Gives a note. */
async function download(format, part) {
  const slicer = find("slicer", HTMLSelectElement).value;
  /** @type {Packet<{ name: string, warnings: string[] }>} */
  const { header, data } = await ask("download", { format, part, slicer });
  showDownloadReports(header.errors ?? header.warnings);
  if (header.errors) return "That file could not be made.";
  const href = URL.createObjectURL(new Blob([data], { type: "application/octet-stream" }));
  make("a", { href, download: header.name }).click();
  setTimeout(() => URL.revokeObjectURL(href), FILE_KEPT);
  return "";
}
