// The blocks that the page knows, in sections of 16³.

import { Atlas } from 'page/atlas.js'

/** @typedef {[number, number, number]} Pos */
/** @typedef {{min: Pos, max: Pos}} Bounds */
/**
 * A block state. A part is a cuboid in sixteenths, its side colour and its top colour.
 * @typedef {{state: string, items: [string, number, number][], parts: number[][][], patterns: number[], opaque: boolean, glows: boolean, emits: number, filters: number, boxes: number[][], dress?: Dress}} Block
 */
/**
 * A pack's model, which is drawn in place of the parts. Sides are numbered as in the mesher.
 * @typedef {{corners: number[], uvs: number[], sprite: string, side: number, cull: number | null, colour: number[], flush: boolean, water: boolean}} Quad
 * @typedef {{quads: Quad[], covers: boolean[], kin: string | null, wet: boolean}} Dress
 */
/** @typedef {{blocks: Block[], sprites: Record<string, string>}} Palette */
/** @typedef {[Pos, number[][][]]} Figure its block, and its cuboids with their colours */
/**
 * What the program sends. `runs` is zlib in base64: for each section, pairs of a length and a palette index.
 * @typedef {{bounds: Bounds | null, palette: Palette, sections: Pos[], runs: string, signs: [Pos, string][]}} Blocks
 */

/** @param {number} x @param {number} y @param {number} z @returns {string} */
export const sectionKey = (x, y, z) => `${x >> 4},${y >> 4},${z >> 4}`
/** @param {string} key @returns {number[]} its lowest corner */
export const sectionCorner = key => key.split(',').map(part => Number(part) * 16)
/** @param {number} x @param {number} y @param {number} z @returns {number} */
export const cell = (x, y, z) => (y & 15) << 8 | (z & 15) << 4 | x & 15

/** @param {string} base64 @returns {Uint8Array} */
export const bytes = base64 => Uint8Array.from(atob(base64), letter => letter.charCodeAt(0))
/** @param {string} base64 of zlib @returns {Promise<ArrayBuffer>} */
export const unpacked = base64 => new Response(new Blob([bytes(base64)]).stream().pipeThrough(new DecompressionStream('deflate'))).arrayBuffer()

/** What the camera frames while there is nothing. @type {Bounds} */
const NOTHING = { min: [0, 0, 0], max: [15, 15, 15] }

export class World {
  atlas = new Atlas()
  /** On a server: the block that stands for the flat ground, where none has been sent, and the height above it. @type {{number: number, height: number} | undefined} */
  turf
  /** @type {Block[]} */
  palette = [{ state: 'minecraft:air', items: [], parts: [], patterns: [], opaque: false, glows: false, emits: 0, filters: 0, boxes: [] }]
  /** @type {Map<string, Uint16Array>} */
  sections = new Map()
  /** The sections whose meshes are out of date, with their corners. @type {Map<string, number[]>} */
  stale = new Map()
  /** Lamplight by section, at night only. @type {Map<string, Uint8Array> | undefined} */
  light
  /** @type {Figure[]} */
  figures = []
  /** @type {Map<string, string>} */
  signs = new Map()
  bounds = NOTHING
  /** Blocks above this height are not shown. */
  cut = Infinity
  /** @type {Map<string, number>} */
  #numbers = new Map([['minecraft:air', 0]])

  /** @param {Palette} palette @returns {number[]} the number of each of its blocks */
  intern ({ blocks, sprites }) {
    for (const [name, pixels] of Object.entries(sprites)) this.atlas.add(name, bytes(pixels))
    return blocks.map(block => {
      const known = this.#numbers.get(block.state)
      for (const quad of block.dress?.quads ?? []) quad.uvs = this.atlas.place(quad.sprite, quad.uvs)
      // A new world may colour it otherwise.
      if (known) this.palette[known] = block
      else if (known === undefined) this.#numbers.set(block.state, this.palette.push(block) - 1)
      return known ?? this.palette.length - 1
    })
  }

  /** @param {Blocks} data @param {Bounds | null} kept the columns whose other sections stay @returns {Promise<void>} */
  async load (data, kept = null) {
    const runs = new Uint16Array(await unpacked(data.runs))
    const numbers = this.intern(data.palette)
    this.#keepOnly(kept)
    const renewed = new Set(data.sections.map(String))
    for (const key of this.signs.keys()) {
      const [x, y, z] = key.split(',').map(Number)
      if (renewed.has(sectionKey(x, y, z))) this.signs.delete(key)
    }

    let next = 0
    for (const [x, y, z] of data.sections) {
      const cells = new Uint16Array(4096)
      for (let at = 0; at < 4096; next += 2) {
        cells.fill(numbers[runs[next + 1]], at, at + runs[next])
        at += runs[next]
      }
      this.sections.set(sectionKey(x * 16, y * 16, z * 16), cells)
      this.#touch(x * 16, y * 16, z * 16)
    }
    for (const [pos, text] of data.signs) this.signs.set(String(pos), text)
    this.bounds = data.bounds ?? NOTHING
  }

