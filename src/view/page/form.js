// The live page's form: ordering builds, undoing them and downloading them.

import { element, labelled } from 'page/panel.js'

/** @typedef {{name: string, styles: string[], size: string | null, largest: string, ground: boolean}} Offer what a recipe takes */
/** @typedef {{recipe: string, seed: string, size: string | null, style: string | null, terrain: string | null}} Order */
/** @typedef {{what: string, became: string | null, count: number, advice?: string}} Loss */

/** What there is to know of a download. @param {{function?: string | null, losses?: Loss[]}} notes @returns {string} */
function told ({ function: name, losses = [] }) {
  const lines = losses.map(({ what, became, count, advice }) => {
    const fate = became ? ` became ${became}` : ': left out'
    return `${what}${fate} (${count})${advice ? `: ${advice}` : ''}`
  })
  const directions = name ? ` Run /function ${name} to place it.` : ''
  return directions + (lines.length > 0 ? ` Changed on the way: ${lines.join('; ')}.` : ' Nothing was lost.')
}

export class Form {
  /** What has been built here and not undone, the latest last. @type {Order[]} */
  #standing = []
  #form = /** @type {HTMLFormElement} */ (document.getElementById('form'))
  #offers

  /** @param {Offer[]} offers @param {(reply: any) => void} onBuilt @param {() => void} onUndone */
  constructor (offers, onBuilt, onUndone) {
    const form = this.#form
    this.#offers = offers
    element('order').hidden = offers.length === 0
    form.recipe.append(...offers.map(({ name }) => labelled('option', name)))
    form.recipe.value = 'town'
    form.recipe.onchange = () => this.#chooseRecipe()
    form.seed.value = Math.floor(Math.random() * 1000)
    this.#chooseRecipe()

    form.onsubmit = event => {
      event.preventDefault()
      this.#send('build', this.#asked(), async reply => {
        const built = await reply.json()
        this.setStanding([...this.#standing, built.order])
        onBuilt(built)
        return `Built ${built.name} with seed ${built.order.seed} at ${built.bounds.min.join(', ')}.`
      })
    }
    for (const [id, force] of Object.entries({ undo: false, 'undo-anyway': true })) {
      element(id).onclick = () => this.#send(`undo?force=${force}`, {}, async () => {
        onUndone()
        return 'Undone.'
      })
    }
    element('download').onclick = () => this.#download()
  }

  /** @param {Order[]} orders @returns {void} */
  setStanding (orders) {
    this.#standing = orders
    const shown = this.#shown()
    element('download-note').textContent = shown ? `Downloads the ${shown.recipe} that is shown, with seed ${shown.seed}.` : ''
  }

  /** The latest build of the chosen recipe. @returns {Order | undefined} */
  #shown () {
    return this.#standing.findLast(order => order.recipe === this.#form.recipe.value)
  }

  /** @returns {Order} */
  #asked () {
    const { recipe, seed, size, style, terrain } = /** @type {any} */ (this.#form.elements)
    return { recipe: recipe.value, seed: seed.value, size: size.value, style: style.value, terrain: terrain.value }
  }

  /** Offers only what the recipe takes, and fills in how it was last built. @returns {void} */
  #chooseRecipe () {
    const { recipe, seed, size, style, terrain } = /** @type {any} */ (this.#form.elements)
    const offer = this.#offers.find(({ name }) => name === recipe.value)
    if (!offer) return

    const shown = this.#shown()
    style.replaceChildren(style.options[0], ...offer.styles.map(name => labelled('option', name)))
    Object.assign(style, { value: shown?.style ?? '', disabled: offer.styles.length === 0 })
    Object.assign(terrain, { value: shown?.terrain ?? '', disabled: !offer.ground })
    Object.assign(size, { value: shown?.size ?? '', disabled: !offer.size, placeholder: offer.size ? `${offer.size}, up to ${offer.largest}` : 'its own' })
    seed.value = shown?.seed ?? seed.value
    this.setStanding(this.#standing)
  }

  /** @returns {void} */
  #download () {
    const [order, format] = [this.#shown() ?? this.#asked(), this.#form.format.value]
    this.#send('download', { ...order, format }, async reply => {
      const download = `${order.recipe}-${order.seed}.${['datapack', 'save'].includes(format) ? 'zip' : format}`
      const href = URL.createObjectURL(await reply.blob())
      Object.assign(labelled('a', ''), { href, download }).click()
      setTimeout(() => URL.revokeObjectURL(href), 60_000)
      return `Downloaded ${download}, with seed ${order.seed}.${told(JSON.parse(reply.headers.get('x-voxwright-notes') ?? '{}'))}`
    })
  }

  /** @param {string} action @param {object} fields @param {(reply: Response) => Promise<string>} finish @returns {Promise<void>} */
  async #send (action, fields, finish) {
    element('status').textContent = 'Working…'
    element('undo-anyway').hidden = true
    try {
      const reply = await fetch(`api/${action}`, { method: 'POST', body: JSON.stringify(fields) })
      element('status').textContent = reply.ok ? await finish(reply) : (await reply.json()).message
      element('undo-anyway').hidden = reply.status !== 409
    } catch {
      element('status').textContent = 'The server does not answer.'
    }
  }
}
