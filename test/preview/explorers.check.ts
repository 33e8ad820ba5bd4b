/** The preview as the desktop explorer and as the mobile app. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { replay } from '@diorama/testing'
import { gltf } from '../support/models.js'
import { inBrowser, openPage, seenAt, source, viewedScene } from '../support/browser.js'
import { startPreview } from '../support/servers.js'

const SCENE = source(
  `console.log('platform ' + getPlatform() + ';')
  ecs.GltfContainer.create(place(7, 1.75, 8), { src: 'Square.gltf' })
  ecs.GltfContainer.create(place(9, 1.75, 8), { src: './square.gltf' })
  fetch('https://nowhere.invalid/').catch(() => console.log('refused;'))
  let wasInRoom = false
  engine.addSystem(() => {
    const isInRoom = ecs.RealmInfo.get(engine.RootEntity).isConnectedSceneRoom!
    if (isInRoom !== wasInRoom) console.log((wasInRoom = isInRoom) ? 'in;' : 'out;')
  })`,
  "import { getPlatform } from '@dcl/sdk/platform'"
)

async function start() {
  const dir = viewedScene(SCENE, { 'square.gltf': gltf([{ mesh: 0 }]) })
  return { dir, ...(await startPreview(dir, ['--offline'])) }
}

inBrowser(
  'is the desktop by default: it misses a misspelt file, leaves the room outside, and records that',
  async () => {
    const { dir, url } = await start()
    const { page, sees, shows, colourAt } = await openPage(url)
    await shows('console', 'platform desktop;')
    await sees('green', seenAt(-1))
    expect(await colourAt(seenAt(1))).not.toBe('green')
    await shows('console', 'Write "square.gltf"')

    await shows('console', 'in;')
    await page.keyboard.down('s')
    await shows('console', 'out;')
    await page.keyboard.up('s')
    await page.keyboard.down('w')
    await shows('console', 'out;.*in;')
    await page.keyboard.up('w')

    await page.keyboard.press('i')
    const [download] = await Promise.all([page.waitForEvent('download'), page.click('#record')])
    await download.saveAs(join(dir, 'a.recording.json'))
    expect(JSON.parse(readFileSync(join(dir, 'a.recording.json'), 'utf8'))).toMatchObject({
      explorer: 'desktop',
      requests: ['GET https://nowhere.invalid/']
    })
    expect((await replay(dir, 'a.recording.json', { bundle: 'bin/index.js' })).endedAsRecorded).toBe(true)
  }
)

inBrowser('is the mobile app on a touch screen, or when the address says so', async () => {
  const { url } = await start()
  for (const [address, device] of [
    [url, { hasTouch: true, isMobile: true }],
    [`${url}/?explorer=mobile`, {}]
  ]) {
    const { shows } = await openPage(address, device)
    await shows('console', 'platform mobile;')
  }
})
