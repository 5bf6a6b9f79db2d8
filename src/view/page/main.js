// Puts the page together.

import { Builds } from "./builds.js";
import { byId } from "./dom.js";
import { Files } from "./files.js";
import { Section, TroubleMarks } from "./inspection.js";
import { Measure } from "./measure.js";
import { isShortcut, navigate } from "./navigation.js";
import { Origin } from "./origin.js";
import { Contents, showErrors, showFacts, showMessages } from "./panels.js";
import { Form } from "./parameters.js";
import { UNREACHABLE, followSaves } from "./server.js";
import { Stage } from "./stage.js";

/** @import { Model, Packet } from "./server.js" */

/** In milliseconds. A build that is quicker than this is not mentioned, as that flickers. */
const NOTICEABLE = 300;
const NO_WEBGL = "error: this browser has no WebGL 2, so it cannot draw the model";

const stage = new Stage();
const measure = new Measure(stage);
const origin = new Origin(stage);
const section = new Section(stage);
const trouble = new TroubleMarks(stage);
const builds = new Builds(request, show, () => setTimeout(showStatus, NOTICEABLE));
const contents = new Contents(stage, () => builds.send());
const form = new Form(builds);
const files = new Files(form);
let busySince = 0;

/** @returns {object} */
function request() {
  busySince = performance.now();
  return { values: Object.fromEntries(form.values), frame: contents.frame };
}

function showStatus() {
  const isSlow = builds.isBehind && performance.now() - busySince >= NOTICEABLE - 10;
  byId("status").textContent = isSlow ? "Building…" : "";
}

/** @param {Packet<Model>} packet */
function show(packet) {
  const { header } = packet;
  if (header.name) document.title = `${(byId("name").textContent = header.name)} · burin`;
  // A run that fails knows only the parameters before the fault, so an earlier form stays.
  if (header.parameters && (!header.errors || header.parameters.length >= form.parameters.length)) {
    form.show(header.parameters);
  }
  showErrors(header.errors ?? (stage.canDraw ? [] : [NO_WEBGL]));
  showMessages(header);
  showStatus();
  contents.show(header);
  files.show(header);
  if (header.errors) return;
  stage.show(packet);
  showFacts(header);
  measure.clear();
  origin.clear();
  section.update(false);
  trouble.update();
}

/** @param {boolean} isDark */
function setTheme(isDark) {
  document.documentElement.dataset.theme = isDark ? "dark" : "light";
  byId("theme").textContent = isDark ? "Light" : "Dark";
  stage.scene.isDark = isDark;
  stage.redraw();
}

function toggleMeasuring() {
  origin.clear();
  measure.turn(!measure.isOn);
}

const darkness = matchMedia("(prefers-color-scheme: dark)");
setTheme(darkness.matches);
darkness.addEventListener("change", () => setTheme(darkness.matches));
byId("theme").addEventListener("click", () => setTheme(!stage.scene.isDark));
byId("measure").addEventListener("click", toggleMeasuring);
document.addEventListener("keydown", (event) => {
  if (!isShortcut(event)) return;
  if (event.key.toLowerCase() === "m") toggleMeasuring();
  if (event.key === "Escape") {
    origin.clear();
    measure.turn(false);
  }
});
navigate(
  stage,
  (x, y) => (measure.isOn ? measure : origin).click(x, y),
  (x, y) => measure.hover(x, y),
);
measure.clear();
await followSaves(() => builds.send());
showErrors([UNREACHABLE]);
