// Starts the page, on the blocks that it carries or on its server's.

import { Cameras } from 'page/cameras.js'
import { Follower, takeOrders } from 'page/live.js'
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
if (data.live) {
  stage.setGround(data.live.ground, data.live.turf)
  cameras.ground = data.live.ground
  takeOrders(data.live, panel, cameras, overlays)
  new Follower(world, stage, panel, cameras).follow()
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
