// Starts `voxwright serve` and joins it with mineflayer. Needs `use_mineflayer` from ../tools.sh.
const { execFile, spawn } = require('node:child_process')
const { once } = require('node:events')
const { createInterface } = require('node:readline')
const { setTimeout: sleep } = require('node:timers/promises')
const { promisify } = require('node:util')
const mineflayer = require('mineflayer')

/** The JSON of a command that must succeed. */
async function run (...words) {
  const { stdout } = await promisify(execFile)(process.env.VOXWRIGHT, [...words, '--json'], { maxBuffer: 1 << 28 })
  return JSON.parse(stdout)
}

/** A server on free ports that ends with this process: its addresses, `shown`, `pid` and `stop()`. */
async function serve (...words) {
  const ports = ['game', 'evocraft', 'gdmc', 'web'].map(name => `--${name}-port`).filter(flag => !words.includes(flag)).map(flag => `${flag}=0`)
  const child = spawn(process.env.VOXWRIGHT, ['serve', ...words, ...ports, '--json'], { stdio: ['ignore', 'pipe', 'inherit'] })
  process.on('exit', () => child.kill())
  const [line] = await once(createInterface(child.stdout), 'line')
  const server = JSON.parse(line)
  if (server.error) throw new Error(server.error)
  return { ...server, pid: child.pid, stop: () => child.kill(), ended: once(child, 'exit') }
}

/** Waits for `check` to give something, and gives that. */
async function until (what, check, seconds = 90) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end; await sleep(50)) {
    const value = await check()
    if (value) return value
  }
  throw new Error(`timed out waiting for ${what}`)
}

/** A bot that has spawned, with what the server has said to it in `heard`. It hovers until `physicsEnabled` is set. */
async function join (server, username = 'Bot') {
  const [host, port] = server.game.split(':')
  const bot = mineflayer.createBot({ host, port: Number(port), username, version: '1.20.1', auth: 'offline', physicsEnabled: false })
  bot.heard = []
  bot.on('messagestr', text => bot.heard.push(text))
  bot._client.on('abilities', packet => { bot.abilities = packet.flags })
  bot._client.on('declare_commands', packet => { bot.commands = packet.nodes })
  let spawned = false
  bot.once('spawn', () => { spawned = true })
  // mineflayer spawns on the health packet; its place and abilities may come behind many chunks.
  let placed = false
  bot.once('forcedMove', () => { placed = true })
  await until(`${username} to spawn`, () => spawned && placed && 'abilities' in bot && bot.blockAt(bot.entity.position))
  return bot
}

/** Moves a bot with `/tp`, and waits until it is there and has the chunk. */
async function teleport (bot, { x, y, z }) {
  bot.chat(`/tp ${x} ${y} ${z}`)
  await until('the teleport', () => bot.entity.position.distanceTo({ x, y, z }) < 1 && bot.blockAt(bot.entity.position))
}

/** Runs a test, and ends the process with its outcome. */
function main (test) {
  test().then(() => process.exit(0), error => {
    console.error(error)
    process.exit(1)
  })
}

module.exports = { join, main, run, serve, teleport, until }
