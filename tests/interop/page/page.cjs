// Set SCREENSHOTS to a folder to keep what the browser saw.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { chromium } = require('playwright-core')
const { PNG } = require('pngjs')
const { main, run, serve, until } = require('../game/join.cjs')

const HOSTILE = '</script><img src=x onerror=alert(1)>'
const isRed = (r, g, b) => r > 170 && g < 90 && b < 100
const isGreen = (r, g, b) => g > r + 25 && g > b + 40
const isBright = (r, g, b) => r + g + b > 450
const isGold = (r, g, b) => r > 160 && g > 130 && b < 75

/** A page that notes every error, dialog and request to anywhere else. */
async function open (browser, url, viewport = { width: 900, height: 600 }) {
  const page = await browser.newPage({ viewport })
  page.setDefaultTimeout(120_000)
  page.faults = []
  page.on('console', message => message.type() === 'error' && !page.expectsRefusal && page.faults.push(message.text()))
  page.on('pageerror', error => page.faults.push(error.message))
  page.on('dialog', dialog => page.faults.push(`dialog: ${dialog.message()}`))
  page.on('request', request => /^(data|blob):/.test(request.url()) || request.url().startsWith(url) || page.faults.push(request.url()))
  await page.goto(url)
  return page
}

/** The canvas, once it is up to date. */
async function drawn (page) {
  await page.evaluate(() => new Promise(resolve => requestAnimationFrame(() => requestAnimationFrame(resolve))))
  await page.waitForSelector('#view[aria-busy=false]')
  const url = await page.$eval('#view', canvas => canvas.toDataURL())
  return PNG.sync.read(Buffer.from(url.split(',')[1], 'base64')).data
}

async function count (page, matches) {
  const pixels = await drawn(page)
  let found = 0
  for (let at = 0; at < pixels.length; at += 4) found += matches(pixels[at], pixels[at + 1], pixels[at + 2])
  return found
}

async function changes (page, what, action) {
  const before = await drawn(page)
  await action()
  await until(what, async () => !before.equals(await drawn(page)))
}

async function close (page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: path.join(process.env.SCREENSHOTS, `${name}.png`) })
  assert.deepEqual(page.faults, [], name)
  await page.close()
}

async function town (browser) {
  const { buildings } = await run('build', 'town', '--size=72x72', '--seed=1', '--set', `settlement.name=${HOSTILE}`, '-o', 'town.schem')
  await run('convert', 'town.schem', 'town.html')
  const url = `file://${path.resolve('town.html')}`
  const page = await open(browser, url)
  const grass = await count(page, isGreen)
  assert.ok(grass > 5000, `${grass} pixels of grass`)
  assert.equal(await page.textContent('#name'), HOSTILE)
  assert.match(await page.textContent('#signs'), /<\/script><img/)
  assert.equal(await page.locator('img').count(), 0)
  assert.equal(await page.textContent('#audit-title'), 'Audit: no findings')
  await page.click('#material-list summary')
  await page.waitForSelector('#materials li:has-text("grass_block")')
  await page.mouse.move(470, 310)
  assert.match(await page.textContent('#pointer'), /^\d+, \d+, \d+ · \w+/)
  await page.locator('#height').fill('3')
  assert.ok(await count(page, isGreen) > grass, 'a cut at the ground shows more grass')
  await page.locator('#height').fill('6')
  const day = await count(page, isBright)
  await page.check('#night')
  const lamps = await count(page, isBright)
  assert.ok(lamps > 0 && lamps < day / 10, `${lamps} bright pixels at night, ${day} by day`)
  await page.uncheck('#night')
  assert.match(await page.textContent('#books'), /The Chronicle of/)
  await page.click('#building-list summary')
  await changes(page, 'a visit', () => page.click('#buildings button'))
  const [x, , z] = (await page.textContent('#pointer')).split(', ').map(Number)
  assert.ok(buildings.some(({ door }) => Math.hypot(door[0] - x, door[2] - z) < 4), `no door near ${x}, ${z}`)
  await page.click('#orbit')
  await page.click('#map', { position: { x: x * 264 / 72 + 2, y: z * 264 / 72 } })
  assert.match(await page.textContent('#pointer'), new RegExp(`^${x}, \\d+, ${z}$`), 'a click near a building goes to it')
  await changes(page, 'the orbit', async () => {
    await page.mouse.move(600, 300)
    await page.mouse.down()
    await page.mouse.move(660, 310)
    await page.mouse.up()
  })
  await changes(page, 'the walk camera', () => page.click('#walk'))
  await changes(page, 'a step', () => page.keyboard.down('KeyW'))
  await page.keyboard.up('KeyW')
  await close(page, 'walk')
  const phone = await open(browser, url, { width: 390, height: 760 })
  assert.ok(await count(phone, isGreen) > 3000)
  await phone.click('#name')
  assert.ok(await phone.evaluate(() => document.documentElement.scrollWidth <= innerWidth))
  await close(phone, 'phone')
}

