// Has Spyglass hold each JSON file of some packs against vanilla-mcdoc. The arguments are RELEASE=FOLDER.
const assert = require('node:assert')
const { readFileSync, readdirSync } = require('node:fs')
const { pathToFileURL } = require('node:url')
const { gunzipSync } = require('node:zlib')
const { TextDocument } = require('vscode-languageserver-textdocument')

const SCHEMAS = JSON.parse(gunzipSync(readFileSync(`${process.env.VOXWRIGHT_SHARED}/data/game/mcdoc-symbols.json.gz`)))
const KINDS = /^data\/[^/]+\/(loot_table|worldgen\/\w+|tags\/worldgen\/\w+?)s?\/.*\.json$/

/** @param {string} name @returns {Promise<any>} */
const load = name => import(pathToFileURL(`${process.env.NODE_PATH}/@spyglassmc/${name}/lib/index.js`).href)

/** A function from a kind of resource and its text to Spyglass's complaints. @param {string} release */
async function checkerFor (release) {
  const [core, mcdoc, json, java] = await Promise.all(['core', 'mcdoc', 'json', 'java-edition'].map(load))
  const project = {
    meta: new core.MetaRegistry(),
    symbols: new core.SymbolUtil({}),
    config: core.VanillaConfig,
    ctx: { loadedVersion: release },
    logger: core.Logger.noop(),
    profilers: core.ProfilerFactory.noop(),
    roots: [],
    projectRoots: []
  }
  mcdoc.initialize(project)
  json.getInitializer()(project)
  java.registerMcdocAttributes(project.meta, { type: 'root', children: {} }, release)
  java.json.initialize(project)

  const declare = (query, typeDef) => query.enter({ data: { data: { typeDef } }, usage: { type: 'declaration' } })
  for (const [name, type] of Object.entries(SCHEMAS.mcdoc)) declare(project.symbols.query('mcdoc://all', 'mcdoc', name), type)
  for (const [name, cases] of Object.entries(SCHEMAS['mcdoc/dispatcher'])) {
    const dispatcher = project.symbols.query('mcdoc://all', 'mcdoc/dispatcher', name).enter({ usage: { type: 'declaration' } })
    for (const [key, type] of Object.entries(cases)) dispatcher.member(key, query => declare(query, type))
  }

  return (kind, text) => {
    const doc = TextDocument.create('file:///pack.json', 'json', 0, text)
    const node = json.parser.entry(new core.Source(text), core.ParserContext.create(project, { doc }))
    core.AstNode.setParents(node)
    const context = core.CheckerContext.create(project, { doc })
    const entry = { kind: 'string' }
    const type = kind.startsWith('tags/')
      ? { kind: 'concrete', child: { kind: 'reference', path: '::java::data::tag::Tag' }, typeArgs: [entry] }
      : { kind: 'dispatcher', registry: 'minecraft:resource', parallelIndices: [{ kind: 'static', value: kind }] }
    json.checker.index(type)(node, context)
    return context.err.errors.map(({ message, range }) => `${message} at ${text.slice(range.start, range.end).slice(0, 60)}`)
  }
}

async function main () {
  for (const [release, folder] of process.argv.slice(2).map(pair => pair.split('='))) {
    const check = await checkerFor(release)
    const files = readdirSync(folder, { recursive: true }).filter(name => /^data.*\.json$/.test(name))
    for (const name of files) {
      const kind = KINDS.exec(name)[1]
      const text = readFileSync(`${folder}/${name}`, 'utf8')
      assert.deepStrictEqual(check(kind, text), [], `${release} ${name}`)
      // The check must be able to fail.
      assert.notDeepStrictEqual(check(kind, text.replace(/"(pools|values|elements|size|placement)"/, '"x"')), [], name)
    }
    console.log(`${release}: Spyglass finds nothing in ${files.length} files of ${folder}`)
  }
}

main()
