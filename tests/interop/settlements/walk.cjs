// mineflayer walks, under the game's physics and without digging or building, to every door of a town on hills.
const assert = require('node:assert/strict')
const { setTimeout: sleep } = require('node:timers/promises')
const { Movements, goals, pathfinder } = require('mineflayer-pathfinder')
const { Vec3 } = require('vec3')
const { join, main, run, serve, teleport } = require('../game/join.cjs')

async function walk (bot, door) {
  const hasArrived = () => bot.entity.position.distanceTo(door.offset(0.5, 0, 0.5)) < 0.9
  // On a busy machine the pathfinder overshoots and gives up, so it may start again from where it stands.
  for (let attempt = 0; attempt < 8 && !hasArrived(); attempt++) {
    await Promise.race([bot.pathfinder.goto(new goals.GoalBlock(door.x, door.y, door.z)).catch(() => sleep(500)), sleep(30_000)])
    bot.pathfinder.setGoal(null)
  }
  assert.ok(hasArrived(), `stopped at ${bot.entity.position} on the way to ${door}`)
}

main(async () => {
  const town = await run('build', 'town', '--terrain=hills', '--size=96x96', '--seed=2', '-o', 'town.schem')
  const bot = await join(await serve('town.schem', '--at=0,4,0'))
  const placed = pos => new Vec3(...pos).offset(0, 4, 0)
  const doors = town.buildings.map(building => placed(building.door))
  assert.ok(doors.length >= 9 && new Set(doors.map(door => door.y)).size >= 3, 'the town is on a slope')
  await teleport(bot, placed(town.spawn).offset(0.5, 0, 0.5))
  await bot.waitForChunksToLoad()
  bot.loadPlugin(pathfinder)
  bot.physicsEnabled = true
  bot.pathfinder.thinkTimeout = 20_000
  const rules = { canDig: false, allow1by1towers: false, allowParkour: false, allowSprinting: false, canOpenDoors: false, scafoldingBlocks: [], maxDropDown: 3 }
  bot.pathfinder.setMovements(Object.assign(new Movements(bot), rules))
  while (doors.length > 0) {
    doors.sort((a, b) => b.distanceTo(bot.entity.position) - a.distanceTo(bot.entity.position))
    const door = doors.pop()
    await walk(bot, door)
    // Under a jetty the door is one block further in.
    const ahead = [-2, -1, 1, 2].flatMap(step => [door.offset(step, 0, 0), door.offset(0, 0, step)])
    assert.ok(ahead.some(pos => bot.blockAt(pos).name.endsWith('_door')), `no door at ${door}`)
  }
  console.log(`walk: ${town.buildings.length} passed, 0 failed`)
})
