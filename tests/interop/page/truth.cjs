// The page tells the truth and can be used, tried as a new user would. Arguments pick some of the checks.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { PNG } = require('pngjs')
const { main, run, serve, until } = require('../game/join.cjs')
const { changes, close, count, drawn, isGold, launch, open } = require('./browser.cjs')

const SMALL = { width: 700, height: 500 }
const isMarker = (r, g, b) => r > 250 && g > 205 && g < 222 && b < 12
const file = name => `file://${path.resolve(name)}`
const command = (server, body) => fetch(`http://${server.gdmc}/command`, { method: 'POST', body })

async function live (browser, ...words) {
  const server = await serve(...words)
  const page = await open(browser, `http://${server.web}/`, SMALL)
  await page.click('#material-list summary')
  await page.waitForSelector('#facts:has-text("blocks from")')
  return { server, page }
}

async function press (page, selector, answer) {
  await page.evaluate(() => { document.getElementById('status').textContent = '' })
  await page.click(selector)
  await page.waitForSelector(`#status:has-text("${answer}")`)
  return page.textContent('#status')
}

async function build (page, recipe, seed, size) {
  await page.selectOption('[name=recipe]', recipe)
  await page.fill('[name=seed]', seed)
  if (size) await page.fill('[name=size]', size)
  return press(page, '[type=submit]', 'Built')
}

/** The materials, counted afresh. */
async function materials (page) {
  await page.$eval('#material-list', list => list.ontoggle())
  return page.textContent('#materials')
}

/** The materials that a page opened just now lists. */
async function asOnTheServer (browser, server) {
  const fresh = await open(browser, `http://${server.web}/`, SMALL)
  await fresh.click('#material-list summary')
  await fresh.waitForSelector('#materials li')
  const listed = await materials(fresh)
  await fresh.close()
  return listed
}

async function downloadsWhatIsShown (browser) {
  const { page } = await live(browser)
  await build(page, 'town', '3', '64x64')
  await build(page, 'maze', '8')
  await page.selectOption('[name=recipe]', 'town')
  await page.fill('[name=seed]', '99')
  await page.selectOption('[name=format]', 'vox')
  const [download, status] = await Promise.all([page.waitForEvent('download'), press(page, '#download', 'Downloaded')])
  assert.match(status, /town-3\.vox, with seed 3\. Changed on the way: /)
  await run('build', 'town', '--seed=3', '--size=64x64', '-o', 'town-3.vox')
  assert.ok(fs.readFileSync(await download.path()).equals(fs.readFileSync('town-3.vox')))
  await close(page, 'download')
}

async function followsANewServerAndSaysWhenItIsAway (browser) {
  await run('build', 'maze', '--seed=1', '-o', 'maze.schem')
  await run('build', 'building', '--seed=1', '--set=kind=inn', '-o', 'inn.schem')
  const { server, page } = await live(browser, 'maze.schem')
  page.expectsRefusal = true
  await page.click('#name')

  process.kill(server.pid, 'SIGSTOP')
  await page.waitForSelector('#notice:has-text("does not answer")').finally(() => process.kill(server.pid, 'SIGCONT'))
  await page.waitForSelector('#notice', { state: 'hidden' })

  // The page must not notice the gap, so it is kept from asking meanwhile.
  let release
  const released = new Promise(resolve => { release = resolve })
  await page.route('**/api/world*', route => released.then(() => route.continue()))
  await page.waitForRequest('**/api/world*')
  server.stop()
  await server.ended
  const next = await serve('inn.schem', '--web-port', server.web.split(':')[1])
  release()
  const inn = await asOnTheServer(browser, next)
  assert.match(inn, /_bed/)
  await until('the whole inn', async () => await materials(page) === inn)

  next.stop()
  await page.waitForSelector('#notice:has-text("does not answer")')
  await close(page, 'away')
}

