// Two ways to move: orbiting the build, and walking through it.

import { OrbitControls, Vector3 } from 'three'

/** A player's measures and speeds, in blocks and seconds. */
const [RADIUS, HEIGHT, EYES, STEP, SPEED, JUMP, GRAVITY] = [0.3, 1.8, 1.62, 0.6, 5, 8.6, 30]

/** In radians a second. */
const TURNING = 2

/** Whether a key belongs to the control that has the focus. @param {KeyboardEvent} event @returns {boolean} */
function isTyping ({ target, code }) {
  if (target instanceof HTMLInputElement && target.type === 'range') return code.startsWith('Arrow')
  return target instanceof HTMLSelectElement || (target instanceof HTMLInputElement && target.type !== 'checkbox')
}

export class Cameras {
  isWalking = false
  /** Where walking starts. @type {number[] | undefined} */
  spawn
  /** A height that a walker never falls below. @type {number | undefined} */
  ground
  /** @type {(place: Vector3) => boolean} */
  isLoaded = () => true
  /** @type {Set<string>} */
  keys = new Set()
  /** The building that was chosen last. @type {{outside: number[], door: number[]} | undefined} */
  #visited
  #feet = new Vector3()
  #rise = 0
  #stage
  #world
  #orbit

  /** @param {import('page/stage.js').Stage} stage @param {import('page/world.js').World} world @param {HTMLCanvasElement} canvas */
  constructor (stage, world, canvas) {
    this.#stage = stage
    this.#world = world
    this.#orbit = new OrbitControls(stage.camera, canvas)
    this.#orbit.addEventListener('change', () => { stage.needsDrawing = true })
    addEventListener('keydown', event => {
      if (!this.isWalking || isTyping(event)) return
      this.keys.add(event.code)
      if (event.code === 'Space' || event.code.startsWith('Arrow')) event.preventDefault()
    })
    addEventListener('keyup', event => {
      // A jump must not also press the button that was clicked last.
      if (this.keys.delete(event.code)) event.preventDefault()
    })
    addEventListener('blur', () => this.keys.clear())
    canvas.addEventListener('pointermove', event => {
      if (!this.isWalking || event.buttons === 0) return
      const { x, y } = stage.camera.rotation
      stage.camera.rotation.set(Math.max(-1.5, Math.min(1.5, x - event.movementY * 0.005)), y - event.movementX * 0.005, 0, 'YXZ')
      stage.needsDrawing = true
    })
  }

  /** The walker's feet, or what is orbited. @returns {Vector3} */
  get focus () {
    return this.isWalking ? this.#feet : this.#orbit.target
  }

  /** Goes to a place; a walk will start there too. @param {import('page/world.js').Pos} pos @returns {void} */
  visit ([x, y, z]) {
    this.spawn = [x, y, z]
    if (this.isWalking) this.walk()
    else this.orbit({ min: [x - 12, y, z - 12], max: [x + 12, y + 4, z + 12] })
  }

  /** Looks at a building's door. @param {import('page/panel.js').Building} building @returns {void} */
  visitDoor ({ outside, door, eye }) {
    const camera = this.#stage.camera
    const target = new Vector3(...door).add(new Vector3(0.5, 1, 0.5))
    this.spawn = outside
    this.#visited = { outside, door }
    if (this.isWalking) return this.walk()
    this.#switch(false)
    this.#orbit.target.copy(target)
    camera.position.fromArray(eye)
    this.#orbit.update()
  }

