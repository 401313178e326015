// The materials: blocks lit as in a picture, and the sky and the plain behind them.

import { DataTexture, DoubleSide, RedFormat, ShaderMaterial, Vector3 } from 'three'
import { ATLAS, TILE } from 'page/atlas.js'

/** Added to the number of a face's side if its block is a lamp. */
export const GLOWS = 8

const SHARED = `
  uniform float night;
  const vec3 SUN = vec3(-0.24, 0.79, 0.57);
  vec3 horizon () { return mix(vec3(0.84, 0.90, 0.94), vec3(0.14, 0.18, 0.31), night); }
  vec3 daylight (float open, float facing) {
    return open * mix(vec3(0.66, 0.69, 0.75), vec3(0.15, 0.19, 0.33), night) + max(facing, 0.0) * mix(vec3(0.5, 0.46, 0.4), vec3(0.08, 0.1, 0.15), night);
  }`

const PATTERN = `
  uniform sampler2D patterns;
  // A pattern fades out where its dots are smaller than pixels.
  float pattern (int number, vec2 place) {
    float dot = texelFetch(patterns, ivec2(fract(place) * 16.0) + ivec2(0, number * 16), 0).r * 2.0;
    return mix(dot, 1.0, smoothstep(0.06, 0.25, length(fwidth(place))));
  }`

const BLOCK_VERTEX = `${SHARED}
  attribute vec4 colour;
  // The pattern, the side, how open the corner is and its lamplight.
  attribute vec4 detail;
  flat varying int number;
  varying vec2 place;
  varying vec4 lit;
  varying vec3 spot;
  centroid varying vec2 onAtlas;
  void main () {
    #ifdef DRESSED
      onAtlas = uv;
    #endif
    int side = int(detail.y) % ${GLOWS}, axis = side / 2;
    float open = detail.z / 255.0 * (side == 2 ? 1.0 : 0.88), lamp = detail.w / 255.0;
    vec3 light = daylight(open, SUN[axis] * (side % 2 == 0 ? 1.0 : -1.0)) + night * open * lamp * (0.25 + 0.75 * lamp) * vec3(1.3, 1.0, 0.6);
    lit = vec4(colour.rgb * (int(detail.y) >= ${GLOWS} ? vec3(1.15) : light), colour.a);
    number = int(detail.x);
    place = (axis == 0 ? position.zy : axis == 1 ? position.xz : position.xy) / 16.0;
    spot = (modelMatrix * vec4(position, 1.0)).xyz;
    gl_Position = projectionMatrix * modelViewMatrix * vec4(position, 1.0);
  }`

const BLOCK_FRAGMENT = `${SHARED}${PATTERN}
  uniform vec3 nearLow, nearHigh;
  uniform float sight;
  flat varying int number;
  varying vec2 place;
  varying vec4 lit;
  varying vec3 spot;
  centroid varying vec2 onAtlas;
  uniform sampler2D atlas;
  void main () {
    #ifdef FAR
      if (all(greaterThan(spot.xz, nearLow.xz)) && all(lessThan(spot.xz, nearHigh.xz))) discard;
    #endif
    float haze = min(0.85, pow(distance(spot, cameraPosition) / sight, 2.0));
    #ifdef DRESSED
      // A copy that is smaller than one pixel to a tile would mix the tiles.
      float level = clamp(log2(${ATLAS}.0 * max(length(dFdx(onAtlas)), length(dFdy(onAtlas)))) - 0.5, 0.0, log2(${TILE}.0));
      vec4 texel = textureLod(atlas, onAtlas, level);
      if (texel.a < (DRESSED == 1 ? 0.4 : 0.01)) discard;
      gl_FragColor = vec4(mix(lit.rgb * texel.rgb / texel.a, horizon(), haze), DRESSED == 1 ? 1.0 : texel.a);
    #else
      gl_FragColor = vec4(mix(lit.rgb * pattern(number, place), horizon(), haze), lit.a);
    #endif
  }`

