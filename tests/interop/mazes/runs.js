// mineflayer joins the embedded server and gets from the gold entrance to the diamond exit of
// generated mazes, with no digging, flying or sprinting.
const assert = require('node:assert');
const { execFileSync, spawn } = require('node:child_process');
const { once } = require('node:events');
const fs = require('node:fs');
const os = require('node:os');
const path = require('node:path');
const readline = require('node:readline');
const mineflayer = require('mineflayer');
const { Vec3 } = require('vec3');
const { findRoute } = require('./route');
const { run, cellOf } = require('./runner');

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
const PORTS = ['game', 'evocraft', 'gdmc', 'web'].flatMap((name) => [`--${name}-port`, '0']);
const servers = [];

async function join(file) {
  const at = CORNER.toArray().join(',');
  const server = spawn(process.env.VOXWRIGHT, ['serve', file, '--at', at, '--json', ...PORTS], { stdio: ['ignore', 'pipe', 'inherit'] });
  servers.push(server);
  const [line] = await once(readline.createInterface(server.stdout), 'line');
  const [host, port] = JSON.parse(line).game.split(':');
  const bot = mineflayer.createBot({ host, port: Number(port), username: 'runner', version: '1.20.1', auth: 'offline', viewDistance: 'tiny' });
  await once(bot, 'forcedMove');
  return bot;
}

async function play(recipe, file, report) {
  const bot = await join(file);
  const far = CORNER.plus(new Vec3(...report.size)).offset(-1, -1, -1);
  const cells = [];
  for (let x = CORNER.x; x <= far.x; x++) {
    for (let y = CORNER.y; y <= far.y; y++) {
      for (let z = CORNER.z; z <= far.z; z++) cells.push(new Vec3(x, y, z));
    }
  }
  while (cells.some((cell) => !bot.blockAt(cell))) await once(bot, 'chunkColumnLoad');
  const above = (name) => cells.filter((cell) => bot.blockAt(cell).name === name).map((cell) => cell.offset(0, 1, 0));
  const stops = ['gold_block', 'chest', 'diamond_block'].flatMap(above);
  assert.equal(stops.length, 2 + (report.chests ?? 0), recipe);
  const isInside = (cell) => cell.equals(cell.max(CORNER).min(far));
  const route = stops.slice(1).flatMap((stop, leg) => findRoute(bot, stops[leg], stop, isInside));
  assert.equal(1 + route.reduce((sum, move) => sum + move.cost, 0), report.path_length ?? report.diameter, recipe);

  // The server puts visitors in the air beside a build, so the run starts with the one teleport.
  bot.entity.position = stops[0].offset(0.5, 0, 0.5);
  bot.entity.velocity = new Vec3(0, 0, 0);
  for (let tick = 0; tick < 3; tick++) await once(bot, 'physicsTick');
  assert(cellOf(bot.entity.position).equals(stops[0]), recipe);
  await run(bot, route.map((move) => move.to));
  assert.equal(bot.blockAt(bot.entity.position.offset(0, -0.5, 0)).name, 'diamond_block', recipe);
  bot.quit();
  const count = (kind) => route.filter((move) => move.kind === kind).length;
  console.log(`${recipe}: ${count('walk')} steps, ${count('stair')} stairs, ${count('jump')} jumps`);
  return { stairs: count('stair'), jumps: count('jump') };
}

async function main(folder) {
  const built = MAZES.map((recipe, index) => {
    const file = path.join(folder, `${index}.schem`);
    return [recipe, file, JSON.parse(execFileSync(process.env.VOXWRIGHT, ['build', ...recipe.split(' '), '-o', file, '--json']))];
  });
  const runs = await Promise.all(built.map((maze) => play(...maze).catch((error) => assert.fail(`${maze[0]}: ${error.stack}`))));
  assert(runs.filter(({ stairs, jumps }) => stairs > 0 && jumps > 0).length >= 5, 'too few mazes had both stairs and jumps');
}

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'mazes-'));
function end(error) {
  if (error) console.error(error);
  servers.forEach((server) => server.kill());
  fs.rmSync(folder, { recursive: true });
  process.exit(error ? 1 : 0);
}
setTimeout(() => end(new Error('timed out')), 170_000);
process.on('uncaughtException', end);
main(folder).then(() => end(), end);
