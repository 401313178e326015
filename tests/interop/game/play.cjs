const assert = require('node:assert/strict')
const mineflayer = require('mineflayer')
const { Vec3 } = require('vec3')
const { readCells, spell } = require('../schematic.cjs')
const { join, main, run, serve, teleport, until } = require('./join.cjs')

const FLYING = 2
const data = `${process.env.VOXWRIGHT_SHARED}/data`

/** The first cell in which what a bot sees differs from a schematic placed at `corner`. */
function difference (bot, cells, corner) {
  const spelt = {}
  for (const [at, state] of cells()) {
    const there = corner.plus(at)
    if (!bot.world.getColumnAt(there) || (spelt[bot.world.getBlockStateId(there)] ??= spell(bot.blockAt(there))) !== state) return there
  }
}

async function in1201 (source, name) {
  await run('convert', source, name, '--mc', '1.20.1')
  return readCells(name)
}

async function seesAWholeTown () {
  const town = await in1201(`${data}/bench-town.schem`, 'town.schem')
  const server = await serve(`${data}/bench-town.schem`)
  const bot = await join(server)
  assert.ok(bot.abilities & FLYING)
  assert.ok(bot.entity.position.z < 0 && bot.entity.position.z > -10 && bot.blockAt(bot.entity.position).name === 'air')
  await until('the far corners', () => [0, 255].every(x => bot.blockAt(new Vec3(x, 4, 255))))
  await until('the whole town', () => !difference(bot, town, new Vec3(0, 4, 0)))
  console.log('the bot sees all 256×64×256 cells from where it arrives')

  const [host, port] = server.game.split(':')
  let reason
  mineflayer.createBot({ host, port: Number(port), username: 'Old', version: '1.19.4', hideErrors: true }).on('kicked', text => { reason = text })
  assert.match(await until('the refusal', () => reason), /needs Minecraft 1\.20\.1/)
  bot.quit()
  server.stop()
}

async function tenPlayersWatchFourWriters (server) {
  const source = `${data}/samples/schem/smallhouse1.schem`
  const house = await in1201(source, 'house.schem')
  const bots = []
  for (let index = 0; index < 10; index++) bots.push(await join(server, `Watcher${index}`))
  const corners = [[-40, -40], [-40, 10], [10, -40], [10, 10]].map(([x, z]) => new Vec3(x, 4, z))
  await Promise.all(corners.map(at => run('place', source, '--to', `gdmc://${server.gdmc}`, '--at', at.toArray().join(), '--timeout', '60')))
  for (const bot of bots) await until(`${bot.username} to see four houses`, () => corners.every(corner => !difference(bot, house, corner)))
  assert.equal((await (await fetch(`http://${server.gdmc}/players`)).json()).length, 10)
  bots.forEach(bot => bot.quit())
  console.log('ten players saw four houses arrive')
}

async function usesThings (server) {
  const command = body => fetch(`http://${server.gdmc}/command`, { method: 'POST', body })
  const bot = await join(server)
  await teleport(bot, new Vec3(200.5, 4, 200.5))
  await command([
    'setblock 202 4 200 oak_door[half=lower]', 'setblock 202 5 200 oak_door[half=upper]', 'setblock 202 4 201 oak_fence_gate',
    'setblock 202 4 202 oak_sign{front_text:{messages:["<b>Inn</b>",{text:"open",bold:1b},"",""]}}',
    'setblock 201 4 202 lectern[has_book=true]{Book:{id:"written_book",count:1,components:{"minecraft:written_book_content":{title:"Annals",author:"Clerk",pages:["Long ago"]}}}}',
    'summon villager 203 4 203', 'say ready'
  ].join('\n'))
  await until('the blocks', () => bot.heard.includes('[GDMC] ready') && bot.blockAt(new Vec3(201, 4, 202)).name === 'lectern')
  await until('the villager', () => Object.values(bot.entities).some(entity => entity.name === 'villager'))
  await until('the sign', () => bot.blockAt(new Vec3(202, 4, 202)).getSignText()[0].startsWith('<b>Inn</b>\nopen'))

  const isOpen = (...at) => bot.blockAt(new Vec3(...at)).getProperties().open
  const click = (x, y, z) => bot._client.write('block_place', { hand: 0, location: { x, y, z }, direction: 1, cursorX: 0.5, cursorY: 0.5, cursorZ: 0.5, insideBlock: false, sequence: 1 })
  click(202, 5, 200)
  click(202, 4, 201)
  await until('the door and the gate', () => isOpen(202, 4, 200) && isOpen(202, 5, 200) && isOpen(202, 4, 201))
  click(202, 4, 200)
  await until('the door to close', () => !isOpen(202, 5, 200))

  let held, opened
  bot._client.on('set_slot', ({ item }) => { held = item.present ? item : undefined }).on('open_book', () => { opened = held })
  click(201, 4, 202)
  assert.deepEqual((await until('the book', () => opened)).nbtData.value.pages.value.value, ['{"text":"Long ago"}'])

  const literals = bot.commands.map(node => node.extraNodeData?.name)
  assert.ok(['build', 'undo', 'tp', 'town'].every(name => literals.includes(name)), literals.join())
  await teleport(bot, new Vec3(400.5, 4, 400.5))
  const isBuilt = () => bot.blockAt(new Vec3(410, 4, 410))?.name !== 'air'
  bot.chat('/build ../secret')
  await until('the refusal', () => bot.heard.some(text => text.startsWith('unknown recipe')))
  bot.chat('/build town 7')
  await until('the town', () => bot.heard.some(text => text.startsWith('Built town with seed 7')) && isBuilt())
  bot.chat('/undo')
  await until('the undo', () => bot.heard.includes('Undone.') && !isBuilt())
  console.log('doors, gates, signs, books and commands work')
}

main(async () => {
  await seesAWholeTown()
  await tenPlayersWatchFourWriters(await serve())
  await usesThings(await serve())
})
