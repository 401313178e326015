// `measure maze` must agree with every case that was solved by a search over all pairs.
const assert = require('node:assert');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');

const cases = fs.readFileSync(path.join(process.env.VOXWRIGHT_SHARED, 'data/maze-cases.jsonl'), 'utf8').trim().split('\n');
assert(cases.length >= 100);
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'diameters-'));
try {
  for (const maze of cases.map((line) => JSON.parse(line))) {
    const file = path.join(folder, 'maze.txt');
    fs.writeFileSync(file, maze.layers.map((layer) => layer.join('\n')).join('\n\n'));
    const { diameter, jumps } = JSON.parse(execFileSync(process.env.VOXWRIGHT, ['measure', 'maze', file, '--json']));
    assert.equal(diameter, maze.diameter, maze.name);
    assert(maze.fewest_jumps <= jumps && jumps <= maze.most_jumps, `${maze.name}: ${jumps} jumps`);
  }
} finally {
  fs.rmSync(folder, { recursive: true });
}
console.log(`${cases.length} diameters agree`);
