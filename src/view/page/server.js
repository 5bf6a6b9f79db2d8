// Requests to burin, and what it answers.

/** @import { Vector } from "./vector.js" */

/** @typedef {[offset: number, count: number]} Stretch An array in a packet. */
/** @typedef {{ points: Stretch, triangles: Stretch, edges: Stretch }} PackedMesh */
/** @typedef {{ colour: Vector | null, mesh: PackedMesh }} PackedPiece */
/** @typedef {{ points: Float32Array, triangles: Uint32Array, edges: Uint32Array }} Mesh */
/** @typedef {{ name: string | null, isOutline: boolean, pieces: PackedPiece[] }} Part */
/** @typedef {{ low: number, high: number, inclusive: boolean }} Range */

/**
 * @typedef {object} Parameter Its values are as `-D` takes them.
 * @property {string} name
 * @property {"int" | "real" | "bool" | "string"} kind
 * @property {string} value
 * @property {string} default
 * @property {string} description
 * @property {string | null} group
 * @property {boolean} hidden
 * @property {Range} [range]
 * @property {string[]} [choices]
 */

/**
 * @typedef {object} Model What is missing was not reached before an error.
 * @property {string} name
 * @property {Parameter[]} [parameters]
 * @property {string[]} [outdated] The names whose values a save has overtaken.
 * @property {{ name: string, values: Record<string, string> }[]} [presets]
 * @property {string[]} [output]
 * @property {number} [earlierLines]
 * @property {string[]} [warnings]
 * @property {(string | null)[]} [frames]
 * @property {number} [frame]
 * @property {Vector | null} [bed]
 * @property {{ bounds: [Vector, Vector], volume: number, bodies: number, grams: number }} [solid]
 * @property {{ bounds: [number, number][], area: number }} [drawing]
 * @property {Part[]} [parts]
 */

/**
 * @template T
 * @typedef {object} Packet
 * @property {T & { errors?: string[], cancelled?: boolean }} header
 * @property {ArrayBuffer} data
 */

export const UNREACHABLE =
  "error: burin has stopped. Run `burin view` again, and open its new address.";

/** This page, and the number of the request whose model it shows. */
export const identity = { page: crypto.randomUUID(), shown: 0 };

/**
 * It never throws: if burin has gone, that is the packet's error.
 * @template T
 * @param {string} route
 * @param {object} request
 * @param {AbortSignal} [signal]
 * @returns {Promise<Packet<T>>}
 */
export async function ask(route, request, signal) {
  const failure = (/** @type {string} */ message) => ({
    header: /** @type {Packet<T>["header"]} */ ({ errors: [message] }),
    data: new ArrayBuffer(0),
  });
  try {
    const body = JSON.stringify({ ...identity, ...request });
    const response = await fetch(route, { method: "POST", body, signal });
    if (response.status === 403) return failure(UNREACHABLE);
    if (!response.ok) return failure(`error: burin refused the request: ${await response.text()}`);
    const bytes = await response.arrayBuffer();
    const end = 4 + new DataView(bytes).getUint32(0, true);
    const header = JSON.parse(new TextDecoder().decode(bytes.slice(4, end)));
    return { header, data: bytes.slice(end) };
  } catch {
    return failure(UNREACHABLE);
  }
}

/** @type {(data: ArrayBuffer, stretch: Stretch) => Float32Array} */
export const floats = (data, stretch) => new Float32Array(data, ...stretch);

/** @type {(data: ArrayBuffer, packed: PackedMesh) => Mesh} */
export const unpackMesh = (data, packed) => ({
  points: floats(data, packed.points),
  triangles: new Uint32Array(data, ...packed.triangles),
  edges: new Uint32Array(data, ...packed.edges),
});

/**
 * Calls `onSave` at once, and after each save of a file that the script reads, until burin stops.
 * @param {() => void} onSave
 */
export async function followSaves(onSave) {
  /** @type {number | null} */
  let seen = null;
  for (;;) {
    // A browser opens only six connections to a server, so a page that is out of sight holds none.
    while (document.hidden && seen !== null) {
      await new Promise((resume) =>
        document.addEventListener("visibilitychange", resume, { once: true }),
      );
    }
    /** @type {Packet<{ saves: number }>} */
    const { header } = await ask("saves", { seen });
    if (header.errors) return;
    if (header.saves !== seen) onSave();
    seen = header.saves;
  }
}
