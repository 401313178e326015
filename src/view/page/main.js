// Starts the page, on the blocks that it carries or on its server's.

import { Cameras } from 'page/cameras.js'
import { Form } from 'page/form.js'
import { Follower } from 'page/live.js'
import { Overlays } from 'page/overlays.js'
import { Panel, element } from 'page/panel.js'
import { Stage } from 'page/stage.js'
import { World } from 'page/world.js'

const data = JSON.parse(element('data').textContent ?? '')
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById('view'))
const world = new World()
element('facts').textContent = 'This page needs a browser with WebGL 2.'
const stage = new Stage(canvas, world, data.patterns)
element('facts').textContent = 'Loading…'
const cameras = new Cameras(stage, world, canvas)
const panel = new Panel(world, stage, cameras)
const overlays = new Overlays(world, stage, panel)

panel.title(data.name ?? 'voxwright')
if (data.packs) element('art').textContent = `This page holds art from ${data.packs.join(', ')}, which belongs to its makers. Share it only if they allow that.`
if (data.live) {
  const [turf] = world.intern(data.live.turf)
  world.turf = { number: turf, height: data.live.ground }
  stage.setGround(data.live.ground, world.palette[turf])
  cameras.ground = data.live.ground

  const follower = new Follower(world, stage, panel, cameras)
  /** @param {import('page/overlays.js').Data} [shown] @param {number[]} [spawn] @returns {void} */
  const show = (shown, spawn) => {
    // A maze may have been left half built.
    if (!element('steps-row').hidden) follower.reload()
    cameras.spawn = spawn
    overlays.show(shown)
  }
  const form = new Form(data.live.offers, ({ bounds, spawn, overlays }) => {
    show(overlays, spawn ?? undefined)
    panel.look(bounds)
  }, show)
  follower.onNewWorld = show
  follower.onOrders = orders => form.setStanding(orders)
  follower.follow()
} else {
  await world.load(data)
  await panel.showSurvey(data.survey)
  stage.setGround(world.bounds.min[1])
  cameras.spawn = data.spawn ?? undefined
  panel.refresh()
  panel.look(world.bounds)
  overlays.show(data.overlays)
}

let last = performance.now()
/** @returns {void} */
function frame () {
  const now = performance.now()
  cameras.update((now - last) / 1000)
  last = now
  if (stage.needsDrawing) panel.map.mark(cameras.focus)
  canvas.ariaBusy = String(!stage.update(cameras.focus))
  requestAnimationFrame(frame)
}
frame()
