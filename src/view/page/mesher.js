// The visible faces of one section, with light and ambient occlusion in their colours.

import { BufferAttribute, BufferGeometry } from 'three'
import { sectionCorner, sectionKey } from 'page/world.js'

/** A section with one cell of its neighbours all round. */
const SIDE = 18
const STRIDES = [1, SIDE * SIDE, SIDE]
/** The axis that each side faces along, its sign, and how brightly it is lit. */
const SIDES = [[1, 1, 1], [1, -1, 0.55], [0, 1, 0.72], [0, -1, 0.72], [2, 1, 0.86], [2, -1, 0.8]]
const CORNERS = [[0, 0], [1, 0], [1, 1], [0, 1]]

class Faces {
  /** @type {number[]} */
  positions = []
  /** @type {number[]} */
  colours = []

  /** @returns {BufferGeometry | undefined} */
  geometry () {
    if (this.positions.length === 0) return undefined
    const order = Uint32Array.from({ length: this.positions.length / 2 }, (_, at) => Math.floor(at / 6) * 4 + [0, 1, 2, 0, 2, 3][at % 6])
    return new BufferGeometry()
      .setAttribute('position', new BufferAttribute(new Int16Array(this.positions), 3))
      .setAttribute('color', new BufferAttribute(new Uint8Array(this.colours), 4, true))
      .setIndex(new BufferAttribute(order, 1))
  }
}

/** @param {import('page/world.js').World} world @param {number[]} corner @returns {Uint16Array} */
function padded (world, [left, bottom, back]) {
  const cells = new Uint16Array(SIDE ** 3)
  for (let y = -1; y <= Math.min(16, world.cut - bottom); y++) {
    for (let z = -1; z <= 16; z++) {
      const [row, start] = [(y & 15) << 8 | (z & 15) << 4, (y + 1) * STRIDES[1] + (z + 1) * SIDE]
      const [west, own, east] = [-16, 0, 16].map(x => world.sections.get(sectionKey(left + x, bottom + y, back + z)))
      cells[start] = west?.[row + 15] ?? 0
      if (own) cells.set(own.subarray(row, row + 16), start + 1)
      cells[start + 17] = east?.[row] ?? 0
    }
  }
  return cells
}

/**
 * The opaque and the see-through faces, in sixteenths of a block from the section's corner.
 * @param {import('page/world.js').World} world @param {string} key @returns {(BufferGeometry | undefined)[]}
 */
export function mesh (world, key) {
  const [cells, palette] = [padded(world, sectionCorner(key)), world.palette]
  const [solid, clear] = [new Faces(), new Faces()]
  const opaque = palette.map(block => Number(block.opaque))
  const point = [0, 0, 0]
  for (let cell = 0; cell < 4096; cell++) {
    const index = (cell & 15) + 1 + ((cell >> 8) + 1) * STRIDES[1] + ((cell >> 4 & 15) + 1) * SIDE
    const parts = palette[cells[index]].parts
    if (parts.length === 0 || STRIDES.every(stride => opaque[cells[index + stride]] && opaque[cells[index - stride]])) continue
    const at = [cell & 15, cell >> 8, cell >> 4 & 15]
    // A little variation from block to block stands in for a texture.
    const grain = 0.96 + (Math.imul(cell ^ cell << 7 ^ cell >> 3, 0x9E3779B1) >>> 24) / 255 * 0.04
    for (const [cuboid, sideColour, topColour] of parts) {
      const isClear = sideColour[3] < 255
      for (const [axis, sign, brightness] of SIDES) {
        const [next, depth] = [index + sign * STRIDES[axis], cuboid[sign > 0 ? axis + 3 : axis]]
        const isFlush = depth === (sign > 0 ? 16 : 0)
        if (isFlush && (opaque[cells[next]] || (isClear && palette[cells[next]].parts.at(-1)?.[1][3] === sideColour[3]))) continue
        const [u, v] = sign > 0 ? [(axis + 1) % 3, (axis + 2) % 3] : [(axis + 2) % 3, (axis + 1) % 3]
        const [faces, colour, plane] = [isClear ? clear : solid, axis === 1 && sign > 0 ? topColour : sideColour, isFlush ? next : index]
        for (const [s, t] of CORNERS) {
          const [du, dv] = [(2 * s - 1) * STRIDES[u], (2 * t - 1) * STRIDES[v]]
          const shut = opaque[cells[plane + du]] + opaque[cells[plane + dv]] + opaque[cells[plane + du + dv]]
          const light = brightness * (isClear ? 1 : grain) * (1 - 0.15 * shut)
          point[axis] = depth
          point[u] = cuboid[u + 3 * s]
          point[v] = cuboid[v + 3 * t]
          faces.positions.push(at[0] * 16 + point[0], at[1] * 16 + point[1], at[2] * 16 + point[2])
          faces.colours.push(colour[0] * light, colour[1] * light, colour[2] * light, colour[3])
        }
      }
    }
  }
  return [solid.geometry(), clear.geometry()]
}