async function anUndoLeavesNothingBehind (browser) {
  await run('build', 'town', '--seed=2', '--size=48x48', '-o', 'small.schem')
  const { server, page } = await live(browser)
  await command(server, 'fill 0 4 0 9 8 9 gold_block')
  await page.waitForSelector('#facts:has-text("10 × 5 × 10")')
  await page.click('#orbit')
  const [facts, listed, picture] = [await page.textContent('#facts'), await materials(page), await drawn(page)]

  await run('place', 'small.schem', '--at=60,0,0', `--to=gdmc://${server.gdmc}`)
  await page.waitForSelector('#sign-list')
  await page.click('#orbit')
  await run('undo')
  await page.waitForSelector('#sign-list', { state: 'hidden' })
  await until('the old size', async () => await page.textContent('#facts') === facts && await materials(page) === listed)
  await until('the old picture', async () => picture.equals(await drawn(page)))
  assert.match(await build(page, 'maze', '1'), / at 21, 4, 0\.$/)
  await close(page, 'undone-far-off')
}

async function aHalfBuiltMazeIsPutRight (browser) {
  const { server, page } = await live(browser)
  await build(page, 'maze', '1')
  await page.waitForSelector('#materials li')
  const whole = await materials(page)
  await page.locator('#step').fill('40')
  assert.notEqual(await materials(page), whole)
  await build(page, 'maze', '2')
  const both = await asOnTheServer(browser, server)
  await until('both mazes, whole', async () => await materials(page) === both)
  await close(page, 'two-mazes')
}

async function undoSparesLaterWork (browser) {
  const { server, page } = await live(browser)
  page.expectsRefusal = true
  await build(page, 'town', '3', '48x48')
  await command(server, 'fill 20 3 20 24 3 24 gold_block')
  assert.match(await press(page, '#undo', 'Nothing was undone'), /25 later changes/)
  await page.waitForSelector('#materials li:has-text("gold_block")')
  await press(page, '#undo-anyway', 'Undone')
  await until('an empty world', async () => await materials(page) === '')
  await close(page, 'spared')
}

