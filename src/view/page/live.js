// On the embedded server: following its world.

import { element } from 'page/panel.js'

/** @typedef {import('page/world.js').Bounds} Bounds */

/** The pause between two questions: while the world is changing, while it is not, and while the server is away. */
const POLL_MILLISECONDS = { changed: 80, same: 300, away: 1000 }
/** A server that takes longer than this over an answer may have been paused. */
const PATIENCE_MILLISECONDS = 3000
/** The map and the lists are fetched again at most this often. */
const SURVEY_MILLISECONDS = 1500
/** Blocks are loaded this far around what the camera looks at, which is rounded to `GRID`. */
const [REACH, GRID] = [128, 32]

/** @param {string} text @returns {void} */
const notify = text => { element('notice').textContent = text }

/** @param {string} route @returns {Promise<any>} undefined if the server gives no data, which the page then says */
async function ask (route) {
  const timer = setTimeout(notify, PATIENCE_MILLISECONDS, 'The server does not answer. This is the world as it was.')
  try {
    const reply = await fetch(`api/${route}`)
    const data = await reply.json()
    notify(reply.ok ? '' : `The server cannot show its world: ${data.message}`)
    return reply.ok ? data : undefined
  } catch {
    notify('The server does not answer. This is the world as it was.')
  } finally {
    clearTimeout(timer)
  }
}

/** @param {Bounds} bounds @returns {string} */
const spelled = ({ min, max }) => `${min}:${max}`

/** Whether a side of the box has moved inwards by a section or more. @param {Bounds} before @param {Bounds} after @returns {boolean} */
const hasShrunk = (before, after) => [0, 2].some(axis => after.min[axis] - before.min[axis] >= 16 || before.max[axis] - after.max[axis] >= 16)

/** Keeps the blocks near the camera up to date, and a coarse sheet over the rest. */
export class Follower {
  /** Called when the server turns out to have another world. @type {() => void} */
  onNewWorld = () => {}
  /** @type {(orders: import('page/form.js').Order[]) => void} */
  onOrders = () => {}
  /** Each run of a server has a name of its own. */
  #run = ''
  #revision = 0
  /** @type {Bounds | undefined} */
  #loaded
  #isReloadDue = false
  /** The box around all that stands in the world. @type {Bounds | null} */
  #standing = null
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

  /** Fetches every block again, since the page has changed some by itself. @returns {void} */
  reload () {
    this.#isReloadDue = true
  }

  /** For as long as the page is open. @returns {Promise<never>} */
  async follow () {
    for (;;) {
      const outcome = await this.#loadNear()
      if (outcome !== 'away') await this.#loadSurvey()
      await new Promise(resolve => setTimeout(resolve, POLL_MILLISECONDS[outcome]))
    }
  }

  /** @returns {Promise<keyof POLL_MILLISECONDS>} */
  async #loadNear () {
    const [x, z] = [this.#cameras.focus.x, this.#cameras.focus.z].map(along => Math.round(along / GRID) * GRID)
    /** @type {Bounds} */
    const near = { min: [x - REACH, -2048, z - REACH], max: [x + REACH - 1, 2047, z + REACH - 1] }
    const known = this.#loaded && !this.#isReloadDue ? spelled(this.#loaded) : ''
    this.#isReloadDue = false
    const data = await ask(`world?near=${spelled(near)}${known && `&since=${this.#revision}&known=${known}&run=${this.#run}`}`)
    if (!data) {
      this.#isReloadDue ||= !known
      return 'away'
    }

    const isNew = data.run !== this.#run
    if (!isNew && data.revision === this.#revision && known === spelled(near)) return 'same'
    if (isNew) {
      this.#survey.of = ''
      this.onNewWorld()
    }
    await this.#world.load(data, known && !isNew ? near : null)
    this.#run = data.run
    this.#revision = data.revision
    this.#loaded = near
    this.#stage.setNear(near)
    this.#panel.refresh()
    this.onOrders(data.orders)

    // The camera goes to a new world, to the first thing in an empty one, and away from what is gone.
    const [before, after] = [this.#standing, this.#world.bounds]
    const isLeftBehind = before && !this.#cameras.isWalking && (!data.bounds || hasShrunk(before, after))
    if (isNew || (!before && data.bounds && !this.#cameras.isWalking) || isLeftBehind) this.#panel.look(after)
    this.#standing = data.bounds
    return 'changed'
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