  /** @param {number} x @param {number} y @param {number} z @returns {Block} */
  at (x, y, z) {
    return y > this.cut ? this.palette[0] : this.uncut(x, y, z)
  }

  /** @param {number} x @param {number} y @param {number} z @returns {Block} */
  uncut (x, y, z) {
    return this.palette[this.sections.get(sectionKey(x, y, z))?.[cell(x, y, z)] ?? 0]
  }

  /** @param {number} x @param {number} y @param {number} z @returns {number} */
  lampAt (x, y, z) {
    return this.light?.get(sectionKey(x, y, z))?.[cell(x, y, z)] ?? 0
  }

  /** @param {Map<string, Uint8Array> | undefined} light @returns {void} */
  setLight (light) {
    // By day the shaders ignore lamplight, so meshes can keep theirs.
    for (const key of light ? [...light.keys(), ...this.light?.keys() ?? []] : []) {
      const [before, after] = [this.light?.get(key), light?.get(key)]
      const [x, y, z] = sectionCorner(key)
      if (!before || !after || after.some((level, at) => level !== before[at])) this.#touch(x, y, z)
    }
    this.light = light
  }

  /** @param {Pos} pos @param {number} number @returns {void} */
  set ([x, y, z], number) {
    const cells = this.sections.get(sectionKey(x, y, z)) ?? new Uint16Array(4096)
    cells[cell(x, y, z)] = number
    this.sections.set(sectionKey(x, y, z), cells)
    this.#touch(x, y, z)
  }

  /** Forgets the columns outside a box, or else all. @param {Bounds | null} near @returns {void} */
  #keepOnly (near) {
    /** @param {number[]} pos @returns {boolean} */
    const isNear = pos => near !== null && [0, 2].every(axis => pos[axis] >= near.min[axis] && pos[axis] <= near.max[axis])
    for (const key of [...this.sections.keys()].filter(key => !isNear(sectionCorner(key)))) {
      const [x, y, z] = sectionCorner(key)
      this.#touch(x, y, z)
      this.sections.delete(key)
    }
    for (const key of this.signs.keys()) if (!isNear(key.split(',').map(Number))) this.signs.delete(key)
  }

  /** @param {number} cut @returns {void} */
  cutAt (cut) {
    for (const key of this.sections.keys()) {
      const bottom = sectionCorner(key)[1]
      if (bottom <= Math.max(this.cut, cut) + 1 && bottom + 15 >= Math.min(this.cut, cut)) this.stale.set(key, sectionCorner(key))
    }
    this.cut = cut
  }

  /** Marks a section and its six neighbours. @param {number} x @param {number} y @param {number} z @returns {void} */
  #touch (x, y, z) {
    for (const step of [-16, 0, 16]) {
      for (const key of [sectionKey(x + step, y, z), sectionKey(x, y + step, z), sectionKey(x, y, z + step)]) {
        if (this.sections.has(key) && !this.stale.has(key)) this.stale.set(key, sectionCorner(key))
      }
    }
  }

  /** The first block along a ray. @param {number[]} from @param {number[]} along @returns {Pos | undefined} */
  pick (from, along) {
    const at = /** @type {Pos} */ (from.map(Math.floor))
    const next = along.map((speed, axis) => speed === 0 ? Infinity : (at[axis] + (speed > 0 ? 1 : 0) - from[axis]) / speed)
    for (let steps = 0; steps < 8000; steps++) {
      if (this.at(...at).parts.length > 0) return at
      const axis = next.indexOf(Math.min(...next))
      at[axis] += Math.sign(along[axis])
      next[axis] += 1 / Math.abs(along[axis])
    }
  }

  /** The items that the blocks are placed with, commonest first. @returns {{name: string, colour: number[], count: number, stack: number}[]} */
  materials () {
    const counts = new Float64Array(this.palette.length)
    for (const cells of this.sections.values()) for (let at = 0; at < 4096; at++) counts[cells[at]]++
    /** @type {Map<string, {name: string, colour: number[], count: number, stack: number}>} */
    const byName = new Map()
    this.palette.forEach(({ items, parts }, number) => {
      for (const [name, each, stack] of items) {
        const count = each * counts[number] + (byName.get(name)?.count ?? 0)
        if (count > 0) byName.set(name, { name, colour: parts[0]?.[2] ?? [0, 0, 0], count, stack })
      }
    })
    return [...byName.values()].sort((a, b) => b.count - a.count)
  }
}
