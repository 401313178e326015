// On the embedded server: following its world, and ordering builds.

import { element, labelled } from 'page/panel.js'

/** @typedef {{recipes: string[], styles: string[], ground: number}} Offer */
/** @typedef {import('page/world.js').Bounds} Bounds */

const POLL_MILLISECONDS = 300
/** The map and the lists are fetched again at most this often. */
const SURVEY_MILLISECONDS = 1500
/** Blocks are loaded this far around what the camera looks at, which is rounded to `GRID`. */
const [REACH, GRID] = [128, 32]

/** @param {string} route @returns {Promise<any>} undefined if the server does not answer */
const ask = route => fetch(`api/${route}`).then(reply => reply.ok ? reply.json() : undefined).catch(() => undefined)

/** @param {Bounds} bounds @returns {string} */
const spelled = ({ min, max }) => `${min}:${max}`

/** @typedef {{what: string, became: string | null, count: number, advice?: string}} Loss */

/** What there is to know of a download. @param {{function?: string | null, losses?: Loss[]}} notes @returns {string} */
function told ({ function: name, losses = [] }) {
  const lines = losses.map(({ what, became, count, advice }) => {
    const fate = became ? ` became ${became}` : ': left out'
    return `${what}${fate} (${count})${advice ? `: ${advice}` : ''}`
  })
  const directions = name ? ` Run /function ${name} to place it.` : ''
  return directions + (lines.length > 0 ? ` Changed on the way: ${lines.join('; ')}.` : '')
}

/** Keeps the blocks near the camera up to date, and a coarse sheet over the rest. */
export class Follower {
  #revision = 0
  /** @type {Bounds | undefined} */
  #loaded
  #isFramed = false
  /** When the survey was fetched, and at which revision and place. */
  #survey = { time: -Infinity, of: '' }
  #world
  #stage
  #panel
  #cameras

  /**
   * @param {import('page/world.js').World} world @param {import('page/stage.js').Stage} stage
   * @param {import('page/panel.js').Panel} panel @param {import('page/cameras.js').Cameras} cameras
   */
  constructor (world, stage, panel, cameras) {
    this.#world = world
    this.#stage = stage
    this.#panel = panel
    this.#cameras = cameras
    cameras.isLoaded = ({ x, z }) => !!this.#loaded && x > this.#loaded.min[0] && x < this.#loaded.max[0] && z > this.#loaded.min[2] && z < this.#loaded.max[2]
  }

  /** For as long as the page is open. @returns {Promise<never>} */
  async follow () {
    for (;;) {
      const isAnswered = await this.#loadNear()
      if (isAnswered) await this.#loadSurvey()
      await new Promise(resolve => setTimeout(resolve, POLL_MILLISECONDS * (isAnswered ? 1 : 6)))
    }
  }

  /** @returns {Promise<boolean>} whether the server answered */
  async #loadNear () {
    const [x, z] = [this.#cameras.focus.x, this.#cameras.focus.z].map(along => Math.round(along / GRID) * GRID)
    /** @type {Bounds} */
    const near = { min: [x - REACH, -2048, z - REACH], max: [x + REACH - 1, 2047, z + REACH - 1] }
    const known = this.#loaded && spelled(this.#loaded)
    const data = await ask(`world?near=${spelled(near)}${known ? `&since=${this.#revision}&known=${known}` : ''}`)
    if (!data || (known && data.revision < this.#revision)) {
      // It may come back with another world, so all of it is fetched again.
      element('facts').textContent = 'The server does not answer.'
      this.#loaded = undefined
      this.#survey.of = ''
      return false
    }
    if (data.revision === this.#revision && known === spelled(near)) return true
    this.#world.keepOnly(known ? near : undefined)
    await this.#world.load(data)
    this.#revision = data.revision
    this.#loaded = near
    this.#stage.setNear(near)
    this.#panel.refresh()
    if (!this.#isFramed) this.#panel.look(this.#world.bounds)
    this.#isFramed = data.bounds !== null
    return true
  }

  /** @returns {Promise<void>} */
  async #loadSurvey () {
    const near = this.#loaded && spelled(this.#loaded)
    const of = `${this.#revision} ${near}`
    if (of === this.#survey.of || performance.now() < this.#survey.time + SURVEY_MILLISECONDS) return
    const survey = await ask(`survey?near=${near}`)
    if (!survey) return
    const isMoveOnly = this.#survey.of.startsWith(`${this.#revision} `)
    const overview = await this.#panel.showSurvey(survey)
    if (!isMoveOnly) this.#stage.showFarLand(overview)
    this.#survey = { time: performance.now(), of }
  }
}

/**
 * @param {Offer} offer @param {import('page/panel.js').Panel} panel @param {import('page/cameras.js').Cameras} cameras
 * @param {import('page/overlays.js').Overlays} overlays @returns {void}
 */
export function takeOrders ({ recipes, styles }, panel, cameras, overlays) {
  const form = /** @type {HTMLFormElement} */ (document.getElementById('form'))
  const [recipe, style] = form.querySelectorAll('select')
  recipe.append(...recipes.map(name => labelled('option', name)))
  style.append(...styles.map(name => labelled('option', name)))
  recipe.value = 'town'
  form.seed.value = Math.floor(Math.random() * 1000)
  element('order').hidden = recipes.length === 0

  /** @param {string} action @param {(reply: Response) => Promise<string>} finish @returns {Promise<void>} */
  async function send (action, finish) {
    element('status').textContent = 'Working…'
    const body = JSON.stringify(Object.fromEntries(new FormData(form)))
    element('status').textContent = await fetch(`api/${action}`, { method: 'POST', body })
      .then(async reply => reply.ok ? finish(reply) : (await reply.json()).message)
      .catch(() => 'The server does not answer.')
  }
  form.onsubmit = event => {
    event.preventDefault()
    send('build', async reply => {
      const { name, bounds, spawn, overlays: shown } = await reply.json()
      cameras.spawn = spawn ?? undefined
      panel.look(bounds)
      overlays.show(shown)
      return `Built ${name} at ${bounds.min.join(', ')}.`
    })
  }
  element('undo').onclick = () => send('undo', async () => {
    overlays.show()
    return 'Undone.'
  })
  element('download').onclick = () => send('download', async reply => {
    const format = form.format.value
    const download = `${recipe.value}-${form.seed.value}.${['datapack', 'save'].includes(format) ? 'zip' : format}`
    const href = URL.createObjectURL(await reply.blob())
    Object.assign(labelled('a', ''), { href, download }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
    return `Downloaded ${download}.${told(JSON.parse(reply.headers.get('x-voxwright-notes') ?? '{}'))}`
  })
}