async function maze (browser) {
  await run('build', 'maze', '--seed=1', '-o', 'maze.html')
  const page = await open(browser, `file://${path.resolve('maze.html')}`)
  const finished = await drawn(page)
  assert.ok(await count(page, isRed) > 30, 'the path shows')
  await changes(page, 'the first step', () => page.locator('#step').fill('1'))
  await page.click('#play')
  await until('a few steps', async () => Number(await page.inputValue('#step')) > 3)
  await page.click('#play')
  await page.locator('#step').fill(await page.getAttribute('#step', 'max'))
  assert.ok(finished.equals(await drawn(page)), 'the last step is the finished maze')
  await page.uncheck('#path')
  assert.equal(await count(page, isRed), 0)
  await page.check('#path')
  await drawn(page)
  await close(page, 'maze')
}

async function findings (browser) {
  fs.writeFileSync('floating.txt', '..\n..\n\n__\n__\n\n__\n__\n\n._\n__\n')
  fs.writeFileSync('floating.toml', 'generator = "hwfc"\nexample = "floating.txt"\nn = [2, 4, 2]\nsize = "2x4x2"\nparts._.block = "air"')
  await run('build', 'floating.toml', '-o', 'floating.html')
  const page = await open(browser, `file://${path.resolve('floating.html')}`)
  await page.click('#audit-title')
  assert.equal(await page.textContent('#findings'), '0,3,0: grass_block floats')
  await changes(page, 'the marks to go', () => page.uncheck('#marks'))
  await close(page, 'findings')
}

async function live (browser) {
  const server = await serve()
  const page = await open(browser, `http://${server.web}/`)
  assert.equal(await count(page, isGold), 0)
  fs.writeFileSync('gold.txt', 'g')
  await run('build', 'wfc', '--size=1x1', '--set=example=gold.txt', '--set=parts.g.block=gold_block', '--no-undo', `--to=evocraft://${server.evocraft}`)
  await until('the block from gRPC', async () => await count(page, isGold) > 500)
  await page.fill('[name=seed]', '3')
  await page.fill('[name=size]', '64x64')
  await page.selectOption('[name=style]', 'stone')
  await page.click('[type=submit]')
  await page.waitForSelector('#status:has-text("Built")')
  await page.click('#material-list summary')
  await page.waitForSelector('#materials li:has-text("lantern")')
  assert.match(await page.textContent('#audit-title'), /^Audit: /)
  await page.selectOption('[name=format]', 'litematic')
  const [download] = await Promise.all([page.waitForEvent('download'), page.click('#download')])
  const expected = await run('build', 'town', '--seed=3', '--size=64x64', '--style=stone')
  assert.equal((await run('info', await download.path())).blocks, expected.blocks)
  await drawn(page)
  if (process.env.SCREENSHOTS) await page.screenshot({ path: path.join(process.env.SCREENSHOTS, 'live.png') })
  await page.click('#undo')
  await page.waitForSelector('#materials li:has-text("lantern")', { state: 'detached' })
  page.expectsRefusal = true
  await page.fill('[name=size]', '4000x4000')
  await page.click('[type=submit]')
  await page.waitForSelector('#status:has-text("up to 512x512")')
  await page.fill('[name=size]', '')
  await page.selectOption('[name=recipe]', 'maze')
  await page.click('[type=submit]')
  await until('the path of a maze', async () => await count(page, isRed) > 30)
  assert.ok(await page.isVisible('#play'))
  await close(page, 'undone')
}

async function liveLoadsWhatIsNear (browser) {
  const server = await serve()
  for (const [block, x] of [['gold_block', 0], ['stone', 400], ['diamond_block', 1000]]) {
    await run('build', 'wfc', '--size=24x24', '--set=example=gold.txt', '--set=n=1', `--set=parts.g.block=${block}`, '--no-undo', `--at=${x},4,0`, `--to=evocraft://${server.evocraft}`)
  }
  const page = await open(browser, `http://${server.web}/`, { width: 640, height: 700 })
  await page.click('#material-list summary')
  const only = block => until(`only ${block}`, async () => (await page.textContent('#materials')) === `${block}576`)
  await only('stone')
  await page.click('#map', { position: { x: 261, y: 3 } })
  await only('diamond_block')
  await close(page, 'near')
}

main(async () => {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'] })
  const checks = [town, maze, findings, live, liveLoadsWhatIsNear]
  for (const check of checks) await check(browser)
  await browser.close()
  await run('build', 'town', '--size=256x256', '--terrain=hills', '--seed=1', '-o', 'large.html')
  assert.ok(fs.statSync('large.html').size < 5e6)
  console.log(`page: ${checks.length + 1} passed, 0 failed`)
})