async function aPhoneCanWalk (browser) {
  await run('build', 'town', '--seed=1', '--size=72x72', '-o', 'walk.html')
  const page = await open(browser, file('walk.html'), { width: 390, height: 760 })
  await page.click('#name')
  await page.click('#building-list summary')
  await page.click('#buildings button')
  await page.click('#name')
  await page.click('#walk')
  assert.doesNotMatch(await page.textContent('#hint'), /WASD|space/)
  await drawn(page)
  await page.mouse.move(195, 380)
  assert.match(await page.textContent('#pointer'), /_door\[/)

  const label = await page.locator('#pointer').boundingBox()
  for (const button of await page.locator('#pad button').all()) {
    const { x, y, width, height } = await button.boundingBox()
    assert.ok(width >= 44 && height >= 44 && x + width <= 390 && y + height <= 760 && label.x + label.width <= x)
  }
  await changes(page, 'a turn', async () => {
    await page.hover('[aria-label="Turn left"]')
    await page.mouse.down()
  })
  await page.mouse.up()
  await close(page, 'phone-walk')
}

async function everyBuildingShowsItsDoor (browser) {
  const { buildings } = await run('build', 'town', '--seed=7', '--size=96x96', '--terrain=hills', '-o', 'doors.html')
  const page = await open(browser, file('doors.html'), { width: 640, height: 400 })
  await drawn(page)
  const listed = await page.locator('#buildings button').allTextContents()
  for (const { kind, title } of buildings) assert.ok(listed.some(text => text.startsWith(title) && text.toLowerCase().includes(kind)), `${title}, a ${kind}`)

  const hidden = []
  for (const [index, text] of listed.entries()) {
    await page.$$eval('#buildings button', (buttons, index) => buttons[index].click(), index)
    assert.ok((await page.textContent('#pointer')).endsWith(text))
    // Only where nothing is in front of it does the marker have its full colour.
    if (await count(page, isMarker) < 60) hidden.push(text)
  }
  assert.deepEqual(hidden, [])
  await close(page, 'door')
}

async function walkingGoesOn (browser) {
  await run('build', 'town', '--seed=1', '--size=48x48', '--terrain=hills', '-o', 'hill.html')
  const page = await open(browser, file('hill.html'), SMALL)
  await page.click('#walk')
  await page.waitForTimeout(1000)
  const standing = await drawn(page)
  for (const end of ['min', 'max']) {
    await page.locator('#height').fill(await page.getAttribute('#height', end))
    await drawn(page)
    await page.waitForTimeout(1000)
  }
  assert.ok(standing.equals(await drawn(page)), 'the walker is where it was')

  await page.check('#night')
  await changes(page, 'a step by night', () => page.keyboard.down('KeyW'))
  await page.keyboard.up('KeyW')
  await page.keyboard.press('Space')
  assert.ok(await page.isChecked('#night'))
  await close(page, 'night-walk')
}

async function aMazeIsExplained (browser) {
  const { diameter } = await run('build', 'maze', '--seed=12', '-o', 'explained.html')
  const page = await open(browser, file('explained.html'), SMALL)
  await drawn(page)
  assert.equal(await page.textContent('#seed'), 'Seed 12')
  assert.match(await page.innerText('#legend'), new RegExp(`${diameter} .*green through blue to red.\\s+Start at \\d+, \\d+, \\d+\\s+End at \\d+, \\d+, \\d+`))
  await close(page, 'explained')
}

async function theFormOffersOnlyWhatIsTaken (browser) {
  const { page } = await live(browser)
  const offered = async () => (await page.locator('[name=style] option').allTextContents()).slice(1)
  await page.fill('[name=size]', '200x200')
  await page.selectOption('[name=style]', 'timber')
  await page.selectOption('[name=terrain]', 'hills')
  await page.selectOption('[name=recipe]', 'course')
  assert.ok(!(await offered()).includes('timber') && await page.isDisabled('[name=terrain]'))
  assert.match(await page.getAttribute('[name=size]', 'placeholder'), /^112x14, up to /)
  await page.selectOption('[name=recipe]', 'building')
  assert.ok(await page.isDisabled('[name=size]'))

  for (const recipe of ['course', 'maze', 'wfc', 'building']) {
    await page.selectOption('[name=recipe]', recipe)
    await page.selectOption('[name=style]', (await offered()).at(-1))
    if (await page.isEnabled('[name=size]')) await page.fill('[name=size]', (await page.getAttribute('[name=size]', 'placeholder')).split(',')[0])
    assert.match(await press(page, '[type=submit]', 'buil'), /^Built/, recipe)
  }
  await close(page, 'offers')
}

async function aPackIsDrawnAndOwnedUpTo (browser) {
  const texture = new PNG({ width: 1, height: 1 })
  texture.data.set([255, 200, 0, 255])
  fs.mkdirSync('gilt/assets/minecraft/textures/block', { recursive: true })
  fs.writeFileSync('gilt/assets/minecraft/textures/block/cobblestone.png', PNG.sync.write(texture))
  const { server, page } = await live(browser, '--pack', 'gilt')
  await command(server, 'fill 0 4 0 9 8 9 cobblestone')
  await until('gilt cobblestone', async () => await count(page, isGold) > 2000)
  assert.match(await page.textContent('#art'), /holds art from gilt/)
  await close(page, 'pack')
}

async function aMachineIsSeenToMove (browser) {
  const { server, page } = await live(browser, '--physics')
  await command(server, 'tick freeze\nsetblock 0 4 0 piston[facing=up]\nsetblock 0 5 0 gold_block')
  await until('the gold', async () => await count(page, isGold) > 200)
  await changes(page, 'the push', () => command(server, 'setblock 0 3 0 redstone_block\ntick step 1'))
  await page.waitForSelector('#facts:has-text("1 × 4 × 1")')
  assert.ok(await count(page, isGold) > 200, 'the gold shows while it is on its way')
  await close(page, 'machine')
}

main(async () => {
  const browser = await launch()
  const checks = [
    downloadsWhatIsShown, followsANewServerAndSaysWhenItIsAway, anUndoLeavesNothingBehind, aHalfBuiltMazeIsPutRight,
    undoSparesLaterWork, aPhoneCanWalk, everyBuildingShowsItsDoor, walkingGoesOn, aMazeIsExplained,
    theFormOffersOnlyWhatIsTaken, aPackIsDrawnAndOwnedUpTo, aMachineIsSeenToMove,
  ].filter(check => process.argv.length < 3 || process.argv.includes(check.name))
  for (const check of checks) {
    await check(browser)
    console.log(`${check.name}: passed`)
  }
  await browser.close()
})
