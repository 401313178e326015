const assert = require('node:assert/strict')
const { execFileSync } = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')
const { BlockDefinition, BlockModel, Identifier } = require('deepslate')
const validator = require('gltf-validator')
const { PNG } = require('pngjs')

const RELEASE = '1.21.11'
const ASSETS = path.join(path.dirname(require.resolve('minecraft-assets')), 'minecraft-assets/data', RELEASE)
const [STATES_OF_A_BLOCK, SPACING, COLUMNS] = [12, 4, 96]
/** Places on a face, as shares of its two edges, at which the textures are compared. None lies between two pixels. */
const PROBES = [[0.13, 0.21], [0.83, 0.29], [0.37, 0.91], [0.59, 0.55]]

const [states, models] = ['states', 'models'].map(kind => JSON.parse(fs.readFileSync(`${ASSETS}/blocks_${kind}.json`)))

/** What the game draws in its code, and the top of a pitcher crop that is too young to have one. */
const UNMODELLED = /(_sign|_banner|_bed|shulker_box|chest|_head|_skull|_statue|^conduit|^decorated_pot|^end_gateway|^end_portal|^pitcher_crop)$/

/**
 * deepslate ignores `uvlock`, rescales every angle as if it were 45°, and has UVs of its own for a top or bottom that gives none.
 * So both sides get a pack that asks for none of these.
 */
function keepToDeepslate (value) {
  if (typeof value !== 'object' || value === null) return
  delete value.uvlock
  if (value.rescale && Math.abs(value.angle) !== 45) value.rescale = false
  for (const level of [value.faces?.up, value.faces?.down]) if (level) level.uv ??= [0, 0, 16, 16]
  Object.values(value).forEach(keepToDeepslate)
}

/** Lays the package's files out as the game's jar has them. */
function writePack () {
  for (const [folder, files] of Object.entries({ blockstates: states, 'models/block': models })) {
    fs.mkdirSync(`pack/assets/minecraft/${folder}`, { recursive: true })
    for (const [name, content] of Object.entries(files)) fs.writeFileSync(`pack/assets/minecraft/${folder}/${name}.json`, JSON.stringify(content))
  }
  fs.cpSync(`${ASSETS}/blocks`, 'pack/assets/minecraft/textures/block', { recursive: true })
}

/** Some states of every block, spread over all that it has. Water is not in the models. */
function sampleStates () {
  return require('minecraft-data')(RELEASE).blocksArray.flatMap(({ name, states: listed }) => {
    const values = listed.map(it => it.name === 'waterlogged' ? ['false'] : it.values ?? ['true', 'false'])
    const count = values.reduce((product, all) => product * all.length, 1)
    const numbers = Array.from({ length: Math.min(count, STATES_OF_A_BLOCK) }, (_, step) => count <= STATES_OF_A_BLOCK ? step : step * 7919 % count)
    return numbers.map(number => ({
      name,
      properties: Object.fromEntries(values.map((all, at) => {
        const value = all[number % all.length]
        number = Math.floor(number / all.length)
        return [listed[at].name, value]
      })),
    }))
  }).filter(({ name }) => !/^(water|lava|bubble_column|kelp|kelp_plant|(tall_)?seagrass)$/.test(name))
}

const placeOf = index => [index % COLUMNS * SPACING, 0, Math.floor(index / COLUMNS) * SPACING]

function writeModel (samples) {
  const palette = samples.map(({ name, properties }) => ({ Name: `minecraft:${name}`, Properties: properties }))
  const blocks = samples.map((_, state) => ({ pos: placeOf(state), state }))
  const size = [COLUMNS * SPACING, 1, placeOf(samples.length)[2] + 1]
  fs.writeFileSync('all.snbt', JSON.stringify({ DataVersion: 4671, size, palette, blocks, entities: [] }))
  return JSON.parse(execFileSync(process.env.VOXWRIGHT, ['convert', 'all.snbt', 'all.glb', '--pack', 'pack', '--json'], { maxBuffer: 1 << 26 }))
}

/** A face is its corners and its texture's colour at any place on it. */
function face (corners, uvs, image, [width, height] = [image.width, image.height]) {
  const edge = (points, to) => points[to].map((along, axis) => along - points[0][axis])
  const dot = (a, b) => a.reduce((sum, along, axis) => sum + along * b[axis], 0)
  const [first, second] = [edge(corners, 1), edge(corners, 3)]
  const normal = [0, 1, 2].map(axis => first[(axis + 1) % 3] * second[(axis + 2) % 3] - first[(axis + 2) % 3] * second[(axis + 1) % 3])
  const probes = PROBES.map(([s, t]) => corners[0].map((along, axis) => along + s * first[axis] + t * second[axis]))
  const colourAt = point => {
    const offset = point.map((along, axis) => along - corners[0][axis])
    const [s, t] = [first, second].map(it => dot(offset, it) / dot(it, it))
    const [x, y] = [width, height].map((side, axis) => Math.min(side - 1, Math.floor(side * (uvs[0][axis] + s * edge(uvs, 1)[axis] + t * edge(uvs, 3)[axis]))))
    const pixel = image.data.subarray((y * image.width + x) * 4).subarray(0, 4)
    return pixel[3] === 0 ? 'clear' : pixel.join()
  }
  const isAt = other => dot(normal, other.normal) > 0 && corners.every(own => other.corners.some(it => Math.hypot(...it.map((along, axis) => along - own[axis])) < 0.02))
  return { corners, normal, probes, colourAt, isAt, area: Math.hypot(...normal) }
}

