// Decides when to ask for a model. A newer request makes burin drop the older one.

import { byId } from "./dom.js";
import { ask, identity } from "./server.js";

/** @import { Model, Packet } from "./server.js" */

/** In milliseconds. A model that is quicker than this is always waited for during a drag. */
const LEAST_PATIENCE = 250;
/** A build that is quicker than this is not mentioned, as that flickers. */
const NOTICEABLE = 300;
const POLL = 30;

export class Builds {
  #latest = 0;
  #lastDuration = 0;
  /** @type {number | null} When the request that is under way was sent. */
  #sentAt = null;
  /** @type {number | undefined} The timer of a request that waits for that one. */
  #waiting;
  /** @type {number | undefined} The timer that says that a build is under way. */
  #notice;
  /** Whether a file has been saved since the last answer. */
  #followsSave = false;
  #hasErrors = false;

  /**
   * @param {() => object} request The present values and frame.
   * @param {(packet: Packet<Model>) => void} onResult
   */
  constructor(request, onResult) {
    this.request = request;
    this.onResult = onResult;
  }

  /** Whether what is shown may not be of the present values. */
  get isBehind() {
    return this.#sentAt !== null || this.#waiting !== undefined;
  }

  /** For a save. */
  reload() {
    this.#followsSave = true;
    this.send();
  }

  /** For a drag. If each move stopped the last one's build, none would ever be shown. */
  follow() {
    if (this.#sentAt === null) return void this.send();
    const patience = Math.max(LEAST_PATIENCE, 1.5 * this.#lastDuration);
    this.#waiting ??= setTimeout(() => this.send(), this.#sentAt + patience - performance.now());
  }

  /** For the end of a drag. A build that has the last value already is left to finish. */
  hurry() {
    if (this.#waiting !== undefined) this.send();
  }

  async send() {
    clearTimeout(this.#waiting);
    this.#waiting = undefined;
    const number = ++this.#latest;
    const sentAt = performance.now();
    this.#sentAt = sentAt;
    this.#notice ??= setTimeout(() => (byId("status").textContent = "Building…"), NOTICEABLE);
    const request = { ...this.request(), followsSave: this.#followsSave, number };
    /** @type {Packet<Model>} */
    const packet = await ask("model", request);
    if (number !== this.#latest) return;
    // Nothing newer of this page's stopped it, so burin made room for other pages.
    if (packet.header.cancelled) return void this.send();
    this.#lastDuration = performance.now() - sentAt;
    this.#finish(number, packet);
  }

  /** @type {(number: number, packet: Packet<Model>) => void} */
  #finish(number, packet) {
    clearTimeout(this.#notice);
    this.#notice = undefined;
    byId("status").textContent = "";
    this.#sentAt = null;
    this.#followsSave = false;
    this.#hasErrors = packet.header.errors !== undefined;
    if (!this.#hasErrors) identity.shown = number;
    this.hurry();
    this.onResult(packet);
  }

  /**
   * A file of older values than the form shows would be a wrong part, so this waits for the model.
   * @param {HTMLElement} note Where to say how it goes.
   * @param {() => Promise<string>} action Gives what there is to say.
   */
  async whenCurrent(note, action) {
    note.textContent = "Working…";
    while (this.isBehind) await new Promise((resume) => setTimeout(resume, POLL));
    note.textContent = this.#hasErrors ? "Mend the error first." : await action();
  }
}
