// Runs seeded random machines on `serve --physics` and in Nucleation's mc-tick, and compares them after every tick.
// Each lies at rest in a section of its own, until a redstone block is put in it and later taken out.

const assert = require('assert')
const { spawn } = require('child_process')
const { once } = require('events')
const { inflateSync } = require('zlib')
const { kindOfDifference } = require('./differences.cjs')

const SEED = Number(process.argv[2] ?? 1)
const EACH = Number(process.argv[3] ?? 1000)
const [TICKS, POWER_ENDS, INSET] = [24, 12, 6]
const SIDES = ['north', 'east', 'south', 'west']
const ALL_SIDES = [...SIDES, 'up', 'down']

/** @typedef {Map<string, string>} Blocks states by `x,y,z` within a section */
/** @typedef {{family: string, corner: number[], blocks: Blocks, power: number[], ours: Blocks[], theirs: Blocks[]}} Machine */

let random = SEED
/** @template T @param {T[]} choices @returns {T} */
function pick (choices) {
  random = (Math.imul(random, 1664525) + 1013904223) >>> 0
  return choices[Math.floor(random / 2 ** 32 * choices.length)]
}

const piston = () => `${pick(['piston', 'sticky_piston'])}[extended=false,facing=${pick(ALL_SIDES)}]`
const observer = () => `observer[facing=${pick(ALL_SIDES)},powered=false]`
const repeater = () => `repeater[delay=${pick([1, 1, 2, 4])},facing=${pick(SIDES)},locked=false,powered=false]`
const comparator = () => `comparator[facing=${pick(SIDES)},mode=${pick(['compare', 'subtract'])},powered=false]`
const DUST = 'redstone_wire[east=side,north=side,power=0,south=side,west=side]'

/** The size of each family's machines, and what a cell may hold. Circuits stand on stone. */
const FAMILIES = {
  pistons: { size: [3, 3, 3], choices: () => ['', '', '', '', piston(), piston(), piston(), 'slime_block', 'slime_block', 'stone', pick(['redstone_block', 'redstone_block', 'obsidian', 'white_glazed_terracotta[facing=north]'])] },
  circuits: { size: [4, 1, 4], choices: () => ['', DUST, DUST, DUST, repeater(), repeater(), comparator(), 'stone', 'redstone_lamp[lit=false]'] },
  observers: { size: [3, 2, 3], choices: () => ['', '', '', observer(), observer(), piston(), 'slime_block', 'stone', 'redstone_lamp[lit=false]'] },
}

/** @param {keyof FAMILIES} family @param {number} index @returns {Machine} */
function randomMachine (family, index) {
  const { size, choices } = FAMILIES[family]
  const cells = Array.from({ length: size[0] * size[1] * size[2] }, (_, at) => [at % size[0], Math.floor(at / size[0] / size[2]), Math.floor(at / size[0]) % size[2]].map(along => along + INSET))
  const power = pick(cells)
  /** @type {Blocks} */
  const blocks = new Map()
  for (const [x, y, z] of cells) {
    const state = pick(choices())
    if (state && String([x, y, z]) !== String(power)) blocks.set(String([x, y, z]), state)
    if (family === 'circuits') blocks.set(String([x, y - 1, z]), 'stone')
  }
  // Every other section stays empty, so that no machine reaches another.
  return { family, corner: [index % 64 * 32, 32, Math.floor(index / 64) * 32], blocks, power, ours: [], theirs: [] }
}

/** Dust's shape is only a look in 1.12. @param {string} state @returns {string} */
const plain = state => state.replace('minecraft:', '').replace(/^redstone_wire.*(power=\d+).*/, 'redstone_wire[$1]').replace(/,?(locked|short)=\w+/, '')

/** The redstone block is taken out only if it is still in its place. @param {number} tick @param {Machine} machine @param {Blocks[]} past */
function changeAt (tick, { power }, past) {
  if (tick === 0) return 'redstone_block'
  if (tick === POWER_ENDS && past.slice(-4).every(blocks => blocks.get(String(power)) === 'redstone_block')) return 'air'
}

/** @param {any} nucleation @param {Machine} machine @returns {void} */
function runTheirs ({ TickSimulation, TickSettleMode }, machine) {
  const palette = [...new Set(machine.blocks.values())]
  const states = palette.map(state => {
    const [name, listed = ''] = state.split(/[[\]]/)
    return `{Name:"minecraft:${name}",Properties:{${listed.replace(/(\w+)=(\w+)/g, '$1:"$2"')}}}`
  })
  const blocks = [...machine.blocks].map(([pos, state]) => `{pos:[${pos}],state:${palette.indexOf(state)}}`)
  const text = `{size:[16,16,16],palette:[${states}],blocks:[${blocks}],entities:[]}`
  const world = TickSimulation.fromSnbt(text, TickSettleMode.InWorld, ...machine.corner, '')
  let [last, seen] = ['', machine.blocks]
  for (let tick = 0; tick < TICKS; tick++) {
    const change = changeAt(tick, machine, machine.theirs)
    if (change) world.placeBlock(...machine.power, `minecraft:${change}`)
    world.step()
    const [standing, moving] = [world.worldSnapshotJson(), world.movingBlocksJson()]
    if (standing + moving !== last) {
      seen = new Map(JSON.parse(standing).map((/** @type {any} */ it) => [String(it.pos), plain(it.state)]))
      for (const { to, state } of JSON.parse(moving)) seen.set(String(to), plain(state))
      last = standing + moving
    }
    machine.theirs.push(seen)
  }
}

