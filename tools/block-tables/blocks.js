// Derives src/game/data/{versions,blocks,bodies,boxes,resistances}.tsv from minecraft-data (MIT, PrismarineJS).
import { writeFileSync } from 'node:fs'
import minecraftData from 'minecraft-data'

/** @typedef {{name: string, type: string, num_values: number, values?: unknown[]}} Property */

const OLDEST = 1343
const NEWEST = '26.1'
// Releases that minecraft-data lacks or maps to an older table, and the release with their blocks.
/** @type {Record<string, string>} */
const SAME_BLOCKS = { '1.13.1': '1.13.2', '1.21.2': '1.21.3', '1.21.7': '1.21.8' }

/** @param {string} name @param {string[]} lines */
function write (name, lines) {
  writeFileSync(new URL(`../../src/game/data/${name}`, import.meta.url), lines.join('\n') + '\n')
}

/** Old tables leave out the values of numbers that count from 0.
 * @param {Property} property @returns {string[]} */
function valuesOf (property) {
  if (property.type === 'bool') return ['true', 'false']
  return property.values?.map(value => String(value).toLowerCase()) ?? [...Array(property.num_values).keys()].map(String)
}

const releases = minecraftData.versions.pc
  .map(release => ({ name: release.minecraftVersion ?? '', dataVersion: release.dataVersion ?? 0 }))
  .filter(({ name, dataVersion }) => /^[\d.]+$/.test(name) && dataVersion >= OLDEST && minecraftData(name)?.blocksArray)
  .sort((a, b) => a.dataVersion - b.dataVersion)
write('versions.tsv', releases.map(({ name, dataVersion }) => `${name}\t${dataVersion}`))

// One row for each run of releases in which a block is the same.
/** @type {{name: string, first: number, last: number, definition: string}[]} */
const rows = []
/** @type {Map<string, typeof rows[0]>} */
const latest = new Map()
releases.forEach(({ name, dataVersion }, index) => {
  if (dataVersion === OLDEST) return
  for (const block of minecraftData(SAME_BLOCKS[name] ?? name).blocksArray) {
    const properties = (block.states ?? []).map(property => `${property.name}=${valuesOf(property).join(',')}`)
    const definition = `${block.defaultState - block.minStateId}\t${properties.join(' ')}`
    const row = latest.get(block.name)
    if (row?.definition === definition && row.last === releases[index - 1].dataVersion) {
      row.last = dataVersion
    } else {
      rows.push({ name: block.name, first: dataVersion, last: dataVersion, definition })
      latest.set(block.name, rows[rows.length - 1])
    }
  }
})
write('blocks.tsv', rows.map(row => `${row.name}\t${row.first}\t${row.last}\t${row.definition}`.trimEnd()))

// Light and collision boxes, for the newest release. Boxes are in sixteenths of a block.
const newest = minecraftData(NEWEST)
const collisions = /** @type {{blocks: Record<string, number | number[]>, shapes: Record<number, number[][]>}} */ (
  /** @type {unknown} */ (newest.blockCollisionShapes))
/** @type {Map<string, number>} */
const shapes = new Map()
/** @param {number} id @returns {number | undefined} */
function shapeIndex (id) {
  const text = collisions.shapes[id].map(box => box.map(side => Math.round(side * 16)).join(',')).join(' ') || '-'
  if (!shapes.has(text)) shapes.set(text, shapes.size)
  return shapes.get(text)
}
write('bodies.tsv', newest.blocksArray.map(block => {
  const indices = [collisions.blocks[block.name]].flat().map(shapeIndex)
  const listed = new Set(indices).size === 1 ? indices[0] : indices.join(',')
  return `${block.name}\t${block.emitLight}\t${block.filterLight}\t${listed}`
}))
write('boxes.tsv', [...shapes.keys()])

// How well each block stands a blast: one row for each value.
/** @type {Map<number, string[]>} */
const resistances = new Map()
for (const { name, resistance } of newest.blocksArray) {
  resistances.set(resistance ?? 0, [...resistances.get(resistance ?? 0) ?? [], name])
}
write('resistances.tsv', [...resistances].sort(([a], [b]) => a - b).map(([value, names]) => `${value}\t${names.join(' ')}`))
