// The programs that draw. All of them take points in the model's millimetres.

export const VERTEX = `#version 300 es
uniform vec3 target;
uniform mat3 axes;
uniform vec3 reach;
uniform float pointSize;
uniform float depthless;
layout(location = 0) in vec3 point;
out vec3 world;
out vec3 seen;
void main() {
  world = point;
  seen = (point - target) * axes;
  gl_Position = vec4(seen / reach * vec3(1, 1, depthless - 1.0), 1);
  gl_PointSize = pointSize;
}`;

const FRAGMENT = `#version 300 es
precision highp float;
uniform vec4 colour;
uniform vec4 section;
in vec3 world;
in vec3 seen;
out vec4 result;
bool isCutAway() { return dot(world, section.xyz) > section.w; }
void paint(vec3 tone, float cover) { result = vec4(tone, 1) * colour.a * cover; }
`;

export const FRAGMENTS = {
  // Each facet is shaded as it lies, since that is what will be printed.
  shaded: `${FRAGMENT}
    void main() {
      vec3 normal = normalize(cross(dFdx(seen), dFdy(seen)));
      if (isCutAway()) discard;
      float key = max(dot(normal, normalize(vec3(-0.35, 0.65, 0.7))), 0.0);
      float light = 0.38 + 0.5 * key + 0.2 * normal.z;
      paint(colour.rgb * light + 0.07 * light * light, 1.0);
    }`,
  plain: `${FRAGMENT}
    void main() {
      if (isCutAway()) discard;
      paint(colour.rgb, 1.0);
    }`,
  hatched: `${FRAGMENT}
    void main() {
      float stripe = step(mod(gl_FragCoord.x + gl_FragCoord.y, 10.0), 1.5);
      paint(mix(colour.rgb * 0.75 + 0.25, colour.rgb * 0.5, stripe), 1.0);
    }`,
  // 'field' is the middle of the grid, its half width, and the step between its strong lines.
  grid: `${FRAGMENT}
    uniform vec4 field;
    float lines(vec2 place) {
      vec2 pixel = fwidth(place);
      vec2 away = abs(fract(place + 0.5) - 0.5) / pixel;
      float roomy = smoothstep(4.0, 10.0, 1.0 / max(pixel.x, pixel.y));
      return (1.0 - min(min(away.x, away.y), 1.0)) * roomy;
    }
    void main() {
      vec2 place = world.xy / field.w;
      vec2 axis = 1.0 - min(abs(place) / fwidth(place) / 1.3, 1.0);
      float cover = max(0.2 * lines(place), 0.08 * lines(10.0 * place));
      vec3 tone = mix(colour.rgb, vec3(0.85, 0.3, 0.25), step(0.01, axis.y));
      tone = mix(tone, vec3(0.25, 0.65, 0.3), step(0.01, axis.x));
      float fade = 1.0 - smoothstep(0.7, 1.0, length(world.xy - field.xy) / field.z);
      paint(tone, max(cover, 0.7 * max(axis.x, axis.y)) * fade);
    }`,
};
