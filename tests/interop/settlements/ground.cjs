// Settlements on ground that the game generated.
const assert = require('node:assert/strict')
const { readFileSync } = require('node:fs')
const { main, run } = require('../game/join.cjs')

const data = `${process.env.VOXWRIGHT_SHARED}/data`
const boxes = Object.fromEntries(readFileSync(`${data}/sites/sites.tsv`, 'utf8').split('\n').map(line => line.split('\t')))
const builds = [
  ['town', 'peaks'], ['town', 'mangrove'], ['town', 'darkforest'], ['town', 'village2'],
  ['walled', 'jungle'], ['walled', 'snowy'], ['walled', 'islands'], ['city', 'plains'],
  ['city', 'old117'], ['town', 'snowy', 4], ['city', 'savanna', 106],
  // Boxes that cut through trees, hills and spikes of ice.
  ['walled', 'forest', 67, '-5126,-64,-106:-5054,319,-38'], ['walled', 'forest', 638, '-5237,60,-99:-5122,90,-16'],
  ['walled', 'icespikes', 644, '789,-64,8374:877,319,8485']
]

/** A command exits with 1 when it has findings. */
const report = (...words) => run(...words).catch(error => JSON.parse(error.stdout)).then(said => said.report ?? said)

main(async () => {
  for (const [recipe, site, seed = 1, box = boxes[site]] of builds) {
    const built = await report('build', recipe, `--on=${data}/sites/${site}`, `--box=${box}`, `--seed=${seed}`, '--audit')
    assert.deepEqual(built.findings, [], `${recipe} on ${site}`)
    assert.ok(built.buildings.length >= (box === boxes[site] ? 10 : 6), `${recipe} on ${site}`)
  }
  assert.deepEqual((await report('audit', `${data}/samples/schem/smallhouse1.schem`)).findings, [], "a builder's sound house")
  console.log(`ground: ${builds.length + 1} passed, 0 failed`)
})
