// A Sponge v2 file as names and properties. prismarine-schematic's state numbers are wrong for
// properties that count from 1, so blocks are compared by what they are called.
const { readFileSync } = require('node:fs')
const nbt = require('prismarine-nbt')
const { Vec3 } = require('vec3')

/** A prismarine block, spelt as a palette spells it. */
function spell (block) {
  const pairs = Object.entries(block.getProperties()).sort(([a], [b]) => a < b ? -1 : 1).map(pair => pair.join('='))
  return `minecraft:${block.name}${pairs.length > 0 ? `[${pairs}]` : ''}`
}

/** A function that gives every cell as `[position, state]`. */
async function readCells (path) {
  const file = nbt.simplify((await nbt.parse(readFileSync(path))).parsed)
  const states = Object.fromEntries(Object.entries(file.Palette).map(([state, index]) => [index, state]))
  return function * () {
    for (let cell = 0, at = 0; at < file.BlockData.length; cell++) {
      let index = 0
      for (let shift = 0, more = true; more; shift += 7) {
        more = file.BlockData[at] < 0
        index |= (file.BlockData[at++] & 127) << shift
      }
      const row = Math.floor(cell / file.Width)
      yield [new Vec3(cell % file.Width, Math.floor(row / file.Length), row % file.Length), states[index]]
    }
  }
}

module.exports = { readCells, spell }
