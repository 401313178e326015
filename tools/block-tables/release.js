// Adds a release that minecraft-data lacks to the tables, from the game's own data reports.
//   node release.js NAME DATA_VERSION PACK_FORMAT blocks.json registries.json
// It takes the reports as the game writes them, or with the blocks' states and the registries reduced to names.
import { readFileSync, writeFileSync } from 'node:fs'

/** @typedef {{properties?: Record<string, string[]>, default?: Record<string, string>, states?: {default?: boolean, properties?: Record<string, string>}[]}} Block */

// The reports hold no shapes. A new block gets the body of one with the same properties and last word, or of these.
/** @type {Record<string, string>} */
const SHAPED_LIKE = { sulfur_spike: 'pointed_dripstone', red_shrub: 'bush', straw_bed: 'white_carpet', shelf_mushroom: 'red_mushroom' }

const [release, dataVersion, packFormat, blocksFile, namesFile] = process.argv.slice(2)
if (!namesFile) throw new Error('usage: node release.js NAME DATA_VERSION PACK_FORMAT blocks.json registries.json')

/** @param {string} name */
const short = name => name.replace(/^minecraft:/, '')

/** @param {string} path @param {(rows: string[][]) => void} change */
function edit (path, change) {
  const url = new URL(`../../src/game/${path}`, import.meta.url)
  const rows = readFileSync(url, 'utf8').trimEnd().split('\n').map(line => line.split('\t'))
  change(rows)
  writeFileSync(url, rows.map(row => row.join('\t').trimEnd()).join('\n') + '\n')
}

/** The index of the default state, and the properties. @param {Block} block @returns {string[]} */
function definition (block) {
  const usual = block.default ?? block.states?.find(state => state.default)?.properties ?? {}
  const properties = Object.entries(block.properties ?? {}).sort(([a], [b]) => a < b ? -1 : 1)
  const index = properties.reduce((index, [key, values]) => index * values.length + values.indexOf(usual[key]), 0)
  return [String(index), properties.map(([key, values]) => `${key}=${values}`).join(' ')]
}

let previous = ''
edit('data/versions.tsv', rows => {
  previous = rows[rows.length - 1][1]
  if (Number(previous) >= Number(dataVersion)) throw new Error(`the tables already reach data version ${previous}`)
  rows.push([release, dataVersion])
})
edit('data/pack-formats.tsv', rows => {
  if (!rows.some(([first]) => first === dataVersion)) rows.push([dataVersion, packFormat])
})

/** @type {Map<string, string>} */
const propertiesOf = new Map()
edit('data/blocks.tsv', rows => {
  const current = new Map(rows.filter(row => row[2] === previous).map(row => [row[0], row]))
  for (const [id, block] of Object.entries(JSON.parse(readFileSync(blocksFile, 'utf8')))) {
    const [index, properties] = definition(block)
    const row = current.get(short(id))
    propertiesOf.set(short(id), properties)
    if (row?.[3] === index && (row[4] ?? '') === properties) {
      row[2] = dataVersion
    } else {
      rows.push([short(id), dataVersion, dataVersion, index, properties])
      if (row) console.log(`${id} changed: check translate/states.rs and its row in bodies.tsv`)
    }
    current.delete(short(id))
  }
  for (const name of current.keys()) console.log(`${name} is gone: add it to renames.tsv`)
})
edit('data/bodies.tsv', rows => {
  const bodies = new Map(rows.map(row => [row[0], row]))
  for (const [name, properties] of propertiesOf) {
    if (bodies.has(name)) continue
    const ending = `_${name.split('_').pop()}`
    const alike = [...bodies.keys()].find(other => other.endsWith(ending) && propertiesOf.get(other) === properties &&
      other.startsWith('potted_') === name.startsWith('potted_') && other.includes('hanging') === name.includes('hanging'))
    const model = SHAPED_LIKE[name] ?? alike ?? 'stone'
    if (model === 'stone') console.log(`${name} is taken for a full cube`)
    rows.push([name, ...bodies.get(model)?.slice(1) ?? []])
  }
})

const registries = JSON.parse(readFileSync(namesFile, 'utf8'))
for (const [file, registry] of [['items.tsv', 'item'], ['entities.tsv', 'entity_type']]) {
  edit(`translate/data/${file}`, rows => {
    for (const name of (registries[registry] ?? Object.keys(registries[`minecraft:${registry}`].entries)).map(short)) {
      const row = rows.find(([known]) => known === name)
      if (row) row[2] = dataVersion
      else rows.push([name, dataVersion, dataVersion])
    }
  })
}
