// WebGL's programs and buffers, and one way to draw with them.

import { FRAGMENTS, VERTEX } from "./shaders.js";

/** @typedef {keyof typeof FRAGMENTS} Style */
/** @typedef {Record<string, number[]>} Uniforms */

export class Graphics {
  /** @type {Map<Float32Array | Uint32Array, WebGLBuffer>} Those that the last picture used. */
  #earlier = new Map();
  /** @type {Map<Float32Array | Uint32Array, WebGLBuffer>} */
  #current = new Map();
  /** @type {Map<Style, WebGLProgram>} */
  #programs = new Map();
  /** @type {Uniforms} */
  #shared = {};

  /** @param {WebGL2RenderingContext} gl */
  constructor(gl) {
    this.gl = gl;
  }

  /** @param {Uniforms} shared What every program gets in this picture. */
  begin(shared) {
    const { gl } = this;
    this.#shared = shared;
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.enable(gl.POLYGON_OFFSET_FILL);
    gl.depthFunc(gl.LEQUAL);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.enableVertexAttribArray(0);
  }

  /** Frees the buffers that this picture did not use. */
  end() {
    for (const buffer of this.#earlier.values()) this.gl.deleteBuffer(buffer);
    [this.#earlier, this.#current] = [this.#current, new Map()];
  }

  /**
   * @param {Style} style
   * @param {Uniforms} uniforms
   * @param {GLenum} mode
   * @param {Float32Array} points
   * @param {Uint32Array} [indices]
   */
  draw(style, uniforms, mode, points, indices) {
    const { gl } = this;
    if ((indices ?? points).length === 0) return;
    const program = this.#programs.get(style) ?? this.#link(style);
    gl.useProgram(program);
    for (const [name, value] of Object.entries({ ...this.#shared, ...uniforms })) {
      const place = gl.getUniformLocation(program, name);
      if (value.length === 9) gl.uniformMatrix3fv(place, false, value);
      else if (value.length === 4) gl.uniform4fv(place, value);
      else if (value.length === 3) gl.uniform3fv(place, value);
      else gl.uniform1fv(place, value);
    }
    this.#bind(gl.ARRAY_BUFFER, points);
    gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
    if (!indices) return gl.drawArrays(mode, 0, points.length / 3);
    this.#bind(gl.ELEMENT_ARRAY_BUFFER, indices);
    gl.drawElements(mode, indices.length, gl.UNSIGNED_INT, 0);
  }

  /** @type {(target: GLenum, array: Float32Array | Uint32Array) => void} */
  #bind(target, array) {
    const { gl } = this;
    const known = this.#current.get(array) ?? this.#earlier.get(array);
    const buffer = known ?? gl.createBuffer();
    gl.bindBuffer(target, buffer);
    if (!known) gl.bufferData(target, array, gl.STATIC_DRAW);
    this.#earlier.delete(array);
    this.#current.set(array, buffer);
  }

  /** @param {Style} style */
  #link(style) {
    const { gl } = this;
    const program = gl.createProgram();
    /** @type {[GLenum, string][]} */
    const sources = [
      [gl.VERTEX_SHADER, VERTEX],
      [gl.FRAGMENT_SHADER, FRAGMENTS[style]],
    ];
    for (const [kind, source] of sources) {
      const shader = gl.createShader(kind);
      if (!shader) continue;
      gl.shaderSource(shader, source);
      gl.compileShader(shader);
      gl.attachShader(program, shader);
    }
    gl.linkProgram(program);
    if (!gl.getProgramParameter(program, gl.LINK_STATUS) && !gl.isContextLost()) {
      throw new Error(`the ${style} program does not link: ${gl.getProgramInfoLog(program)}`);
    }
    this.#programs.set(style, program);
    return program;
  }
}
