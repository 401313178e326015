// Geometry for the shaders: the visible faces of a section, the figures, and the land far away.
// Positions are in sixteenths of a block.

import { BufferAttribute, BufferGeometry } from 'three'
import { GLOWS } from 'page/shaders.js'
import { sectionCorner, sectionKey } from 'page/world.js'

/** @typedef {import('page/world.js').Block} Block */
/** @typedef {import('page/world.js').Dress} Dress */
/** @typedef {import('page/world.js').Quad} Quad */

/** A section with one cell of its neighbours all round. */
const SIDE = 18
const STRIDES = [1, SIDE * SIDE, SIDE]
/** The axis that each side faces along, its sign, and the axes that it lies in. The shaders number them alike. */
const SIDES = [[0, 1, 1, 2], [0, -1, 2, 1], [1, 1, 2, 0], [1, -1, 0, 2], [2, 1, 0, 1], [2, -1, 1, 0]]
const UP = 2
const CORNERS = [[0, 0], [1, 0], [1, 1], [0, 1]]
const TRIANGLES = [0, 1, 2, 0, 2, 3]

class Faces {
  /** @type {number[]} */
  positions = []
  /** @type {number[]} */
  colours = []
  /** @type {number[]} */
  details = []
  /** Places on the atlas, for a pack's faces. @type {number[]} */
  uvs = []

  /**
   * A corner of one side of a cuboid in the block `at`.
   * @param {number[]} at @param {number[]} cuboid @param {number} side @param {number[]} corner @param {number[]} colour @returns {void}
   */
  add (at, cuboid, side, [s, t], colour) {
    const [axis, sign, u, v] = SIDES[side]
    const point = [at[0] * 16, at[1] * 16, at[2] * 16]
    point[axis] += cuboid[sign > 0 ? axis + 3 : axis]
    point[u] += cuboid[u + 3 * s]
    point[v] += cuboid[v + 3 * t]
    this.positions.push(point[0], point[1], point[2])
    this.colours.push(colour[0], colour[1], colour[2], colour[3])
  }

  /** @param {Int16ArrayConstructor | Float32ArrayConstructor} Positions @returns {BufferGeometry | undefined} */
  geometry (Positions) {
    if (this.positions.length === 0) return undefined
    const order = new Uint32Array(this.positions.length / 2)
    for (let at = 0; at < order.length; at++) order[at] = Math.floor(at / 6) * 4 + TRIANGLES[at % 6]
    const geometry = new BufferGeometry()
    if (this.uvs.length > 0) geometry.setAttribute('uv', new BufferAttribute(new Float32Array(this.uvs), 2))
    return geometry
      .setAttribute('position', new BufferAttribute(new Positions(this.positions), 3))
      .setAttribute('colour', new BufferAttribute(new Uint8Array(this.colours), 4, true))
      .setAttribute('detail', new BufferAttribute(new Uint8Array(this.details), 4))
      .setIndex(new BufferAttribute(order, 1))
  }
}

/** @param {Map<string, Uint16Array | Uint8Array>} sections @param {number[]} corner @param {number} cut @returns {Uint16Array} */
function padded (sections, [left, bottom, back], cut) {
  const cells = new Uint16Array(SIDE ** 3)
  const steps = [-16, 0, 16]
  const around = steps.map(y => steps.map(z => steps.map(x => sections.get(sectionKey(left + x, bottom + y, back + z)))))
  for (let y = -1; y <= Math.min(16, cut - bottom); y++) {
    for (let z = -1; z <= 16; z++) {
      const [row, start] = [(y & 15) << 8 | (z & 15) << 4, (y + 1) * STRIDES[1] + (z + 1) * SIDE]
      const [west, own, east] = around[(y >> 4) + 1][(z >> 4) + 1]
      cells[start] = west?.[row + 15] ?? 0
      if (own) cells.set(own.subarray(row, row + 16), start + 1)
      cells[start + 17] = east?.[row] ?? 0
    }
  }
  return cells
}

/** The mean of the lit cells around a corner. @param {Uint16Array} levels @param {number[]} cells @returns {number} */
function lampAt (levels, cells) {
  const lit = cells.map(index => levels[index]).filter(level => level > 0)
  return lit.reduce((sum, level) => sum + level * 17 / lit.length, 0)
}

/** Stands turf in for the flat ground beside a section, so that its sides do not show. @param {Uint16Array} cells @param {{number: number, height: number}} turf @returns {void} */
function addTurf (cells, { number, height }) {
  for (let column = 0; column < STRIDES[1]; column++) {
    const isBeside = [column % SIDE, Math.floor(column / SIDE)].some(along => along === 0 || along === SIDE - 1)
    if (!isBeside || cells[column + STRIDES[1]] !== 0) continue
    for (let y = 0; y < height; y++) cells[column + (y + 1) * STRIDES[1]] ||= number
  }
}

/** As the program's own mesher decides it. @param {Dress} dress @param {Quad} quad @param {number} side @param {Block} next @returns {boolean} */
function isCulled (dress, quad, side, next) {
  if (next.opaque || next.dress?.covers[side ^ 1]) return true
  return quad.water ? !!next.dress?.wet : dress.kin !== null && next.dress?.kin === dress.kin
}

/**
 * The opaque and the see-through faces, and then those of a pack's, from the section's corner.
 * @param {import('page/world.js').World} world @param {string} key @returns {(BufferGeometry | undefined)[]}
 */
