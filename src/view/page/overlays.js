// What is shown over a build: a level's path and construction, and the audit's findings.

import { BoxGeometry, Color, Group, InstancedMesh, Matrix4, MeshBasicMaterial } from 'three'
import { LONGEST_LIST, element, linked } from 'page/panel.js'

/** @typedef {import('page/world.js').Pos} Pos */
/**
 * Each cell of the path has a colour. A step is a list of edits, whose numbers index `palette`.
 * @typedef {{seed: string | null, path: [Pos, number[]][], steps: [Pos, number][][], palette: import('page/world.js').Palette, findings: [Pos, string][] | null}} Data
 */

const DOTS_IN_A_STEP = 8
const STEP_MILLISECONDS = 70
const DOOR_COLOUR = [255, 214, 0]

/**
 * Small cubes, which show through walls with this opacity.
 * @param {[number[], number[]][]} marks places and colours @param {number} size @param {number} opacity @returns {InstancedMesh[]}
 */
function cubes (marks, size, opacity) {
  return [{}, { depthTest: false, transparent: true, opacity }].map(options => {
    const mesh = new InstancedMesh(new BoxGeometry(size, size, size), new MeshBasicMaterial(options), marks.length)
    for (const [index, [[x, y, z], [red, green, blue]]] of marks.entries()) {
      mesh.setMatrixAt(index, new Matrix4().makeTranslation(x + 0.5, y + 0.5, z + 0.5))
      mesh.setColorAt(index, new Color(red / 255, green / 255, blue / 255))
    }
    return Object.assign(mesh, { renderOrder: 1 })
  })
}

/** @param {Group} group @returns {void} */
function empty (group) {
  for (const mesh of /** @type {InstancedMesh[]} */ (group.children)) mesh.dispose()
  group.clear()
}

export class Overlays {
  #groups = { path: new Group(), marks: new Group() }
  #door = new Group()
  #timer = 0
  #world
  #stage
  #panel

  /** @param {import('page/world.js').World} world @param {import('page/stage.js').Stage} stage @param {import('page/panel.js').Panel} panel */
  constructor (world, stage, panel) {
    this.#world = world
    this.#stage = stage
    this.#panel = panel
    stage.scene.add(this.#door)
    panel.onVisit = building => this.#markDoor(building)
    for (const [id, group] of Object.entries(this.#groups)) {
      stage.scene.add(group)
      element(id).onchange = () => this.#toggle()
    }
  }

  /** Replaces what was shown. @param {Data} data @returns {void} */
  show (data = { seed: null, path: [], steps: [], palette: { blocks: [], sprites: {} }, findings: null }) {
    for (const group of Object.values(this.#groups)) empty(group)
    element('seed').textContent = data.seed === null ? '' : `Seed ${data.seed}`
    this.#showPath(data.path)
    this.#showSteps(data)
    this.#showFindings(data.findings)
    this.#toggle()
  }

  /** Draws a frame just in front of a door. @param {import('page/panel.js').Building} [building] @returns {void} */
  #markDoor (building) {
    empty(this.#door)
    this.#stage.needsDrawing = true
    if (!building) return

    const { door: [x, y, z], outside } = building
    const [east, south] = [outside[0] - x, outside[2] - z]
    /** @type {[number[], number[]][]} */
    const dots = []
    for (let along = 0; along <= 1; along += 0.05) {
      for (const [aside, up] of [[-0.55, 2.05 * along], [0.55, 2.05 * along], [1.1 * along - 0.55, 2.05]]) {
        dots.push([[x + 0.56 * east + aside * south, y - 0.5 + up, z + 0.56 * south + aside * east], DOOR_COLOUR])
      }
    }
    this.#door.add(...cubes(dots, 0.11, 0.3))
  }

  /** @returns {void} */
  #toggle () {
    for (const [id, group] of Object.entries(this.#groups)) group.visible = element(id).checked
    this.#stage.needsDrawing = true
  }

  /** @param {Data['path']} path @returns {void} */
  #showPath (path) {
    /** @type {[number[], number[]][]} */
    const dots = []
    for (const [index, [to, colour]] of path.slice(1).entries()) {
      for (let dot = 0; dot < DOTS_IN_A_STEP; dot++) dots.push([to.map((end, axis) => end + (path[index][0][axis] - end) * dot / DOTS_IN_A_STEP), colour])
    }
    element('path-row').hidden = element('legend').hidden = path.length === 0
    if (path.length === 0) return

    const ends = [path[0], path[path.length - 1]]
    this.#groups.path.add(...cubes(dots, 0.16, 0.4), ...cubes(ends, 0.55, 0.7))
    // As in a maze's diameter, a move costs the blocks that it goes along and up or down.
    const costs = path.slice(1).flatMap(([to], index) => to.map((end, axis) => Math.abs(end - path[index][0][axis])))
    element('path-length').textContent = `The path is ${costs.reduce((sum, cost) => sum + cost, 1)} blocks long, and runs from green through blue to red.`
    for (const [id, [pos, colour]] of Object.entries({ start: ends[0], end: ends[1] })) {
      element(`path-${id}`).textContent = pos.join(', ')
      element(`path-${id}-colour`).style.background = `rgb(${colour})`
    }
  }

  /** @param {Data['findings']} findings @returns {void} */
  #showFindings (findings) {
    element('audit').hidden = !findings
    if (!findings) return
    element('audit-title').textContent = `Audit: ${findings.length || 'no'} finding${findings.length === 1 ? '' : 's'}`
    element('findings').replaceChildren(...findings.slice(0, LONGEST_LIST).map(([pos, text]) => linked(text, () => this.#panel.look({ min: pos, max: pos }))))
    if (findings.length > 0) this.#groups.marks.add(cubes(findings.map(([pos]) => [pos, [255, 0, 200]]), 1.1, 0.75)[1])
  }

  /** Lets a level's construction be played. @param {Data} data @returns {void} */
  #showSteps ({ steps, palette }) {
    const [slider, world] = [element('step'), this.#world]
    const numbers = world.intern(palette)
    /** @param {number} count @returns {void} */
    const show = count => {
      for (const [pos] of steps.slice(count).flat()) world.set(pos, 0)
      for (const [pos, number] of steps.slice(0, count).flat()) world.set(pos, numbers[number])
      element('step-shown').value = slider.value = String(count)
    }
    const stop = () => {
      clearInterval(this.#timer)
      this.#timer = 0
      element('play').textContent = 'Play'
    }
    stop()
    slider.max = String(steps.length)
    element('step-shown').value = slider.value = slider.max
    slider.oninput = () => show(slider.valueAsNumber)
    element('play').onclick = () => {
      if (this.#timer) return stop()
      if (slider.valueAsNumber >= steps.length) show(1)
      element('play').textContent = 'Pause'
      this.#timer = window.setInterval(() => slider.valueAsNumber < steps.length ? show(slider.valueAsNumber + 1) : stop(), STEP_MILLISECONDS)
    }
    element('steps-row').hidden = steps.length === 0
  }
}
