// Decides when to ask for a model. A newer request makes burin drop the older one.

import { ask, identity } from "./server.js";

/** @import { Model, Packet } from "./server.js" */

/** In milliseconds. A model that is quicker than this is always waited for during a drag. */
const LEAST_PATIENCE = 250;

export class Builds {
  #latest = 0;
  #lastDuration = 0;
  /** @type {number | null} When the request that is under way was sent. */
  #sentAt = null;
  /** @type {number | undefined} The timer of a request that waits for that one. */
  #waiting;

  /**
   * @param {() => object} request The present values and frame.
   * @param {(packet: Packet<Model>) => void} onResult
   * @param {() => void} onSend
   */
  constructor(request, onResult, onSend) {
    this.request = request;
    this.onResult = onResult;
    this.onSend = onSend;
  }

  /** Whether what is shown may not be of the present values. */
  get isBehind() {
    return this.#sentAt !== null || this.#waiting !== undefined;
  }

  /** For a drag. If each move stopped the last one's build, none would ever be shown. */
  follow() {
    if (this.#sentAt === null) return void this.send();
    const patience = Math.max(LEAST_PATIENCE, 1.5 * this.#lastDuration);
    this.#waiting ??= setTimeout(() => this.send(), this.#sentAt + patience - performance.now());
  }

  async send() {
    clearTimeout(this.#waiting);
    this.#waiting = undefined;
    const number = ++this.#latest;
    const sentAt = (this.#sentAt = performance.now());
    this.onSend();
    /** @type {Packet<Model>} */
    const packet = await ask("model", { ...this.request(), number });
    if (number !== this.#latest) return;
    this.#sentAt = null;
    this.#lastDuration = performance.now() - sentAt;
    // Nothing newer of this page's stopped it, so burin made room for other pages.
    if (packet.header.cancelled) return void this.send();
    if (!packet.header.errors) identity.shown = number;
    if (this.#waiting !== undefined) this.send();
    this.onResult(packet);
  }
}
