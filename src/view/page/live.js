// On the embedded server: following its world, and ordering builds.

import { element, labelled } from 'page/panel.js'

/** @typedef {{recipes: string[], styles: string[], ground: number}} Offer */

const POLL_MILLISECONDS = 300

/**
 * Keeps the world up to date, for as long as the page is open.
 * @param {import('page/world.js').World} world @param {import('page/panel.js').Panel} panel @returns {Promise<never>}
 */
export async function follow (world, panel) {
  let [revision, isFramed] = [0, false]
  for (;;) {
    const data = await fetch(`api/world?since=${revision}`).then(reply => reply.ok ? reply.json() : undefined, () => undefined)
    if (!data) {
      // It may come back with another world, so all of it is fetched again.
      element('facts').textContent = 'The server does not answer.'
      revision = 0
    } else if (data.revision !== revision || revision === 0) {
      if (revision === 0) world.clear()
      await world.load(data)
      panel.refresh()
      if (!isFramed) panel.look(world.bounds)
      isFramed = data.bounds !== null
      revision = data.revision < revision ? 0 : data.revision
    }
    await new Promise(resolve => setTimeout(resolve, POLL_MILLISECONDS * (data ? 1 : 6)))
  }
}

/** @param {Offer} offer @param {import('page/panel.js').Panel} panel @param {import('page/cameras.js').Cameras} cameras @returns {void} */
export function takeOrders ({ recipes, styles }, panel, cameras) {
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
      const { name, bounds, spawn } = await reply.json()
      cameras.spawn = spawn ?? undefined
      panel.look(bounds)
      return `Built ${name} at ${bounds.min.join(', ')}.`
    })
  }
  element('undo').onclick = () => send('undo', async () => 'Undone.')
  element('download').onclick = () => send('download', async reply => {
    const format = form.format.value
    const download = `${recipe.value}-${form.seed.value}.${['datapack', 'save'].includes(format) ? 'zip' : format}`
    const href = URL.createObjectURL(await reply.blob())
    Object.assign(labelled('a', ''), { href, download }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
    return `Downloaded ${download}.`
  })
}
