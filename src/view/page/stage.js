// The three.js scene: the sky, the meshes and the overlays, drawn only when something changed.

import * as THREE from 'three'
import { lamplight } from 'page/light.js'
import { meshFigures, meshOverview, meshSection } from 'page/mesher.js'
import { Materials } from 'page/shaders.js'
import { bytes, sectionCorner } from 'page/world.js'

/** Meshing gives the page back after this many milliseconds: soon, unless drawing is slower than that anyway. */
const [SHORTEST_SLICE, LONGEST_SLICE] = [8, 250]
/** New meshes are first drawn after this many milliseconds. The wait doubles, so that slow drawing does not hold up a load. */
const FIRST_WAIT = 200

export class Stage {
  camera = new THREE.PerspectiveCamera(55, 1, 0.1, 12000)
  scene = new THREE.Scene()
  needsDrawing = true
  /** @type {Map<string, THREE.Mesh[]>} */
  #meshes = new Map()
  #lastMeshed = performance.now()
  /** When the meshes that are being loaded are next shown, and the wait after that. */
  #loading = { due: 0, wait: FIRST_WAIT }
  #materials
  #world
  #renderer

  /** @param {HTMLCanvasElement} canvas @param {import('page/world.js').World} world @param {string} patterns in base64 */
  constructor (canvas, world, patterns) {
    // The colours are already as they should look.
    THREE.ColorManagement.enabled = false
    this.#world = world
    this.#renderer = new THREE.WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true })
    this.#renderer.outputColorSpace = THREE.LinearSRGBColorSpace
    this.#materials = new Materials(bytes(patterns), world.atlas.texture)
    this.scene.add(Object.assign(new THREE.Mesh(new THREE.PlaneGeometry(2, 2), this.#materials.sky), { frustumCulled: false, renderOrder: -1 }))
    const resize = () => {
      this.#renderer.setPixelRatio(Math.min(devicePixelRatio, 2))
      this.#renderer.setSize(innerWidth, innerHeight, false)
      this.camera.aspect = innerWidth / innerHeight
      this.camera.updateProjectionMatrix()
      this.needsDrawing = true
    }
    addEventListener('resize', resize)
    resize()
  }

  /**
   * The plain that runs to the horizon, behind everything else.
   * @param {number} y @param {import('page/world.js').Block} [block] what it is made of @returns {void}
   */
  setGround (y, block) {
    const { ground, soil, turf } = this.#materials.uniforms
    ground.value = y
    if (!block) return
    soil.value.fromArray(block.parts[0][2]).divideScalar(255)
    turf.value = block.patterns[1]
  }

  /** @param {boolean} isNight @returns {void} */
  setNight (isNight) {
    this.#materials.uniforms.night.value = Number(isNight)
    this.#world.setLight(isNight ? lamplight(this.#world) : undefined)
    this.showFigures()
  }

  /** @returns {void} */
  showFigures () {
    this.#replace('figures', this.#world.figures[0]?.[0], [meshFigures(this.#world)], [this.#materials.solid])
    this.needsDrawing = true
  }

  /** @param {import('page/map.js').Overview | undefined} overview the land where no blocks are loaded @returns {void} */
  showFarLand (overview) {
    this.#replace('far', overview?.corner ?? [], [overview && meshOverview(overview)], [this.#materials.far])
    this.needsDrawing = true
  }

  /** @param {import('page/world.js').Bounds} near where blocks are loaded @returns {void} */
  setNear ({ min, max }) {
    this.#materials.uniforms.nearLow.value.fromArray(min)
    this.#materials.uniforms.nearHigh.value.fromArray(max).addScalar(1)
    this.needsDrawing = true
  }

  /** Brings some meshes up to date, nearest first, and draws. @param {THREE.Vector3} focus @returns {boolean} whether all are up to date */
  update (focus) {
    const [now, world, { solid, clear, dressed, dressedClear, uniforms }] = [performance.now(), this.#world, this.#materials]
    const deadline = now + Math.min(LONGEST_SLICE, Math.max(SHORTEST_SLICE, (now - this.#lastMeshed) * 0.8))
    const stale = [...world.stale].map(([key, [x, y, z]]) => ({ key, distance: Math.hypot(x - focus.x, y - focus.y, z - focus.z) }))
    for (const { key } of stale.sort((a, b) => a.distance - b.distance)) {
      world.stale.delete(key)
      this.#replace(key, sectionCorner(key), world.sections.has(key) ? meshSection(world, key) : [], [solid, clear, dressed, dressedClear])
      if (performance.now() > deadline) break
    }
    this.#lastMeshed = performance.now()
    if (world.stale.size === 0) {
      this.needsDrawing ||= stale.length > 0
      this.#loading = { due: now + FIRST_WAIT, wait: FIRST_WAIT }
    } else if (now > this.#loading.due) {
      this.needsDrawing = true
      this.#loading = { due: now + this.#loading.wait * 2, wait: this.#loading.wait * 2 }
    }
    if (this.needsDrawing) {
      uniforms.sight.value = 500 + 4.5 * this.camera.position.distanceTo(focus)
      this.#renderer.render(this.scene, this.camera)
      this.needsDrawing = false
    }
    return world.stale.size === 0
  }

  /** @param {string} key @param {number[]} corner @param {(THREE.BufferGeometry | undefined)[]} geometries @param {THREE.Material[]} materials @returns {void} */
  #replace (key, corner, geometries, materials) {
    for (const old of this.#meshes.get(key) ?? []) {
      old.removeFromParent()
      old.geometry.dispose()
    }
    const parts = geometries.flatMap((geometry, kind) => geometry ? [new THREE.Mesh(geometry, materials[kind])] : [])
    for (const part of parts) {
      part.position.fromArray(corner)
      part.scale.setScalar(1 / 16)
      this.scene.add(part)
    }
    if (parts.length > 0) this.#meshes.set(key, parts)
    else this.#meshes.delete(key)
  }
}
