/** Takes a picture of the preview, with an installed Chromium. */
import { setTimeout } from 'node:timers/promises'
import { ProjectError } from '@diorama/build'
import type { Problem } from '../control.js'
import type { Picture } from '../frames.js'
import { type Chromium, openChromium } from './chromium.js'

export { CHROMIUM_FLAGS, findChromium } from './chromium.js'

export interface Shot extends Picture {
  width: number
  height: number
  explorer?: string
}

/** What went wrong in the scene, and what of it could not be drawn. */
interface Faults {
  problems: Problem[]
  warnings: string[]
}

const LOAD_MS = 120_000
const MS_PER_TICK = 1000
const POLL_MS = 50

async function shoot(
  { send }: Chromium,
  address: string,
  { width, height, ticks, camera, explorer = 'desktop' }: Shot
): Promise<Faults & { png: Buffer }> {
  const { targetId } = await send<{ targetId: string }>('Target.createTarget', { url: 'about:blank' })
  const { sessionId } = await send<{ sessionId: string }>('Target.attachToTarget', { targetId, flatten: true })
  await send('Emulation.setDeviceMetricsOverride', { width, height, deviceScaleFactor: 1, mobile: false }, sessionId)
  const url = `http://${address}/?explorer=${explorer}&picture=${encodeURIComponent(JSON.stringify({ ticks, camera }))}`
  await send('Page.navigate', { url }, sessionId)
  const question = { expression: 'globalThis.diorama?.picture', returnByValue: true, awaitPromise: true }
  for (;;) {
    const { result } = await send<{ result: { value?: Faults } }>('Runtime.evaluate', question, sessionId)
    if (result.value) {
      const { data } = await send<{ data: string }>('Page.captureScreenshot', {}, sessionId)
      return { png: Buffer.from(data, 'base64'), ...result.value }
    }
    await setTimeout(POLL_MS)
  }
}

/** Of the preview at `address`. */
export async function takeScreenshot(address: string, shot: Shot): Promise<Faults & { png: Buffer }> {
  const browser = await openChromium()
  const patienceMs = LOAD_MS + shot.ticks * MS_PER_TICK
  const tooLate = setTimeout(Math.min(patienceMs, 2 ** 31 - 1), undefined, { ref: false }).then(() => {
    throw new ProjectError(`The scene was not drawn within ${patienceMs / 1000} seconds. Try a smaller --size.`)
  })
  try {
    return await Promise.race([shoot(browser, address, shot), tooLate])
  } finally {
    browser.close()
  }
}
