/** Tabs of a real Chromium on a real `diorama start`. */
import { findChromium } from '@diorama/preview/screenshot'
import { launchChromium } from '../../scripts/launch-chromium.js'
import { createScene, SCENE_JSON } from './scenes.js'
import { afterTest, startPreview, until } from './servers.js'

/** Small, since CI draws in software. */
export const VIEWPORT = { width: 640, height: 400 }
export const CENTRE = [VIEWPORT.width / 2, VIEWPORT.height / 2]

/** Where the player sees a point of the plane z = 8, in metres from straight ahead. */
export const seenAt = (right, up = 0) => [Math.round(CENTRE[0] + right * 86.6), Math.round(CENTRE[1] - up * 86.6)]

const isSkipped = !findChromium() && !process.env.CI
if (isSkipped) process.stderr.write('Skipped the browser tests: install Chromium, or set CHROMIUM_PATH.\n')
export const inBrowser = isSkipped ? it.skip : it

let launched
afterAll(async () => (await launched)?.close())

/** The player stands at (8, 0, 4) and looks north, with their eyes at 1.75 m. */
export const source = (body, head = '') => `
  import * as ecs from '@dcl/sdk/ecs'
  import { Color4, Quaternion, Vector3 } from '@dcl/sdk/math'
  ${head}
  const { engine, Material, MeshCollider, MeshRenderer, Transform } = ecs
  function place(x: number, y: number, z: number) {
    const entity = engine.addEntity()
    Transform.create(entity, { position: Vector3.create(x, y, z) })
    return entity
  }
  const paint = (entity: ecs.Entity, diffuseColor: Color4) => Material.setBasicMaterial(entity, { diffuseColor })
  function box(color: Color4, x = 8, y = 1.75, z = 8) {
    const entity = place(x, y, z)
    MeshRenderer.setBox(entity)
    MeshCollider.setBox(entity)
    paint(entity, color)
    return entity
  }
  export function main() {
    ${body}
  }`

export const viewedScene = (code, files = {}, settings = {}) =>
  createScene('', {
    'src/index.ts': "export * from './scene'",
    'src/scene.tsx': code,
    'scene.json': {
      ...SCENE_JSON,
      spawnPoints: [{ position: { x: 8, y: 0, z: 4 }, cameraTarget: { x: 8, y: 1.75, z: 16 } }],
      ...settings
    },
    ...files
  })

const COLOURS = { '255,0,0': 'red', '0,255,0': 'green', '0,0,255': 'blue', '255,255,0': 'yellow' }

async function openTab(context, url, atEnd) {
  const page = await context.newPage()
  const faults = []
  page.on('pageerror', (error) => faults.push(error.message))
  page.on(
    'request',
    (request) =>
      /^http/.test(request.url()) && !request.url().startsWith(new URL(url).origin) && faults.push(request.url())
  )
  atEnd(() => expect(faults).toEqual([]))
  await page.goto(url)
  const textOf = (id) => page.locator(`#${id}`).textContent()
  /** In the frame's own callback, while the canvas still holds it. */
  const pixels = (x, y, width, height) =>
    page.evaluate(
      async (area) => {
        await new Promise(requestAnimationFrame)
        const sheet = new OffscreenCanvas(innerWidth, innerHeight).getContext('2d')
        sheet.drawImage(document.getElementById('picture'), 0, 0)
        return [...sheet.getImageData(...area).data]
      },
      [x, y, width, height]
    )
  /** The name of a pure colour, or else its numbers. */
  async function colourAt([x, y] = CENTRE) {
    const rgb = (await pixels(x, y, 1, 1)).slice(0, 3)
    return COLOURS[rgb.map((value) => (value < 12 ? 0 : value > 243 ? 255 : value)).join()] ?? rgb.join()
  }
  async function waitFor(read, test) {
    let last
    await until(async () => test((last = await read()))).catch(async () => {
      throw new Error(`Last saw ${last}, which fails ${test}.\n${await textOf('problems')}\n${await textOf('console')}`)
    })
    return last
  }
  /** A busy page is behind its worker, and lines come later than their tick. This waits for both, and gives the tick. */
  const catchUp = () => page.evaluate('diorama.catchUp().then(() => diorama.tick)')
  return {
    page,
    catchUp,
    textOf,
    pixels,
    colourAt,
    waitFor,
    sees: (colour, point) =>
      waitFor(
        () => colourAt(point),
        (seen) => seen === colour
      ),
    shows: (id, pattern) =>
      waitFor(
        () => textOf(id),
        (text) => new RegExp(pattern).test(text)
      ),
    /** Waits for so many ticks that know of all that was done before, and for their lines. */
    async ticks(count) {
      const from = await catchUp()
      await until(async () => (await catchUp()) >= from + count)
    }
  }
}

/** Drawing in software as fast as it can, a page would leave no core to its worker, or to other tests. */
export function slowFrames() {
  const request = requestAnimationFrame
  const waiting = []
  globalThis.requestAnimationFrame = (callback) => {
    if (waiting.push(callback) === 1) setTimeout(request, 400, (now) => waiting.splice(0).forEach((each) => each(now)))
  }
}

/**
 * `prepare` runs in each page before its own scripts, and `atEnd` takes the work of closing, which by default follows
 * the test. The other options are those of a Playwright context.
 */
export async function openPage(url, { prepare = undefined, atEnd = afterTest, ...options } = {}) {
  const context = await (await (launched ??= launchChromium())).newContext({ viewport: VIEWPORT, ...options })
  atEnd(() => context.close())
  await context.addInitScript(slowFrames)
  if (prepare) await context.addInitScript(prepare)
  return { ...(await openTab(context, url, atEnd)), openAnother: () => openTab(context, url, atEnd) }
}

export async function openPreview(dir, flags?) {
  const preview = await startPreview(dir, flags)
  return { ...(await openPage(preview.url)), preview }
}
