// Derives the tables in src/server/data/, and the sizes of stacks. Sizes come from minecraft-data (MIT, PrismarineJS).
// The argument is a JSON object of the game's block tags, each name with its list of values.
import { readFileSync, writeFileSync } from 'node:fs'
import minecraftData from 'minecraft-data'

const game = minecraftData('1.21.11')

/** @param {string} name @param {string[]} lines */
function write (name, lines) {
  writeFileSync(new URL(`../../src/server/data/${name}`, import.meta.url), lines.sort().join('\n') + '\n')
}

/** @type {Record<string, string[]>} */
const tags = JSON.parse(readFileSync(process.argv[2], 'utf8'))
write('block-tags.tsv', Object.entries(tags).map(([tag, values]) => `${tag}\t${values.join(' ').replaceAll('minecraft:', '')}`))
write('entity-sizes.tsv', game.entitiesArray.map(({ name, width, height }) => `${name}\t${width} ${height}`))
write('../../game/data/stack-sizes.tsv', game.itemsArray.filter(item => item.stackSize !== 64).map(item => `${item.name}\t${item.stackSize}`))
