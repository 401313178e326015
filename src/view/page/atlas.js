// A pack's textures, gathered into one as blocks that need them arrive.

import { DataTexture } from 'three'

/** In pixels. */
export const [ATLAS, TILE] = [2048, 32]
const COLUMNS = ATLAS / TILE
/** three.js's `NearestMipmapLinearFilter`, which the vendored bundle does not export. */
const NEAREST_MIPMAP_LINEAR = 1005
/** Keeps a face's edge off the next tile. */
const INSET = 0.002

export class Atlas {
  /** It is one pixel until there is a pack. */
  texture = new DataTexture(new Uint8Array(4), 1, 1)
  /** @type {Uint8Array | undefined} */
  #pixels
  /** @type {Map<string, number>} */
  #tiles = new Map()

  /** @param {string} name @param {Uint8Array} own a square of red, green, blue and opacity @returns {void} */
  add (name, own) {
    if (this.#tiles.has(name) || this.#tiles.size === COLUMNS ** 2) return
    if (!this.#pixels) {
      this.#pixels = new Uint8Array(ATLAS * ATLAS * 4)
      this.texture.dispose()
      Object.assign(this.texture, { image: { data: this.#pixels, width: ATLAS, height: ATLAS }, generateMipmaps: true, minFilter: NEAREST_MIPMAP_LINEAR })
    }

    const [tile, side] = [this.#tiles.size, Math.sqrt(own.length / 4)]
    this.#tiles.set(name, tile)
    for (let y = 0; y < TILE; y++) {
      for (let x = 0; x < TILE; x++) {
        const from = (Math.floor(y * side / TILE) * side + Math.floor(x * side / TILE)) * 4
        const to = ((Math.floor(tile / COLUMNS) * TILE + y) * ATLAS + tile % COLUMNS * TILE + x) * 4
        // Multiplied by the opacity, so that clear pixels do not darken the smaller copies.
        for (let channel = 0; channel < 3; channel++) this.#pixels[to + channel] = own[from + channel] * own[from + 3] / 255
        this.#pixels[to + 3] = own[from + 3]
      }
    }
    this.texture.needsUpdate = true
  }

  /** Turns places on a texture into places on the atlas. @param {string} name @param {number[]} uvs @returns {number[]} */
  place (name, uvs) {
    const tile = this.#tiles.get(name) ?? 0
    const corner = [tile % COLUMNS, Math.floor(tile / COLUMNS)]
    const middle = [0, 1].map(axis => (uvs[axis] + uvs[axis + 4]) / 2)
    return uvs.map((share, at) => (corner[at % 2] + share + Math.sign(middle[at % 2] - share) * INSET) / COLUMNS)
  }
}
