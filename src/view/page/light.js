// The light that lamps give, spread as the game spreads it.

import { cell, sectionCorner, sectionKey } from 'page/world.js'

const STEPS = [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]]

/** @param {import('page/world.js').World} world @returns {Map<string, Uint8Array>} from 0 to 15, by section */
export function lamplight (world) {
  /** @type {Map<string, Uint8Array>} */
  const levels = new Map()
  /** The cells that have each level, so that the brightest can spread first. @type {number[][][]} */
  const lit = Array.from({ length: 16 }, () => [])
  /** @param {number} x @param {number} y @param {number} z @param {number} level @returns {void} */
  const shine = (x, y, z, level) => {
    const key = sectionKey(x, y, z)
    const section = levels.get(key) ?? new Uint8Array(4096)
    if (section[cell(x, y, z)] >= level) return
    section[cell(x, y, z)] = level
    levels.set(key, section)
    lit[level].push([x, y, z])
  }
  const emits = Uint8Array.from(world.palette, block => block.emits)
  for (const [key, cells] of world.sections) {
    const [x, y, z] = sectionCorner(key)
    for (let at = 0; at < 4096; at++) if (emits[cells[at]] > 0) shine(x + (at & 15), y + (at >> 8), z + (at >> 4 & 15), emits[cells[at]])
  }
  for (let level = 15; level > 1; level--) {
    for (const [x, y, z] of lit[level]) {
      for (const [dx, dy, dz] of STEPS) {
        const left = level - Math.max(1, world.uncut(x + dx, y + dy, z + dz).filters)
        if (left > 0) shine(x + dx, y + dy, z + dz, left)
      }
    }
    lit[level] = []
  }
  return levels
}
