// The three.js scene: the sections' meshes and the overlays, drawn only when something changed.

import * as THREE from 'three'
import { mesh } from 'page/mesher.js'
import { sectionCorner } from 'page/world.js'

/** Meshing gives the page back after this many milliseconds. */
const SLICE = 120

export class Stage {
  camera = new THREE.PerspectiveCamera(55, 1, 0.1, 12000)
  needsDrawing = true
  #scene = new THREE.Scene()
  /** @type {Map<string, THREE.Mesh[]>} */
  #meshes = new Map()
  #materials = [
    new THREE.MeshBasicMaterial({ vertexColors: true }),
    new THREE.MeshBasicMaterial({ vertexColors: true, transparent: true, depthWrite: false, side: THREE.DoubleSide }),
  ]

  #world
  #renderer

  /** @param {HTMLCanvasElement} canvas @param {import('page/world.js').World} world */
  constructor (canvas, world) {
    // The colours are already as they should look.
    THREE.ColorManagement.enabled = false
    this.#world = world
    this.#renderer = new THREE.WebGLRenderer({ canvas, antialias: true, preserveDrawingBuffer: true })
    this.#renderer.outputColorSpace = THREE.LinearSRGBColorSpace
    this.#scene.background = new THREE.Color(0xbfdcf2)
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

  /** The server's endless flat world, behind everything else. @param {number} y @returns {void} */
  addGround (y) {
    const material = new THREE.MeshBasicMaterial({ color: 0x7cab58, depthWrite: false })
    const ground = new THREE.Mesh(new THREE.PlaneGeometry(20000, 20000, 40, 40).rotateX(-Math.PI / 2), material)
    ground.position.y = y
    ground.renderOrder = -1
    this.#scene.add(ground)
  }

  /**
   * Small cubes that show through walls.
   * @param {number[][]} cells @param {number} size @param {number} color @returns {THREE.InstancedMesh}
   */
  addMarks (cells, size, color) {
    const material = new THREE.MeshBasicMaterial({ color, depthTest: false, transparent: true, opacity: 0.75 })
    const marks = new THREE.InstancedMesh(new THREE.BoxGeometry(size, size, size), material, cells.length)
    cells.forEach(([x, y, z], index) => marks.setMatrixAt(index, new THREE.Matrix4().makeTranslation(x + 0.5, y + 0.5, z + 0.5)))
    marks.renderOrder = 1
    this.#scene.add(marks)
    return marks
  }

  /** Brings some meshes up to date and draws. @returns {boolean} whether all are up to date */
  update () {
    const deadline = performance.now() + SLICE
    for (const key of this.#world.stale) {
      if (performance.now() > deadline) break
      this.#world.stale.delete(key)
      this.#replace(key)
      this.needsDrawing = true
    }
    const isDone = this.#world.stale.size === 0
    // A large build would take far longer to load if every slice were drawn.
    if (this.needsDrawing && this.#world.stale.size < 64) {
      for (const part of [...this.#meshes.values()].flat()) part.visible = part.position.y <= this.#world.cut
      this.#renderer.render(this.#scene, this.camera)
      this.needsDrawing = false
    }
    return isDone
  }

  /** @param {string} key @returns {void} */
  #replace (key) {
    for (const old of this.#meshes.get(key) ?? []) {
      old.removeFromParent()
      old.geometry.dispose()
    }
    const parts = mesh(this.#world, key).flatMap((geometry, kind) => geometry ? [new THREE.Mesh(geometry, this.#materials[kind])] : [])
    for (const part of parts) {
      part.position.fromArray(sectionCorner(key))
      part.scale.setScalar(1 / 16)
      this.#scene.add(part)
    }
    this.#meshes.set(key, parts)
  }
}