  /** Orbits a box, with all of it in sight. @param {import('page/world.js').Bounds} bounds @returns {void} */
  orbit ({ min, max }) {
    const [low, high, camera] = [new Vector3(...min), new Vector3(...max).addScalar(1), this.#stage.camera]
    const distance = (low.distanceTo(high) * 0.9 + 8) / Math.min(1, camera.aspect * 0.85)
    this.#switch(false)
    this.#orbit.target.addVectors(low, high).multiplyScalar(0.5)
    camera.position.set(0.58, 0.42, 0.78).multiplyScalar(distance).add(this.#orbit.target)
    this.#orbit.update()
  }

  /** @returns {void} */
  walk () {
    const { min, max } = this.#world.bounds
    const [x, y, z] = this.spawn ?? [Math.floor(this.#orbit.target.x), max[1] + 1, Math.floor(this.#orbit.target.z)]
    this.#switch(true)
    this.#feet.set(x + 0.5, y, z + 0.5)
    const ahead = this.#visited && this.#visited.outside === this.spawn ? this.#visited.door : min.map((low, axis) => (low + max[axis]) / 2)
    this.#stage.camera.rotation.set(0, Math.atan2(x - ahead[0], z - ahead[2]), 0, 'YXZ')
  }

  /** @param {boolean} isWalking @returns {void} */
  #switch (isWalking) {
    this.isWalking = isWalking
    this.#orbit.enabled = !isWalking
    Object.assign(this.#stage.camera, { fov: isWalking ? 72 : 55, near: isWalking ? 0.08 : 0.4 }).updateProjectionMatrix()
    this.#stage.needsDrawing = true
  }

  /** @param {number} seconds @returns {void} */
  update (seconds) {
    // Until the blocks around have come, a walker would fall through them.
    if (!this.isWalking || !this.isLoaded(this.#feet)) return
    const camera = this.#stage.camera
    /** @param {string[]} codes @returns {number} */
    const held = (...codes) => Number(codes.some(code => this.keys.has(code)))
    const turn = held('TurnLeft') - held('TurnRight')
    if (turn !== 0) {
      camera.rotation.y += turn * TURNING * Math.min(seconds, 0.25)
      this.#stage.needsDrawing = true
    }
    // A block may have been put where the walker stands.
    if (!this.#move(0, 0, 0)) this.#feet.y = Math.floor(this.#feet.y) + 1

    const wish = new Vector3(held('KeyD', 'ArrowRight') - held('KeyA', 'ArrowLeft'), 0, held('KeyS', 'ArrowDown') - held('KeyW', 'ArrowUp'))
    wish.normalize().applyAxisAngle(new Vector3(0, 1, 0), camera.rotation.y).multiplyScalar(SPEED)
    // Short ticks keep a slow frame from carrying the walker through a wall.
    for (let left = Math.min(seconds, 0.5); left > 0; left -= 0.01) {
      const tick = Math.min(left, 0.01)
      this.#rise = Math.max(this.#rise - GRAVITY * tick, -40)
      const isStopped = !this.#move(0, this.#rise * tick, 0)
      const isStanding = isStopped && this.#rise < 0
      if (isStopped) this.#rise = isStanding && held('Space') ? JUMP : 0
      for (const [x, z] of [[wish.x * tick, 0], [0, wish.z * tick]]) {
        if (!this.#move(x, 0, z) && isStanding) this.#move(x, STEP, z)
      }
    }
    const eyes = this.#feet.clone().setY(this.#feet.y + EYES)
    if (eyes.distanceTo(camera.position) > 0.002) this.#stage.needsDrawing = true
    camera.position.copy(eyes)
  }

  /** Moves the walker unless something is in the way. @param {number[]} by @returns {boolean} */
  #move (...by) {
    const to = this.#feet.clone().add(new Vector3(...by))
    const [low, high] = [[to.x - RADIUS, to.y, to.z - RADIUS], [to.x + RADIUS, to.y + HEIGHT, to.z + RADIUS]]
    if (by[1] < 0 && to.y < (this.ground ?? this.#world.bounds.min[1])) return false
    for (let x = Math.floor(low[0]); x < high[0]; x++) {
      for (let z = Math.floor(low[2]); z < high[2]; z++) {
        for (let y = Math.floor(low[1]) - 1; y < high[1]; y++) {
          /** @param {number[]} box @returns {boolean} */
          const hits = box => [x, y, z].every((at, axis) => at + box[axis] / 16 < high[axis] && at + box[axis + 3] / 16 > low[axis])
          // What the height slider hides is still there.
          if (this.#world.uncut(x, y, z).boxes.some(hits)) return false
        }
      }
    }
    this.#feet.copy(to)
    return true
  }
}
