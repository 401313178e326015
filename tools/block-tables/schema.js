// Derives src/game/translate/data/schema.json, the tags of entities, block entities and items in every
// release, from vanilla-mcdoc (MIT, SpyglassMC) and the corrections in schema-additions.js.
//   node schema.js symbols.json.gz
import { readFileSync, writeFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { ADDED, ALIASES, NEEDED, RETYPED, SPANS } from './schema-additions.js'

/** @typedef {import('./schema-additions.js').Shape} Shape @typedef {import('./schema-additions.js').Field} Field */

// Types that the translator has code for.
/** @type {Record<string, string>} */
const PARTS = {
  ItemStack: 'stack', ItemStackTemplate: 'stack', SlottedItem: 'stack', ItemCost: 'stack', SingleItem: 'stack',
  AnyEntity: 'entity', BlockEntityData: 'block_entity', BlockState: 'state', Text: 'text', MobEffectInstance: 'effect',
  DataComponentPatch: 'components', DataComponentExactPredicate: 'components'
}
/** @type {Record<string, string>} */
const PLAIN = { boolean: 'byte', int_array: 'ints', byte_array: 'any', long_array: 'any', unsafe: 'any' }
const REGISTRIES = ['item', 'block', 'entity_type', 'enchantment', 'mob_effect', 'attribute', 'potion', 'banner_pattern',
  'painting_variant', 'trim_material', 'trim_pattern', 'loot_table']
// Compounds whose other tags depend on one of them.
const SELECTED = ['particle', 'position_source', 'consume_effect', 'attribute_display']
const UNCHECKED = /::data::(worldgen|loot|dialog)|::assets::/

const symbols = JSON.parse(gunzipSync(readFileSync(process.argv[2])).toString())
const releases = readFileSync(new URL('../../src/game/data/versions.tsv', import.meta.url), 'utf8').trim().split('\n').map(line => line.split('\t'))
/** @type {Map<string, Shape>} */
const definitions = new Map()
/** @type {Map<string, string>} */
const names = new Map()

/** The data version of the first release that is not before this one. @param {string} name */
function dataVersion (name) {
  const first = releases.find(([release]) => release.localeCompare(name, 'en', { numeric: true }) >= 0)
  return Number(first?.[1] ?? 99999)
}

/** @param {any} node @param {string} name @returns {any} */
const attribute = (node, name) => node.attributes?.find((/** @type {any} */ it) => it.name === name)
/** @param {string} registry @returns {[string, any][]} */
const dispatched = registry => Object.entries(symbols['mcdoc/dispatcher'][`minecraft:${registry}`]).filter(([key]) => key[0] !== '%')

/** @param {Shape} shape @param {string | undefined} since @param {string | undefined} until @returns {Shape} */
function span (shape, since, until) {
  return since || until ? { span: [since ? dataVersion(since) : 0, until ? dataVersion(until) : 99999, shape] } : shape
}

/** @param {any} node @param {Shape} shape */
const dated = (node, shape) => span(shape, attribute(node, 'since')?.value.value.value, attribute(node, 'until')?.value.value.value)

/** @param {string} path @param {Record<string, Shape>} parameters @returns {Shape} */
function reference (path, parameters) {
  const last = path.slice(path.lastIndexOf(':') + 1)
  if (parameters[path] ?? PARTS[last]) return parameters[path] ?? { part: PARTS[last] }
  if (UNCHECKED.test(path) || !symbols.mcdoc[path]) return 'unchecked'
  if (!names.has(path)) {
    const name = [...names.values()].includes(last) ? path.split('::').slice(2).join('.') : last
    names.set(path, name)
    definitions.set(name, convert(symbols.mcdoc[path], {}, name))
  }
  return { named: names.get(path) }
}

/** @param {any} node @param {Record<string, Shape>} parameters @param {string} owner @returns {Shape} */
function struct (node, parameters, owner) {
  const [first] = node.fields
  if (typeof first?.key === 'object') {
    if (first.type.registry === 'minecraft:memory_module') return { named: 'Memories.all' }
    return { map: [convert(first.key, parameters, owner), convert(first.type, parameters, owner)] }
  }
  /** @type {Field[]} */
  const fields = []
  for (const field of node.fields.filter((/** @type {any} */ field) => typeof field.key !== 'object')) {
    const [key, full] = [field.key ?? '', `${owner}.${field.key}`]
    const shape = RETYPED[full] ?? convert(field.type, parameters, owner)
    const isNeeded = key !== '' && (!field.optional || NEEDED.includes(full))
    fields.push([key, SPANS[full] ? span(shape, ...SPANS[full]) : dated(field, shape), isNeeded])
  }
  return { fields }
}

/** @param {any} node @param {Record<string, Shape>} parameters @param {string} owner @returns {Shape} */
function undated (node, parameters, owner) {
  const inner = (/** @type {any} */ child) => convert(child, parameters, owner)
  const id = attribute(node, 'id')?.value
  const registry = id?.value?.value ?? id?.values?.registry?.value.value
  if (node.kind === 'string' && REGISTRIES.includes(registry)) return { id: registry }
  if (attribute(node, 'text_component')) return { part: 'text' }
  if (attribute(node, 'command')) return { part: 'command' }
  if (attribute(node, 'block_predicate')) return { id: 'block' }
  switch (node.kind) {
    case 'reference': return reference(node.path, parameters)
    case 'struct': return struct(node, parameters, owner)
    case 'union': return node.members.length === 1 ? inner(node.members[0]) : { either: node.members.map(inner) }
    case 'list': return { list: inner(node.item) }
    case 'tuple': return { list: inner(node.items[0]) }
    case 'literal': return PLAIN[node.value.kind] ?? node.value.kind
    case 'enum':
      if (node.enumKind !== 'string') return node.enumKind
      return { words: node.values.map((/** @type {any} */ it) => [it.value, dataVersion(attribute(it, 'since')?.value.value.value ?? '0')]) }
    case 'concrete': {
      const template = symbols.mcdoc[node.child.path]
      if (PARTS[node.child.path.split('::').pop()] || !template) return inner(node.child)
      const given = template.typeParams.map((/** @type {any} */ it, /** @type {number} */ index) => [it.path, inner(node.typeArgs[index])])
      return convert(template.child, Object.fromEntries(given), owner)
    }
    case 'dispatcher': {
      const [name, [index]] = [node.registry.replace('minecraft:', ''), node.parallelIndices]
      if (name === 'data_component' && index.value) return { named: `component/${index.value}` }
      return SELECTED.includes(name) ? { selected: [index.accessor[0], name] } : 'any'
    }
    case 'indexed': case 'template': return 'any'
    default: return PLAIN[node.kind] ?? node.kind
  }
}

/** @param {any} node @param {Record<string, Shape>} parameters @param {string} owner @returns {Shape} */
function convert (node, parameters, owner) {
  return dated(node, undated(node, parameters, owner))
}

// Which release has which entity is in entities.tsv, so the dispatchers' own dates are left out.
for (const registry of ['entity', 'block_entity', ...SELECTED]) {
  for (const [id, node] of dispatched(registry).filter(([id]) => id !== 'player')) {
    definitions.set(`${registry}/${id}`, undated(node, {}, id))
  }
}
for (const [id, node] of dispatched('data_component')) {
  const own = SPANS[`component/${id}`]
  definitions.set(`component/${id}`, own ? span(undated(node, {}, id), ...own) : convert(node, {}, id))
}
definitions.set('Components', { fields: dispatched('data_component').map(([id]) => [`minecraft:${id}`, { named: `component/${id}` }, false]) })
definitions.set('Memories.all', { fields: dispatched('memory_module').map(([id, node]) => [`minecraft:${id}`, convert(node, {}, id), false]) })
definitions.set('EffectInstance', convert(symbols.mcdoc['::java::util::effect::MobEffectInstance'], {}, 'EffectInstance'))
const itemKinds = ['ItemBase', 'BlockItem', 'SpawnItem', 'Compass', 'Crossbow', 'EnchantedBook', 'FireworkRocket', 'FireworkStar', 'EffectItem', 'SuspiciousStew']
const itemPaths = itemKinds.map(kind => Object.keys(symbols.mcdoc).find(path => path.startsWith('::java::world::item') && path.endsWith(`::${kind}`)))
definitions.set('ItemTag', { fields: itemPaths.map(path => ['', reference(path ?? '', {}), false]) })

for (const [name, added] of Object.entries(ADDED)) {
  const fields = added.map(([key, shape, since, until]) => [key, span(shape, since, until), false])
  const old = definitions.get(name)
  definitions.set(name, { fields: old ? [['', old, false], ...fields] : fields })
}
for (const [name, other] of Object.entries(ALIASES)) definitions.set(name, { named: other })
for (const owner of [...Object.keys(RETYPED), ...Object.keys(SPANS), ...NEEDED].map(key => key.replace(/\.[^.]*$/, ''))) {
  if (!definitions.has(owner)) throw new Error(`schema-additions.js corrects ${owner}, which the schemas no longer have`)
}

const lines = [...definitions].map(([name, shape]) => `${JSON.stringify(name)}:${JSON.stringify(shape)}`).sort()
writeFileSync(new URL('../../src/game/translate/data/schema.json', import.meta.url), `{\n${lines.join(',\n')}\n}\n`)