export function meshSection (world, key) {
  const [cells, palette] = [padded(world.sections, sectionCorner(key), world.cut), world.palette]
  const levels = world.light && padded(world.light, sectionCorner(key), Infinity)
  if (world.turf && sectionCorner(key)[1] === 0) addTurf(cells, world.turf)
  const [solid, clear, dressed, dressedClear] = [new Faces(), new Faces(), new Faces(), new Faces()]
  const opaque = Uint8Array.from(palette, block => Number(block.opaque))
  /** The openness and the lamplight of a corner. @param {number} plane @param {number} du @param {number} dv @returns {number[]} */
  const lightAt = (plane, du, dv) => {
    const shut = opaque[cells[plane + du]] + opaque[cells[plane + dv]] + opaque[cells[plane + du + dv]]
    return [1 - shut / 6, levels ? lampAt(levels, [plane, plane + du, plane + dv, plane + du + dv]) : 0]
  }
  for (let cell = 0; cell < 4096; cell++) {
    const index = (cell & 15) + 1 + ((cell >> 8) + 1) * STRIDES[1] + ((cell >> 4 & 15) + 1) * SIDE
    const block = palette[cells[index]]
    if ((block.dress?.quads ?? block.parts).length === 0 || STRIDES.every(stride => opaque[cells[index + stride]] && opaque[cells[index - stride]])) continue
    const at = [cell & 15, cell >> 8, cell >> 4 & 15]
    if (block.dress) {
      for (const quad of block.dress.quads) {
        const { corners, cull, colour, side } = quad
        if (cull !== null && isCulled(block.dress, quad, cull, palette[cells[index + SIDES[cull][1] * STRIDES[SIDES[cull][0]]]])) continue
        const [[axis, sign, u, v], faces] = [SIDES[side], colour[3] < 255 ? dressedClear : dressed]
        for (let first = 0; first < 12; first += 3) {
          const [du, dv] = [u, v].map(along => (corners[first + along] < 0.5 ? -1 : 1) * STRIDES[along])
          const [open, lamp] = lightAt(quad.flush ? index + sign * STRIDES[axis] : index, du, dv)
          faces.positions.push((at[0] + corners[first]) * 16, (at[1] + corners[first + 1]) * 16, (at[2] + corners[first + 2]) * 16)
          faces.colours.push(colour[0], colour[1], colour[2], 255)
          faces.details.push(0, side + (block.glows ? GLOWS : 0), 255 * open, lamp)
        }
        faces.uvs.push(...quad.uvs)
      }
      continue
    }

    // No two blocks are quite the same colour.
    const grain = 245 + (Math.imul(cell ^ cell << 7 ^ cell >> 3, 0x9E3779B1) >>> 24) / 26
    for (const [cuboid, sideColour, topColour] of block.parts) {
      const isClear = sideColour[3] < 255
      for (let side = 0; side < 6; side++) {
        const [axis, sign, u, v] = SIDES[side]
        const [next, isFlush] = [index + sign * STRIDES[axis], sign > 0 ? cuboid[axis + 3] === 16 : cuboid[axis] === 0]
        const isMerged = isClear && palette[cells[next]].parts.at(-1)?.[1][3] === sideColour[3]
        if (isFlush ? opaque[cells[next]] || isMerged : block.opaque) continue
        const [faces, plane] = [isClear ? clear : solid, isFlush ? next : index]
        for (const corner of CORNERS) {
          const [open, lamp] = lightAt(plane, (2 * corner[0] - 1) * STRIDES[u], (2 * corner[1] - 1) * STRIDES[v])
          faces.add(at, cuboid, side, corner, side === UP ? topColour : sideColour)
          faces.details.push(block.patterns[axis], side + (block.glows ? GLOWS : 0), (isClear ? 255 : grain) * open, lamp)
        }
      }
    }
  }
  return [solid.geometry(Int16Array), clear.geometry(Int16Array), dressed.geometry(Float32Array), dressedClear.geometry(Float32Array)]
}

/**
 * The figures below the cut, from the first one's block.
 * @param {import('page/world.js').World} world @returns {BufferGeometry | undefined}
 */
export function meshFigures (world) {
  const faces = new Faces()
  for (const [block, parts] of world.figures.filter(([[, y]]) => y <= world.cut + 1)) {
    const at = block.map((along, axis) => along - world.figures[0][0][axis])
    for (const [cuboid, colour] of parts) {
      for (let vertex = 0; vertex < 24; vertex++) {
        faces.add(at, cuboid, vertex >> 2, CORNERS[vertex & 3], colour)
        faces.details.push(0, vertex >> 2, 255, world.lampAt(...block) * 17)
      }
    }
  }
  return faces.geometry(Float32Array)
}

/**
 * A sheet over the points of the overview, from its corner.
 * @param {import('page/map.js').Overview} overview @returns {BufferGeometry | undefined}
 */
export function meshOverview (overview) {
  const [faces, { size: [width, depth], step }] = [new Faces(), overview]
  for (let row = 0; row + 1 < depth; row++) {
    for (let column = 0; column + 1 < width; column++) {
      if (CORNERS.some(([x, z]) => overview.height(column + x, row + z) === undefined)) continue
      const colour = overview.colour(column, row)
      for (const [x, z] of CORNERS) {
        faces.positions.push((column + x) * step * 16, ((overview.height(column + x, row + z) ?? 0) + 1) * 16, (row + z) * step * 16)
        faces.colours.push(colour[0], colour[1], colour[2], 255)
        faces.details.push(0, UP, 230, 0)
      }
    }
  }
  return faces.geometry(Float32Array)
}