/** @param {{gdmc: string, web: string}} server @param {Machine[]} machines @returns {Promise<void>} */
async function runOurs ({ gdmc, web }, machines) {
  /** @param {string} method @param {string} route @param {string} body */
  const send = async (method, route, body) => assert((await fetch(`http://${gdmc}/${route}`, { method, body })).ok)
  /** @param {Machine} machine @param {number[]} pos @param {string} id */
  const entry = ({ corner }, [x, y, z], id) => ({ x: corner[0] + x, y: corner[1] + y, z: corner[2] + z, id })

  await send('POST', 'command', 'tick freeze')
  const all = machines.flatMap(machine => [...machine.blocks].map(([pos, id]) => entry(machine, pos.split(',').map(Number), id)))
  await send('PUT', 'blocks?doBlockUpdates=false', JSON.stringify(all))

  /** @type {Map<string, Blocks>} */
  const sections = new Map()
  let since = 0
  for (let tick = 0; tick < TICKS; tick++) {
    // One call for each, since the work of a call is limited.
    for (const machine of machines) {
      const change = changeAt(tick, machine, machine.ours)
      if (change) await send('PUT', 'blocks', JSON.stringify([entry(machine, machine.power, change)]))
    }
    await send('POST', 'command', 'tick step 1')

    const changed = await (await fetch(`http://${web}/api/world?since=${since}`)).json()
    const runs = inflateSync(Buffer.from(changed.runs, 'base64'))
    let next = 0
    for (const key of changed.sections) {
      /** @type {Blocks} */
      const blocks = new Map()
      for (let cell = 0; cell < 4096; next += 4) {
        const [end, number] = [cell + runs.readUInt16LE(next), runs.readUInt16LE(next + 2)]
        for (; number > 0 && cell < end; cell++) blocks.set(String([cell & 15, cell >> 8, cell >> 4 & 15]), plain(changed.palette.blocks[number].state))
        cell = end
      }
      sections.set(String(key.map((/** @type {number} */ along) => along * 16)), blocks)
    }
    since = changed.revision
    for (const machine of machines) machine.ours.push(sections.get(String(machine.corner)) ?? new Map())
  }
}

/** @param {Blocks} ours @param {Blocks} theirs @returns {string[]} the cells in which they differ */
const differing = (ours, theirs) => [...new Set([...ours.keys(), ...theirs.keys()])].filter(pos => ours.get(pos) !== theirs.get(pos))

async function main () {
  const nucleation = await import(`${process.env.NODE_PATH}/nucleation/index.mjs`)
  const families = /** @type {(keyof FAMILIES)[]} */ (Object.keys(FAMILIES))
  const machines = Array.from({ length: EACH * families.length }, (_, index) => randomMachine(families[index % families.length], index))
  for (const [index, machine] of machines.entries()) {
    runTheirs(nucleation, machine)
    // Its worlds are freed only by finalizers, and WebAssembly's memory is slow to grow.
    if (index % 50 === 0) await globalThis.gc({ type: 'major', execution: 'async' })
  }

  const ports = ['game', 'evocraft', 'gdmc', 'web'].map(name => `--${name}-port=0`)
  const server = spawn(process.env.VOXWRIGHT ?? '', ['serve', '--physics', '--json', ...ports], { stdio: ['ignore', 'pipe', 'inherit'] })
  try {
    await runOurs(JSON.parse(String(await once(server.stdout, 'data'))), machines)
  } finally {
    server.kill()
  }

  /** @type {Record<string, Record<string, number>>} */
  const tally = Object.fromEntries(families.map(family => [family, {}]))
  for (const machine of machines) {
    const tick = machine.ours.findIndex((ours, tick) => differing(ours, machine.theirs[tick]).length > 0)
    const isIdle = machine.ours.every(ours => differing(ours, machine.ours[TICKS - 1]).length <= 1)
    const kind = tick >= 0 ? kindOfDifference(machine, tick, differing(machine.ours[tick], machine.theirs[tick])) : isIdle ? 'alike, idle' : 'alike'
    tally[machine.family][kind] = (tally[machine.family][kind] ?? 0) + 1
    if (kind === 'unexplained') {
      const cells = differing(machine.ours[tick], machine.theirs[tick]).map(pos => `${pos}: ${machine.ours[tick].get(pos)}, not ${machine.theirs[tick].get(pos)}`)
      console.log(`${machine.family} at ${machine.corner}, power at ${machine.power}, tick ${tick + 1}\n  ${cells.join('\n  ')}\n  before: ${[...machine.ours[tick - 1] ?? machine.blocks].map(it => it.join(' ')).join('; ')}`)
    }
  }
  console.log(tally)
  for (const [family, kinds] of Object.entries(tally)) {
    assert(!kinds.unexplained, `${family}: a difference of no known kind`)
    assert(kinds.alike > 0.4 * EACH && kinds.alike + kinds['alike, idle'] > 0.9 * EACH, `${family}: too few run alike`)
  }
}

main().catch(error => {
  console.error(error)
  process.exit(1)
})
