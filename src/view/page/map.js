// The land from above, and the small map that takes the camera to a place on it.

import { unpacked } from 'page/world.js'

/** @typedef {import('page/world.js').Pos} Pos */
/** @typedef {import('page/panel.js').Building} Building */
/** @typedef {{corner: Pos, step: number, size: number[], points: string}} Packed */

const BYTES_IN_A_POINT = 6
/** More buildings than this would hide the land with their marks. */
const MOST_MARKS = 400
/** In pixels: the map's longer side, and how near to a building a click must be. */
const [SIDE, REACH] = [264, 9]

/** The height and colour of the land at every `step` blocks from `corner`. */
export class Overview {
  /** @param {Packed} data @param {Uint8Array} points */
  constructor ({ corner, step, size }, points) {
    this.corner = corner
    this.step = step
    this.size = size
    this.points = points
  }

  /** @param {Packed} data @returns {Promise<Overview>} */
  static async unpack (data) {
    return new Overview(data, new Uint8Array(await unpacked(data.points)))
  }

  /** @param {number} column @param {number} row @returns {number | undefined} above the corner */
  height (column, row) {
    const at = (row * this.size[0] + column) * BYTES_IN_A_POINT
    return this.points[at + 3] ? this.points[at + 4] + 256 * this.points[at + 5] : undefined
  }

  /** Brighter where the land faces south-west. @param {number} column @param {number} row @returns {number[]} */
  colour (column, row) {
    const [at, own] = [(row * this.size[0] + column) * BYTES_IN_A_POINT, this.height(column, row) ?? 0]
    const rise = 2 * own - (this.height(Math.max(0, column - 1), row) ?? own) - (this.height(column, row + 1) ?? own)
    const light = 1 + Math.max(-0.25, Math.min(0.15, rise / this.step * 0.08))
    return [0, 1, 2].map(channel => Math.min(255, this.points[at + channel] * light))
  }
}

export class SmallMap {
  /** @type {Overview | undefined} */
  #overview
  /** @type {Building[]} */
  #buildings = []
  #canvas = /** @type {HTMLCanvasElement} */ (document.getElementById('map'))
  #here = /** @type {HTMLElement} */ (document.getElementById('here'))

  /** @param {(pos: Pos, building?: Building) => void} visit */
  constructor (visit) {
    this.#canvas.onclick = event => {
      const place = this.#placeAt(event)
      if (place) visit(...place)
    }
    this.#canvas.onpointermove = event => { this.#canvas.title = this.#placeAt(event)?.[1]?.title ?? '' }
  }

  /** @param {Overview} overview @param {Building[]} buildings @returns {void} */
  show (overview, buildings) {
    [this.#overview, this.#buildings] = [overview, buildings]
    const [width, depth] = overview.size
    const [land, scale] = [new ImageData(width, depth), SIDE / Math.max(width, depth)]
    for (let point = 0; point < width * depth; point++) {
      const [column, row] = [point % width, Math.floor(point / width)]
      if (overview.height(column, row) !== undefined) land.data.set([...overview.colour(column, row), 255], point * 4)
    }
    const small = new OffscreenCanvas(width, depth)
    small.getContext('2d')?.putImageData(land, 0, 0)
    const pen = Object.assign(this.#canvas, { width: Math.ceil(width * scale), height: Math.ceil(depth * scale) }).getContext('2d')
    if (!pen) return
    Object.assign(pen, { imageSmoothingEnabled: false, fillStyle: '#fff', strokeStyle: '#222' }).drawImage(small, 0, 0, width * scale, depth * scale)
    for (const { outside: [x, , z] } of buildings.length > MOST_MARKS ? [] : buildings) {
      const [left, top] = this.#pixel(x, z)
      pen.beginPath()
      pen.arc(left, top, overview.step > 1 ? 1.5 : 3, 0, 2 * Math.PI)
      pen.fill()
      pen.stroke()
    }
  }

  /** Marks where the camera looks. @param {{x: number, z: number}} focus @returns {void} */
  mark ({ x, z }) {
    const [left, top] = this.#pixel(x, z)
    this.#here.style.translate = `${Math.round(left)}px ${Math.round(top)}px`
  }

  /** @param {number} x @param {number} z @returns {number[]} */
  #pixel (x, z) {
    const { corner, step, size } = this.#overview ?? { corner: [0, 0, 0], step: 1, size: [1] }
    return [x - corner[0], z - corner[2]].map(along => along / step * SIDE / Math.max(...size))
  }

  /** The building under the pointer, or else the land there. @param {MouseEvent} event @returns {[Pos, Building?] | undefined} */
  #placeAt ({ offsetX, offsetY }) {
    if (!this.#overview) return undefined
    const distances = this.#buildings.map(({ outside: [x, , z] }) => this.#pixel(x, z)).map(([left, top]) => Math.hypot(left - offsetX, top - offsetY))
    const nearest = distances.reduce((least, distance) => Math.min(least, distance), REACH)
    const building = this.#buildings[distances.indexOf(nearest)]
    if (building) return [building.outside, building]
    const { corner: [x, y, z], step, size } = this.#overview
    const [column, row] = [offsetX, offsetY].map(along => Math.floor(along * Math.max(...size) / SIDE))
    const height = this.#overview.height(column, row)
    return height === undefined ? undefined : [[x + column * step, y + height + 1, z + row * step]]
  }
}
