// mineflayer joins the embedded server and gets from the gold entrance to the diamond exit of
// generated mazes, with no digging, flying or sprinting.
const assert = require('node:assert');
const { once } = require('node:events');
const { Vec3 } = require('vec3');
const { join, main, run, serve, teleport, until } = require('../game/join.cjs');
const { findRoute } = require('./route.cjs');
const { follow, cellOf } = require('./runner.cjs');

const CORNER = new Vec3(0, 10, 0);
const MAZES = [
  'maze --seed 1',
  'maze --seed 2 --set trail=true',
  'maze --seed 3 --set target_length=45 --set target_jumps=5',
  'maze-doors --seed 4',
  'dungeon --seed 5 --set trail=true',
  'dungeon --seed 6 --style stone',
  'labyrinth --seed 7 --size 11x4x5',
  'maze-nca --seed 8',
];

async function play(bot, recipe, report) {
  const far = CORNER.plus(new Vec3(...report.size)).offset(-1, -1, -1);
  const cells = [];
  for (let x = CORNER.x; x <= far.x; x++) {
    for (let y = CORNER.y; y <= far.y; y++) {
      for (let z = CORNER.z; z <= far.z; z++) cells.push(new Vec3(x, y, z));
    }
  }
  await until('the maze', () => cells.every((cell) => bot.blockAt(cell)));
  const above = (name) => cells.filter((cell) => bot.blockAt(cell).name === name).map((cell) => cell.offset(0, 1, 0));
  const stops = ['gold_block', 'chest', 'diamond_block'].flatMap(above);
  assert.equal(stops.length, 2 + (report.chests ?? 0), recipe);
  const isInside = (cell) => cell.equals(cell.max(CORNER).min(far));
  const route = stops.slice(1).flatMap((stop, leg) => findRoute(bot, stops[leg], stop, isInside));
  assert.equal(1 + route.reduce((sum, move) => sum + move.cost, 0), report.path_length ?? report.diameter, recipe);

  // The server puts visitors in the air beside a build, so the run starts with the one teleport.
  await teleport(bot, stops[0].offset(0.5, 0, 0.5));
  bot.physicsEnabled = true;
  for (let tick = 0; tick < 3; tick++) await once(bot, 'physicsTick');
  assert(cellOf(bot.entity.position).equals(stops[0]), recipe);
  await follow(bot, route.map((move) => move.to));
  assert.equal(bot.blockAt(bot.entity.position.offset(0, -0.5, 0)).name, 'diamond_block', recipe);
  const count = (kind) => route.filter((move) => move.kind === kind).length;
  console.log(`${recipe}: ${count('walk')} steps, ${count('stair')} stairs, ${count('jump')} jumps`);
  return { stairs: count('stair'), jumps: count('jump') };
}

/** A stalled machine can miss a keep-alive and lose its connection. Only that is tried again. */
async function buildAndPlay(recipe, file) {
  const report = await run('build', ...recipe.split(' '), '-o', file);
  const server = await serve(file, '--at', CORNER.toArray().join(','));
  for (let attempt = 1; attempt <= 3; attempt++) {
    const bot = await join(server, `Runner${attempt}`);
    const dropped = new Promise((resolve) => bot.once('end', () => resolve(null)));
    const moves = await Promise.race([play(bot, recipe, report), dropped]);
    if (moves) return moves;
    console.log(`${recipe}: lost the connection`);
  }
  throw new Error('lost the connection three times');
}

main(async () => {
  setTimeout(() => assert.fail('timed out'), 170_000);
  // Loading the game's data takes seconds, which no open connection should have to wait for.
  require('minecraft-data')('1.20.1');
  const named = (recipe) => (error) => assert.fail(`${recipe}: ${error.stack}`);
  const runs = await Promise.all(MAZES.map((recipe, index) => buildAndPlay(recipe, `${index}.schem`).catch(named(recipe))));
  assert(runs.filter(({ stairs, jumps }) => stairs > 0 && jumps > 0).length >= 5, 'too few mazes had both stairs and jumps');
});
