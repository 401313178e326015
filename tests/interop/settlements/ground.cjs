const assert = require('node:assert/strict')
const { main, run } = require('../game/join.cjs')

/** `audit` exits with 1 when it has findings. */
const findings = (...words) => run(...words).catch(error => JSON.parse(error.stdout)).then(report => report.findings)

main(async () => {
  const real = [`--on=${process.env.VOXWRIGHT_SHARED}/data/samples/anvil/1.19.4`, '--box=0,40,0:191,140,191']
  for (const recipe of ['town', 'city', 'walled']) {
    for (const seed of [1, 2]) assert.deepEqual(await findings('build', recipe, ...real, `--seed=${seed}`, '--audit'), [], `${recipe} ${seed}`)
  }
  const house = `${process.env.VOXWRIGHT_SHARED}/data/samples/schem/smallhouse1.schem`
  assert.deepEqual(await findings('audit', house), [], "a builder's sound house")
  console.log('ground: 7 passed, 0 failed')
})
