// The controls and lists. Whatever comes from a build is put in as text, never as markup.

import { Vector3 } from 'three'
import { Overview, SmallMap } from 'page/map.js'

/** @typedef {import('page/world.js').Pos} Pos */
/** @typedef {{outside: Pos, door: Pos, eye: number[], title: string, kind: string}} Building `eye` is a place from which its door shows */
/**
 * What the program says of the whole world, and the figures that are near.
 * @typedef {{map: import('page/map.js').Packed | null, buildings: Building[], books: {title: string, pages: string[]}[], figures: import('page/world.js').Figure[]}} Survey
 */

/** @param {string} id @returns {HTMLInputElement} typed as the kind with most properties */
export const element = id => /** @type {HTMLInputElement} */ (document.getElementById(id))

/** @param {string} tag @param {string} text @returns {HTMLElement} */
export const labelled = (tag, text) => Object.assign(document.createElement(tag), { textContent: text })

/** An item of a list that can be clicked. @param {string} text @param {() => void} onclick @returns {HTMLElement} */
export function linked (text, onclick) {
  const item = labelled('li', '')
  item.append(Object.assign(labelled('button', text), { onclick }))
  return item
}

/** What a number of items takes to carry. @param {number} count @param {number} stack @returns {string} */
function packed (count, stack) {
  const stacks = Math.ceil(count / stack)
  if (stacks > 27) return `${Math.ceil(stacks / 27)} shulker boxes`
  return stacks > 1 ? `${stacks} stacks` : ''
}

/** A list longer than this would only slow the page. */
export const LONGEST_LIST = 500

/** @param {Building} building @returns {string} */
const described = ({ title, kind }) => !kind || title.toLowerCase().includes(kind.toLowerCase()) ? title : `${title} (${kind})`

/** A narrow window is taken for a phone's. @returns {boolean} */
const isForFingers = () => matchMedia('(pointer: coarse), (max-width: 600px)').matches

const HINTS = {
  mouse: ['Drag to turn, scroll to zoom, right-drag to move.', 'Drag to look, WASD to move, space to jump.'],
  fingers: ['Drag to turn, pinch to zoom, move with two fingers.', 'Drag to look. Hold the buttons to walk, turn and jump.'],
}

export class Panel {
  map = new SmallMap((pos, building) => this.#visit(pos, building))
  /** Called with the building that is visited, or with none. @type {(building?: Building) => void} */
  onVisit = () => {}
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
      this.#makeRoom()
    }
    element('height').oninput = () => {
      const { valueAsNumber: y, max } = element('height')
      world.cutAt(y >= Number(max) ? Infinity : y)
      element('height-shown').value = String(y)
      stage.showFigures()
    }
    element('night').onchange = () => stage.setNight(element('night').checked)
    element('material-list').ontoggle = () => this.#listMaterials()
    element('view').onpointermove = element('view').onpointerdown = event => this.#point(event)
    for (const button of element('pad').querySelectorAll('button')) {
      button.onpointerdown = () => cameras.keys.add(button.dataset.key ?? '')
      button.oncontextmenu = event => event.preventDefault()
      button.onpointerup = button.onpointerleave = button.onpointercancel = () => cameras.keys.delete(button.dataset.key ?? '')
    }
  }

  /** @param {string} name @returns {void} */
  title (name) {
    document.title = element('name').textContent = name
  }

  /** @param {import('page/world.js').Bounds} bounds @returns {void} */
  look (bounds) {
    this.#cameras.orbit(bounds)
    this.onVisit()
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
    if (element('night').checked) this.#stage.setNight(true)
  }

  /** @param {Survey} survey @returns {Promise<Overview | undefined>} */
  async showSurvey ({ map, buildings, books, figures }) {
    const overview = map ? await Overview.unpack(map) : undefined
    if (overview) this.map.show(overview, buildings)
    // A small build is all in sight anyway.
    element('map-list').hidden = !overview || Math.max(...overview.size) < 32
    element('building-list').hidden = buildings.length === 0
    const sorted = buildings.slice(0, LONGEST_LIST).sort((a, b) => a.title.localeCompare(b.title))
    element('buildings').replaceChildren(...sorted.map(building => linked(described(building), () => this.#visit(building.outside, building))))
    element('book-list').hidden = books.length === 0
    element('books').replaceChildren(...books.flatMap(({ title, pages }) => [labelled('b', title), ...pages.flatMap(page => page.split('\n\n')).map(text => labelled('p', text))]))
    this.#world.figures = figures
    this.#stage.showFigures()
    return overview
  }

  /** @param {Pos} pos @param {Building} [building] @returns {void} */
  #visit (pos, building) {
    if (building) this.#cameras.visitDoor(building)
    else this.#cameras.visit(pos)
    this.#showCamera()
    this.#makeRoom()
    this.onVisit(building)
    element('pointer').textContent = pos.join(', ') + (building ? ` · ${described(building)}` : '')
  }

  /** On a phone the panel would hide what there is to see. @returns {void} */
  #makeRoom () {
    if (innerWidth <= 600) element('panel').removeAttribute('open')
  }

  /** @returns {void} */
  #showCamera () {
    const isWalking = this.#cameras.isWalking
    element('orbit').ariaPressed = String(!isWalking)
    element('walk').ariaPressed = String(isWalking)
    element('pad').hidden = !isWalking
    element('hint').textContent = HINTS[isForFingers() ? 'fingers' : 'mouse'][Number(isWalking)]
  }

  /** @returns {void} */
  #listMaterials () {
    if (!element('material-list').hasAttribute('open')) return
    element('materials').replaceChildren(...this.#world.materials().slice(0, LONGEST_LIST).map(({ name, colour, count, stack }) => {
      const [item, swatch] = [labelled('li', ''), labelled('i', '')]
      swatch.style.background = `rgb(${colour.slice(0, 3)})`
      const amount = labelled('b', count.toLocaleString('en'))
      amount.dataset.packed = packed(count, stack)
      item.append(swatch, name, amount)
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
