import { CENTRE } from '../support/browser.js'
import { inFirefox, openInFirefox } from '../support/firefox.js'
import { until } from '../support/servers.js'
import { urlOfUiCases } from '../support/ui-cases.js'

inFirefox('signs the guestbook, clicks in the 3D view and walks', async () => {
  const page = await openInFirefox(await urlOfUiCases())
  const shows = (id, text) => until(() => page.$eval(`#${id}`, (node, part) => node.textContent.includes(part), text))
  async function click(selector) {
    const { x, y, width, height } = await (await until(() => page.$(selector))).boundingBox()
    await page.mouse.click(x + width / 2, y + height / 2)
  }
  await click('[placeholder=case]')
  await page.keyboard.type('guestbook\n')
  await click('[placeholder="Your message"]')
  await page.keyboard.type('hello')
  await click('#screen [role=button]')
  await shows('screen', 'Player 1 says: hello')
  await until(() => page.$eval('#screen input', (field) => field.value === ''))

  await page.mouse.click(...CENTRE)
  await page.keyboard.down('w')
  await shows('console', 'walked')
  expect(await page.$eval('#console', (node) => node.textContent)).toContain('lantern down;lantern up;forward down;')
})