/** The textured faces of our .glb, for each sample. */
function ourFaces (glb, count) {
  const length = glb.readUInt32LE(12)
  const document = JSON.parse(glb.subarray(20, 20 + length))
  const view = index => glb.subarray(28 + length + document.bufferViews[index].byteOffset).subarray(0, document.bufferViews[index].byteLength)
  const atlas = PNG.sync.read(view(document.images[0].bufferView))

  const faces = Array.from({ length: count }, () => [])
  for (const { attributes } of document.meshes[0].primitives.filter(it => 'TEXCOORD_0' in it.attributes)) {
    const [points, uvs] = [attributes.POSITION, attributes.TEXCOORD_0].map(index => view(document.accessors[index].bufferView))
    const four = (bytes, quad, width) => [0, 1, 2, 3].map(corner => Array.from({ length: width }, (_, axis) => bytes.readFloatLE(((quad * 4 + corner) * width + axis) * 4)))
    for (let quad = 0; quad < points.length / 48; quad++) {
      const corners = four(points, quad, 3)
      const [column, row] = [0, 2].map(axis => Math.round(((corners[0][axis] + corners[2][axis]) / 2 - 0.5) / SPACING))
      const origin = placeOf(row * COLUMNS + column)
      faces[row * COLUMNS + column].push(face(corners.map(it => it.map((along, axis) => along - origin[axis])), four(uvs, quad, 2), atlas))
    }
  }
  return faces
}

function deepslate () {
  const parsed = new Map(Object.entries(models).map(([name, json]) => [`minecraft:block/${name}`, BlockModel.fromJson(json)]))
  const provider = { getBlockModel: id => parsed.get(id.toString()) ?? null }
  for (const model of parsed.values()) model.flatten(provider)

  // Each texture gets its own stretch of u, from which it is told again.
  const [names, images] = [[], []]
  const atlas = {
    getTextureUV (id) {
      if (!names.includes(id.path)) names.push(id.path)
      return [4 * names.indexOf(id.path), 0, 4 * names.indexOf(id.path) + 1, 1]
    },
    getPixelSize: () => 0,
  }
  return ({ name, properties }) => BlockDefinition.fromJson(states[name]).getMesh(Identifier.create(name), properties, atlas, provider, {}).quads.map(quad => {
    const vertices = quad.vertices()
    const number = Math.round((vertices[0].texture[0] - 0.5) / 4)
    const image = images[number] ??= PNG.sync.read(fs.readFileSync(`pack/assets/minecraft/textures/${names[number]}.png`))
    return face(vertices.map(it => it.pos.components()), vertices.map(({ texture: [u, v] }) => [u - 4 * number, v]), image, [image.width, image.width])
  }).filter(it => it.area > 1e-6)
}

/** With `uvlock`, stairs show their texture as a whole block would, however they are turned. */
function checkLockedTextures (theirsOf) {
  const samples = sampleStates().filter(({ name }) => name === 'cobblestone_stairs')
  writeModel(samples)
  const cube = theirsOf({ name: 'cobblestone', properties: {} })
  const faces = ourFaces(fs.readFileSync('all.glb'), samples.length).flat()
  assert.ok(faces.length > 100)
  for (const { normal, probes, colourAt } of faces) {
    const side = cube.find(it => it.normal.some((along, axis) => along * normal[axis] > 1e-6))
    assert.deepEqual(probes.map(colourAt), probes.map(side.colourAt))
  }
}

async function main () {
  writePack()
  checkLockedTextures(deepslate())

  keepToDeepslate([states, models])
  writePack()
  const samples = sampleStates()
  const lacking = new Set(writeModel(samples).losses.map(loss => loss.what))
  const glb = fs.readFileSync('all.glb')
  const { issues } = await validator.validateBytes(new Uint8Array(glb), { maxIssues: 20 })
  assert.equal(issues.numErrors + issues.numWarnings, 0, JSON.stringify(issues.messages))

  const [ours, theirsOf] = [ourFaces(glb, samples.length), deepslate()]
  const [misplaced, miscoloured] = [new Set(), new Set()]
  let [compared, faces] = [0, 0]
  for (const [index, sample] of samples.entries()) {
    const theirs = theirsOf(sample)
    if (lacking.has(sample.name) || (theirs.length === 0 && ours[index].length === 0)) continue
    compared++
    faces += theirs.length
    const isAlike = (one, other) => one.isAt(other) && one.probes.every(point => one.colourAt(point) === other.colourAt(point))
    if (theirs.length !== ours[index].length || !theirs.every(one => ours[index].some(one.isAt))) misplaced.add(sample.name)
    else if (!theirs.every(one => ours[index].some(other => isAlike(one, other)))) miscoloured.add(sample.name)
  }
  assert.deepEqual([...lacking].filter(name => !UNMODELLED.test(name)), [])
  assert.deepEqual({ misplaced: [...misplaced], miscoloured: [...miscoloured] }, { misplaced: [], miscoloured: [] })
  assert.ok(compared > 4000, `only ${compared} states were compared`)
  console.log(`${faces} faces of ${compared} block states have deepslate's corners and texels`)
}

main().catch(error => {
  console.error(error)
  process.exit(1)
})
