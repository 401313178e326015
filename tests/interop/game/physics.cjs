// In a world that runs, a player builds a piston with a lever, works it, and breaks it.
const assert = require('node:assert/strict')
const { Vec3 } = require('vec3')
const { join, main, serve, teleport, until } = require('./join.cjs')

const [UP, FIRST_HOTBAR_SLOT] = [1, 36]

main(async () => {
  const server = await serve('--physics')
  const bot = await join(server)
  await teleport(bot, { x: 0.5, y: 4, z: 0.5 })
  const sees = (x, y, z, name, wanted = {}) => until(`${name} at ${x},${y},${z}`, () => {
    const block = bot.blockAt(new Vec3(x, y, z))
    return block.name === name && Object.entries(wanted).every(([key, value]) => String(block.getProperties()[key]) === value)
  }, 20)
  let sequence = 0
  const click = (x, y, z) => bot._client.write('block_place', { hand: 0, location: { x, y, z }, direction: UP, cursorX: 0.5, cursorY: 1, cursorZ: 0.5, insideBlock: false, sequence: ++sequence })
  const place = async (item, x, y, z, block = item) => {
    bot._client.write('set_creative_slot', { slot: FIRST_HOTBAR_SLOT, item: { present: true, itemId: bot.registry.itemsByName[item].id, itemCount: 1 } })
    click(x, y - 1, z)
    await sees(x, y, z, block)
  }

  // Looking north, so the piston faces south.
  bot._client.write('look', { yaw: 180, pitch: 0, onGround: false })
  await place('sticky_piston', 2, 4, -3)
  await place('gold_block', 2, 4, -2)
  await place('redstone', 3, 4, -3, 'redstone_wire')
  await place('lever', 4, 4, -3)
  click(4, 4, -3)
  await sees(2, 4, -1, 'gold_block')
  await sees(3, 4, -3, 'redstone_wire', { power: '15' })
  // Players see the block as soon as it sets off, and a piston that is cut off before it lands leaves it there.
  await until('the gold to land', async () => (await (await fetch(`http://${server.gdmc}/blocks?x=2&y=4&z=-1`)).text()).includes('gold_block'))

  bot._client.write('block_dig', { status: 0, location: { x: 4, y: 3, z: -3 }, face: UP, sequence: ++sequence })
  await sees(4, 4, -3, 'air')
  await sees(2, 4, -2, 'gold_block')

  await place('redstone_lamp', -2, 4, 0)
  await place('stone_button', -2, 5, 0)
  click(-2, 5, 0)
  await sees(-2, 4, 0, 'redstone_lamp', { lit: 'true' })
  await sees(-2, 4, 0, 'redstone_lamp', { lit: 'false' })

  await place('oak_door', -2, 4, 3)
  await sees(-2, 5, 3, 'oak_door', { half: 'upper' })

  await fetch(`http://${server.gdmc}/command`, { method: 'POST', body: 'tick freeze\nsetblock 5 30 5 sand\ntick step 20' })
  const heights = await until('falling sand', () => bot.findBlocks({ matching: bot.registry.blocksByName.sand.id, maxDistance: 40 }).find(({ y }) => y < 30))
  assert.ok(heights.y > 10, 'it is seen on its way')
  console.log('the bot places, works and breaks a machine, and sees it move')
})
