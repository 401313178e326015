// Opens pages in Chromium, and reads what they draw. Set SCREENSHOTS to a folder to keep what it saw.
const assert = require('node:assert/strict')
const path = require('node:path')
const { chromium } = require('playwright-core')
const { PNG } = require('pngjs')
const { until } = require('../game/join.cjs')

const launch = () => chromium.launch({ executablePath: process.env.CHROMIUM, args: ['--use-angle=swiftshader', '--enable-unsafe-swiftshader'] })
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

module.exports = { changes, close, count, drawn, isBright, isGold, isGreen, isRed, launch, open }
