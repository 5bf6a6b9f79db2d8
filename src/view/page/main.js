// Puts the page together.

import { Builds } from "./builds.js";
import { drawCompass } from "./compass.js";
import { Contents } from "./contents.js";
import { byId } from "./dom.js";
import { Downloads } from "./downloads.js";
import { showFacts } from "./facts.js";
import { Form } from "./form.js";
import { Measure } from "./measure.js";
import { isShortcut, navigate } from "./navigation.js";
import { Origin } from "./origin.js";
import { Presets } from "./presets.js";
import { showErrors, showMessages } from "./reports.js";
import { Section } from "./section.js";
import { UNREACHABLE, followSaves } from "./server.js";
import { Stage } from "./stage.js";
import { TroubleMarks } from "./trouble.js";

/** @import { Model, Packet } from "./server.js" */

const NO_WEBGL = "error: this browser has no WebGL 2, so it cannot draw the model";

const stage = new Stage();
const measure = new Measure(stage);
const origin = new Origin(stage);
const section = new Section(stage);
const trouble = new TroubleMarks(stage);
const builds = new Builds(request, show);
const contents = new Contents(stage, () => builds.send());
const form = new Form(builds);
const presets = new Presets(form);
const downloads = new Downloads(builds);

/** @returns {object} */
function request() {
  return { ...form.request(), frame: contents.frame };
}

/** @param {Packet<Model>} packet */
function show(packet) {
  const { header } = packet;
  if (header.name) {
    byId("name").textContent = header.name;
    document.title = `${header.name} · burin`;
  }
  if (!header.errors) showModel(packet);
  showErrors(header.errors ?? (stage.canDraw ? [] : [NO_WEBGL]));
  showMessages(header);
  for (const panel of [form, presets, contents, downloads]) panel.show(header);
}

/** @param {Packet<Model>} packet One with no error. */
function showModel(packet) {
  stage.show(packet);
  showFacts(packet.header);
  measure.clear();
  origin.clear();
  section.update();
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
stage.overlays.push(() => drawCompass(stage.camera));
await followSaves(() => builds.reload());
showErrors([UNREACHABLE]);
