// `measure maze` must agree with every case that was solved by a search over all pairs.
const assert = require('node:assert');
const fs = require('node:fs');
const { main, run } = require('../game/join.cjs');

main(async () => {
  const cases = fs.readFileSync(`${process.env.VOXWRIGHT_SHARED}/data/maze-cases.jsonl`, 'utf8').trim().split('\n');
  assert(cases.length >= 100);
  for (const maze of cases.map((line) => JSON.parse(line))) {
    fs.writeFileSync('maze.txt', maze.layers.map((layer) => layer.join('\n')).join('\n\n'));
    const { diameter, jumps } = await run('measure', 'maze', 'maze.txt');
    assert.equal(diameter, maze.diameter, maze.name);
    assert(maze.fewest_jumps <= jumps && jumps <= maze.most_jumps, `${maze.name}: ${jumps} jumps`);
  }
  console.log(`${cases.length} diameters agree`);
});
