// The formats whose independent readers are on npm.
const assert = require('node:assert/strict')
const { execFileSync } = require('node:child_process')
const { readFileSync } = require('node:fs')
const validator = require('gltf-validator')
const { Anvil } = require('prismarine-provider-anvil')
const { Schematic } = require('prismarine-schematic')
const { Vec3 } = require('vec3')
const readVox = require('vox-reader')
const { readCells, spell } = require('../schematic.cjs')

const samples = `${process.env.VOXWRIGHT_SHARED}/data/samples`
const run = (...words) => JSON.parse(execFileSync(process.env.VOXWRIGHT, [...words, '--json']))
const open = (path, version) => Schematic.read(readFileSync(path), version)
const isSolid = block => !block.name.endsWith('air')

async function compare (schematic, what, agrees) {
  let count = 0
  await schematic.forEach(async (block, position) => {
    assert.ok(await agrees(block, position.minus(schematic.start())), `${what}: ${block.name} at ${position}`)
    count += isSolid(block)
  })
  assert.ok(count > 1000)
  console.log(what, count, 'blocks agree')
}

async function main () {
  const viking = `${samples}/schematic/viking-house1.schematic`
  run('convert', viking, 'viking.schem')
  run('convert', 'viking.schem', 'viking.schematic')
  const [original, ours] = await Promise.all([open(viking, '1.13.2'), open('viking.schematic', '1.13.2')])
  await compare(original, 'prismarine, .schematic', (block, at) => ours.getBlock(ours.start().plus(at)).stateId === block.stateId)

  const house = `${samples}/schem/smallhouse1.schem`
  for (const version of ['1.14.4', '1.16.5', '1.18.2', '1.21.1']) {
    run('convert', house, 'house.schem', '--mc', version, '--format', 'schem-v2')
    // A save that can be edited is made with the house turned, and then given it straight.
    const isOld = version < '1.18'
    run('convert', house, `${version}/`, '--mc', version, '--rotate', isOld ? '0' : '90')
    if (!isOld) run('place', house, '--to', version, '--at', '0,4,0')
    const [regions, chunks] = [new (Anvil(version))(`${version}/region`), {}]
    let count = 0
    for (const [{ x, y, z }, state] of (await readCells('house.schem'))()) {
      const chunk = await (chunks[[x >> 4, z >> 4]] ??= regions.load(x >> 4, z >> 4))
      assert.equal(spell(chunk.getBlock(new Vec3(x & 15, y + 4, z & 15))), state)
      count++
    }
    assert.equal(count, 21 * 28 * 20)
    console.log(`prismarine, save of ${version}`, count, 'cells agree')
    await regions.close()
  }

  const schematic = await open(house, '1.16.4')
  run('convert', house, 'house.vox')
  const vox = readVox(readFileSync('house.vox'))
  const voxels = new Map(vox.xyzi.values.map(({ x, y, z, i }) => [`${x},${z},${vox.size.y - 1 - y}`, i]))
  const colours = {}
  await compare(schematic, 'vox-reader', (block, { x, y, z }) => {
    const colour = voxels.get(`${x},${y},${z}`)
    return isSolid(block) ? colour > 0 && (colours[block.stateId] ??= colour) === colour : colour === undefined
  })

  for (const source of [house, `${samples}/litematic/all_items.litematic`, 'town.litematic']) {
    run('convert', source, 'model.glb')
    const { issues, info } = await validator.validateBytes(new Uint8Array(readFileSync('model.glb')))
    assert.deepEqual(issues.messages, [])
    console.log('glTF validator:', info.totalTriangleCount, 'triangles, no issues')
  }
}

main().catch(error => {
  console.error(error)
  process.exit(1)
})
