// Derives the tables that carry blocks, items and entities between versions and editions,
// in src/game/translate/data/, from minecraft-data (MIT, PrismarineJS). Run blocks.js first.
import { readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import minecraftData from 'minecraft-data'

// The palette that is written, which 1.21.130 still has, and the most faithful map of the blocks that it shares.
const WRITTEN_RELEASE = '1.21.111'
const FAITHFUL_MAP = '1.21.60'
// Newest first. The faithful map is among them, since files hold its stale states.
const READ_RELEASES = [
  '1.26.30', '1.26.0', '1.21.80', '1.21.60', '1.21.42', '1.21.0', '1.20.71', '1.20.61', '1.20.50', '1.20.0', '1.19.80', '1.19.1', '1.18.11', '1.17.0'
]
// The faithful map gives these states that are in the palette, but are other blocks.
const MISMAPPED = ['tnt', 'mushroom_stem', 'jigsaw']

/** @type {Record<string, string>} */
const MISSPELT = { 'iron_golem}': 'iron_golem', commandblock_minecart: 'command_block_minecart' }

// The last release of entities that the source goes on listing after they were split up.
/** @type {Record<string, string>} */
const LAST = { boat: '3955', chest_boat: '3955', potion: '4189' }

const require = createRequire(import.meta.url)
/** @param {string} path @returns {any} */
const raw = path => require(`minecraft-data/minecraft-data/data/${path}.json`)
/** @param {string} name */
const short = name => name.replace(/^minecraft:/, '')

/** @param {string} name @param {string[]} lines */
function write (name, lines) {
  writeFileSync(new URL(`../../src/game/translate/data/${name}`, import.meta.url), lines.join('\n') + '\n')
}

/** @param {string} state @returns {{name: string, pairs: string[]}} */
function split (state) {
  const [name, listed = ''] = short(state).replace(']', '').split('[')
  return { name, pairs: listed.split(',').filter(Boolean) }
}

// 1.12: one row for each number, with its name and what each data value became in 1.13.
const legacy = raw('pc/common/legacy')
const old = minecraftData('1.12.2')
for (const [file, named, flattened] of [['legacy-blocks.tsv', old.blocksArray, legacy.blocks], ['legacy-items.tsv', old.itemsArray, legacy.items]]) {
  write(file, named.map((/** @type {{id: number, name: string}} */ { id, name }) => {
    const values = Object.entries(flattened).filter(([key]) => key.startsWith(`${id}:`))
    // Stairs have no stored shape in 1.12, so the source's `shape` says nothing.
    const listed = values.map(([key, state]) => `${key.split(':')[1]}:${short(state).replace(/,?shape=(straight|inner|outer)\w*/, '').replace('[,', '[')}`)
    // 1.12 called the colour silver; the source has the later name.
    return `${id}\t${name.replace('light_gray', 'silver')}\t${listed.join(' ')}`
  }))
}
write('legacy-enchantments.tsv', old.enchantmentsArray.map(({ id, name }) => `${id}\t${name}`))

// Items and entities: the first and last release that has each.
const releases = readFileSync(new URL('../../src/game/data/versions.tsv', import.meta.url), 'utf8').trim().split('\n').slice(1)
for (const [file, list] of /** @type {const} */ ([['items.tsv', 'itemsArray'], ['entities.tsv', 'entitiesArray']])) {
  /** @type {Map<string, string[]>} */
  const spans = new Map()
  for (const [release, dataVersion] of releases.map(line => line.split('\t'))) {
    // release.js adds those that the source does not have.
    for (const entry of minecraftData(release === '1.21.2' ? '1.21.3' : release)?.[list] ?? []) {
      const name = MISSPELT[entry.name] ?? entry.name
      spans.set(name, [spans.get(name)?.[0] ?? dataVersion, (file === 'entities.tsv' && LAST[name]) || dataVersion])
    }
  }
  // The source's list of 1.13's entities also has names that the game never used.
  write(file, [...spans].filter(([, span]) => file === 'items.tsv' || span[1] !== '1631').map(([name, span]) => [name, ...span].join('\t')))
}

/** The Java properties that the Bedrock state depends on, each combination once.
 * @param {{pairs: string[], bedrock: string}[]} states @returns {[string, string][]} */
function essential (states) {
  let kept = states[0].pairs.map((_, index) => index)
  /** @param {string[]} pairs @param {number[]} indices */
  const key = (pairs, indices) => indices.map(index => pairs[index]).join(',')
  /** @param {number[]} indices */
  const table = indices => new Map(states.map(({ pairs, bedrock }) => [key(pairs, indices), bedrock]))
  for (const index of [...kept]) {
    const fewer = kept.filter(other => other !== index)
    const reduced = table(fewer)
    if (states.every(({ pairs, bedrock }) => reduced.get(key(pairs, fewer)) === bedrock)) kept = fewer
  }
  return [...table(kept)]
}

/** A Bedrock state in one spelling. @param {{name: string, pairs: string[]}} state */
const text = state => `${state.name}[${[...state.pairs].sort()}]`

/** Each Java block's states, with their Bedrock states. @param {string} release */
function mapOf (release) {
  /** @type {Map<string, {pairs: string[], bedrock: string}[]>} */
  const byName = new Map()
  for (const [java, bedrock] of Object.entries(raw(`bedrock/${release}/blocksJ2B`))) {
    const { name, pairs } = split(java)
    if (!byName.has(name)) byName.set(name, [])
    byName.get(name)?.push({ pairs: pairs.sort(), bedrock })
  }
  return byName
}

/** Every state that the game has. @param {string} release */
function paletteOf (release) {
  /** @type {{name: string, states: Record<string, {type: string, value: number | string}>}[]} */
  const entries = raw(`bedrock/${release}/blockStates`)
  return new Set(entries.map(({ name, states }) => {
    const pairs = Object.entries(states).map(([key, { type, value }]) => `${key}=${type === 'byte' ? value === 1 : value}`)
    return text({ name, pairs })
  }))
}

/** The faithful map lags behind the palette. Where it does, the newest map stands in. That of 1.21.70
 * would fit the palette too, but has every door a quarter turn out. */
function writtenMap () {
  const written = mapOf(FAITHFUL_MAP)
  const newest = mapOf(READ_RELEASES[0])
  const palette = paletteOf(WRITTEN_RELEASE)
  /** @param {{bedrock: string}[]} states */
  const exist = states => states.every(({ bedrock }) => palette.has(text(split(bedrock))))

  written.delete('chain')
  for (const [name, states] of newest) {
    if (written.has(name) || !exist(states)) continue
    // Only the blocks of Java's game tests are unknown there.
    const standIn = split(states[0].bedrock).name === 'unknown' && written.get('structure_block')?.[0].bedrock
    written.set(name, standIn ? states.map(({ pairs }) => ({ pairs, bedrock: standIn })) : states)
  }
  for (const [name, states] of written) {
    if (exist(states) && !MISMAPPED.includes(name)) continue
    const newer = newest.get(name)
    if (!newer || !exist(newer)) throw new Error(`no map gives ${name} states that Bedrock ${WRITTEN_RELEASE} has`)
    written.set(name, newer)
  }
  return written
}

// Bedrock: blocks that map alike, such as all stairs, share a pattern. In a pattern each case is
// `java properties>name>bedrock properties`, where an empty name is the block's own.
// A block's row is its Java name, Bedrock name, fixed Bedrock properties and pattern.
/** @type {Map<string, number>} */
const patterns = new Map()
/** @type {Set<string>} */
const blocks = new Set()
/** @type {Set<string>} */
const seen = new Set()
for (const [index, byName] of [writtenMap(), ...READ_RELEASES.map(mapOf)].entries()) {
  for (const [name, states] of byName) {
    const all = essential(states).map(([java, bedrock]) => ({ java, ...split(bedrock) }))
    // A release that is only read adds the Bedrock states that no earlier in the list has.
    const cases = all.filter(state => index === 0 || (state.name !== 'unknown' && !seen.has(text(state))))
    cases.forEach(state => seen.add(text(state)))
    if (cases.length === 0) continue
    const usual = cases[0].name
    const fixed = cases[0].pairs.sort().filter(pair => cases.every(({ pairs }) => pairs.includes(pair)))
    const pattern = cases
      .map(({ java, name, pairs }) => `${java}>${name === usual ? '' : name}>${pairs.filter(pair => !fixed.includes(pair)).sort()}`)
      .join(' ')
    if (!patterns.has(pattern)) patterns.set(pattern, patterns.size)
    blocks.add(`${name}\t${usual}\t${fixed}\t${patterns.get(pattern)}`)
  }
}
write('bedrock-blocks.tsv', [...blocks])
write('bedrock-patterns.tsv', [...patterns.keys()])
