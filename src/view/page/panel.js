// The controls and lists. Whatever comes from a build is put in as text, never as markup.

import { Vector3 } from 'three'

/** @typedef {import('page/world.js').Pos} Pos */

/** @param {string} id @returns {HTMLInputElement} typed as the kind with most properties */
export const element = id => /** @type {HTMLInputElement} */ (document.getElementById(id))

/** @param {string} tag @param {string} text @returns {HTMLElement} */
export const labelled = (tag, text) => Object.assign(document.createElement(tag), { textContent: text })

/** A list longer than this would only slow the page. */
const LONGEST_LIST = 500

export class Panel {
  #world
  #stage
  #cameras

  /** @param {import('page/world.js').World} world @param {import('page/stage.js').Stage} stage @param {import('page/cameras.js').Cameras} cameras */
  constructor (world, stage, cameras) {
    this.#world = world
    this.#stage = stage
    this.#cameras = cameras
    if (innerWidth <= 600) element('panel').removeAttribute('open')
    element('orbit').onclick = () => this.look(world.bounds)
    element('walk').onclick = () => {
      cameras.walk()
      this.#showCamera()
    }
    element('height').oninput = () => {
      const { valueAsNumber: y, max } = element('height')
      world.cutAt(y >= Number(max) ? Infinity : y)
      element('height-shown').value = String(y)
      stage.needsDrawing = true
    }
    element('material-list').ontoggle = () => this.#listMaterials()
    element('view').onpointermove = element('view').onpointerdown = event => this.#point(event)
    for (const button of element('pad').querySelectorAll('button')) {
      button.onpointerdown = () => cameras.keys.add(button.dataset.key ?? '')
      button.onpointerup = button.onpointerleave = () => cameras.keys.delete(button.dataset.key ?? '')
    }
  }

  /** @param {string} name @returns {void} */
  title (name) {
    document.title = element('name').textContent = name
  }

  /** @param {import('page/world.js').Bounds} bounds @returns {void} */
  look (bounds) {
    this.#cameras.orbit(bounds)
    this.#showCamera()
  }

  /** After the blocks have changed. @returns {void} */
  refresh () {
    const { bounds: { min, max }, cut, signs } = this.#world
    Object.assign(element('height'), { min: min[1], max: max[1], value: Math.min(cut, max[1]) })
    element('height-shown').value = element('height').value
    element('facts').textContent = `${max.map((end, axis) => end - min[axis] + 1).join(' × ')} blocks from ${min.join(', ')}`
    element('sign-list').hidden = signs.size === 0
    element('signs').replaceChildren(...[...signs].slice(0, LONGEST_LIST).map(([pos, text]) => labelled('li', `${pos}: ${text}`)))
    this.#listMaterials()
  }

  /** @param {Pos[]} path @returns {void} */
  showPath (path) {
    const dots = path.slice(1).flatMap((to, index) => [0, 1, 2, 3].map(part => to.map((end, axis) => end + (path[index][axis] - end) * part / 4)))
    element('path-row').hidden = path.length === 0
    this.#toggles('path', this.#stage.addMarks(dots, 0.16, 0xe61e28))
  }

  /** @param {[Pos, string][]} findings @returns {void} */
  showFindings (findings) {
    element('audit').hidden = false
    // A maze has floating blocks by design, and its path matters more.
    element('marks').checked = element('path-row').hidden
    element('audit-title').textContent = `Audit: ${findings.length || 'no'} finding${findings.length === 1 ? '' : 's'}`
    element('findings').replaceChildren(...findings.slice(0, LONGEST_LIST).map(([pos, text]) => {
      const item = labelled('li', '')
      item.append(Object.assign(labelled('button', text), { onclick: () => this.look({ min: pos, max: pos }) }))
      return item
    }))
    this.#toggles('marks', this.#stage.addMarks(findings.map(([pos]) => pos), 1.1, 0xff00c8))
  }

  /** Lets a maze's construction be played. @param {[Pos, number][][]} steps @returns {void} */
  showSteps (steps) {
    const slider = element('step')
    slider.max = String(steps.length)
    slider.value = slider.max
    let timer = 0
    /** @param {number} count @returns {void} */
    const show = count => {
      this.#world.clear()
      for (const [pos, number] of steps.slice(0, count).flat()) this.#world.set(pos, number)
      element('step-shown').value = slider.value = String(count)
    }
    const stop = () => {
      clearInterval(timer)
      timer = 0
      element('play').textContent = 'Play'
    }
    slider.oninput = () => show(slider.valueAsNumber)
    element('play').onclick = () => {
      if (timer) return stop()
      if (slider.valueAsNumber >= steps.length) show(1)
      element('play').textContent = 'Pause'
      timer = window.setInterval(() => slider.valueAsNumber < steps.length ? show(slider.valueAsNumber + 1) : stop(), 70)
    }
    element('step-shown').value = slider.value
    element('steps-row').hidden = steps.length === 0
  }

  /** @param {string} id @param {{visible: boolean}} overlay @returns {void} */
  #toggles (id, overlay) {
    overlay.visible = element(id).checked
    element(id).onchange = () => {
      overlay.visible = element(id).checked
      this.#stage.needsDrawing = true
    }
  }

  /** @returns {void} */
  #showCamera () {
    const isWalking = this.#cameras.isWalking
    element('orbit').ariaPressed = String(!isWalking)
    element('walk').ariaPressed = String(isWalking)
    element('pad').hidden = !isWalking
    element('hint').textContent = isWalking ? 'Drag to look, WASD to move, space to jump.' : 'Drag to turn, scroll to zoom, right-drag to move.'
  }

  /** @returns {void} */
  #listMaterials () {
    if (!element('material-list').hasAttribute('open')) return
    element('materials').replaceChildren(...this.#world.materials().slice(0, LONGEST_LIST).map(({ name, colour, count }) => {
      const [item, swatch] = [labelled('li', ''), labelled('i', '')]
      swatch.style.background = `rgb(${colour.slice(0, 3)})`
      item.append(swatch, name, labelled('b', count.toLocaleString('en')))
      return item
    }))
  }

  /** @param {PointerEvent} event @returns {void} */
  #point (event) {
    const camera = this.#stage.camera
    const along = new Vector3(event.clientX / innerWidth * 2 - 1, 1 - event.clientY / innerHeight * 2, 0.5).unproject(camera).sub(camera.position)
    const pos = this.#world.pick(camera.position.toArray(), along.toArray())
    const state = pos && this.#world.at(...pos).state.replace('minecraft:', '')
    const sign = state?.includes('sign') && this.#world.signs.get(String(pos))
    element('pointer').textContent = pos ? `${pos.join(', ')} · ${state}${sign ? ` · “${sign}”` : ''}` : ''
  }
}
