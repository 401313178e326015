// Starts the page, on the blocks that it carries or on its server's.

import { Cameras } from 'page/cameras.js'
import { follow, takeOrders } from 'page/live.js'
import { Panel, element } from 'page/panel.js'
import { Stage } from 'page/stage.js'
import { World } from 'page/world.js'

const data = JSON.parse(element('data').textContent ?? '')
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById('view'))
const world = new World()
element('facts').textContent = 'This page needs a browser with WebGL 2.'
const stage = new Stage(canvas, world)
element('facts').textContent = 'Loading…'
const cameras = new Cameras(stage, world, canvas)
const panel = new Panel(world, stage, cameras)

panel.title(data.name ?? 'voxwright')
if (data.live) {
  stage.addGround(data.live.ground)
  cameras.ground = data.live.ground
  takeOrders(data.live, panel, cameras)
  follow(world, panel)
} else {
  await world.load(data)
  cameras.spawn = data.spawn ?? undefined
  panel.refresh()
  panel.look(world.bounds)
  panel.showPath(data.path)
  panel.showSteps(data.steps)
  if (data.findings) panel.showFindings(data.findings)
}

let last = performance.now()
/** @returns {void} */
function frame () {
  const now = performance.now()
  cameras.update((now - last) / 1000)
  last = now
  canvas.ariaBusy = String(!stage.update())
  requestAnimationFrame(frame)
}
frame()
