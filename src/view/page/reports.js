// Errors, warnings and printed lines.

import { byId, fill, make } from "./dom.js";

/** @import { Model } from "./server.js" */

/** The lines of a report that show the source. They must not wrap, or the caret would miss. */
const SOURCE = /^( *╭─.*\n(?:.*\n)*? *╰─+$)/m;

/** @param {string} text An error or a warning, as a terminal shows it. */
function makeReport(text) {
  const [message, source = "", ...rest] = text.split(SOURCE);
  return make(
    "div",
    { className: text.startsWith("error") ? "report error" : "report warning" },
    make("p", { className: "message" }, message.trim()),
    make("pre", {}, source),
    make("p", {}, rest.join("").trim()),
  );
}

/** @type {(id: string, texts: string[]) => void} With none, that element is hidden. */
function showReports(id, texts) {
  fill(byId(id), texts, () => texts.map(makeReport));
  byId(id).hidden = texts.length === 0;
}

/** @param {string[]} errors With any, the model behind them is the last good one. */
export function showErrors(errors) {
  showReports("errors", errors);
  for (const id of ["canvas", "facts"]) byId(id).classList.toggle("stale", errors.length > 0);
}

/** @param {string[]} texts What came of making a file, such as a parameter that it fixes. */
export function showDownloadReports(texts) {
  showReports("download-reports", texts);
  byId("download-messages").hidden = texts.length === 0;
}

/** @param {Model} model */
export function showMessages({ warnings = [], output = [], earlierLines }) {
  showReports("warnings", warnings);
  const lines = earlierLines ? [`(${earlierLines} earlier lines are left out)`, ...output] : output;
  fill(byId("output"), lines, () => [lines.join("\n")]);
  byId("output").hidden = lines.length === 0;

  const titles = [];
  if (warnings.length === 1) titles.push("1 warning");
  if (warnings.length > 1) titles.push(`${warnings.length} warnings`);
  if (lines.length > 0) titles.push("Printed lines");
  byId("messages-count").textContent = titles.join(" · ");
  byId("messages").hidden = titles.length === 0;
}