const SKY_VERTEX = `
  varying vec3 ray;
  void main () {
    ray = transpose(mat3(viewMatrix)) * vec3(position.x / projectionMatrix[0][0], position.y / projectionMatrix[1][1], -1.0);
    gl_Position = vec4(position.xy, 0.0, 1.0);
  }`

const SKY_FRAGMENT = `${SHARED}${PATTERN}
  uniform float ground, sight;
  uniform vec3 soil;
  uniform int turf;
  varying vec3 ray;
  float hash (vec2 at) { return fract(sin(dot(mod(at, 289.0), vec2(12.9898, 78.233))) * 43758.5453); }
  float noise (vec2 at) {
    vec2 cell = floor(at), part = smoothstep(0.0, 1.0, fract(at));
    return mix(mix(hash(cell), hash(cell + vec2(1, 0)), part.x), mix(hash(cell + vec2(0, 1)), hash(cell + 1.0), part.x), part.y);
  }
  void main () {
    vec3 along = normalize(ray), colour;
    float far = (ground - cameraPosition.y) / along.y;
    vec2 place = cameraPosition.xz + along.xz * far;
    float dots = pattern(turf, place);
    if (along.y < 0.0) {
      colour = soil * daylight(1.0, SUN.y) * dots * (0.93 + 0.1 * noise(place / 40.0) + 0.04 * noise(place / 7.0));
      colour = mix(colour, horizon(), far < 0.0 ? 0.85 : min(0.85, pow(far / sight, 2.0)));
    } else {
      vec2 aloft = along.xz / (along.y + 0.12), around = normalize(along.xz);
      float cloud = smoothstep(0.55, 0.8, 0.65 * noise(aloft * 1.3) + 0.35 * noise(aloft * 3.7)) * min(1.0, along.y * 6.0);
      colour = mix(horizon(), mix(vec3(0.38, 0.6, 0.89), vec3(0.03, 0.05, 0.13), night), min(1.0, along.y * 1.7));
      colour = mix(colour, vec3(1.0, 0.98, 0.9), smoothstep(0.9985, 0.999, dot(along, normalize(SUN))));
      colour = mix(colour, horizon() * 1.12, cloud);
      if (along.y < 0.04 * noise(around * 5.0) + 0.012 * noise(around * 17.0) - 0.008) colour = horizon() * vec3(0.86, 0.9, 0.93);
    }
    gl_FragColor = vec4(colour, 1.0);
  }`

export class Materials {
  /** @param {Uint8Array} dots the patterns, one above another @param {DataTexture} atlas */
  constructor (dots, atlas) {
    const patterns = new DataTexture(dots, 16, dots.length / 16, RedFormat)
    patterns.needsUpdate = true
    const uniforms = this.uniforms = {
      patterns: { value: patterns },
      atlas: { value: atlas },
      night: { value: 0 },
      /** Where haze hides things. */
      sight: { value: 1000 },
      /** The height, colour and pattern of the plain. */
      ground: { value: 0 },
      soil: { value: new Vector3(0.56, 0.62, 0.54) },
      turf: { value: 0 },
      /** The box whose blocks are loaded. */
      nearLow: { value: new Vector3() },
      nearHigh: { value: new Vector3() },
    }
    const block = { uniforms, vertexShader: BLOCK_VERTEX, fragmentShader: BLOCK_FRAGMENT }
    this.solid = new ShaderMaterial(block)
    this.clear = new ShaderMaterial({ ...block, transparent: true, depthWrite: false, side: DoubleSide, forceSinglePass: true })
    this.dressed = new ShaderMaterial({ ...block, defines: { DRESSED: 1 } })
    this.dressedClear = new ShaderMaterial({ ...block, defines: { DRESSED: 2 }, transparent: true, depthWrite: false })
    this.far = new ShaderMaterial({ ...block, defines: { FAR: 1 }, side: DoubleSide })
    this.sky = new ShaderMaterial({ uniforms, vertexShader: SKY_VERTEX, fragmentShader: SKY_FRAGMENT, depthTest: false, depthWrite: false })
  }
}
