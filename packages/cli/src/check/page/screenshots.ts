/** The pictures that the preview draws, in an installed Chromium. */
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { findChromium, takeScreenshot } from '@diorama/preview/screenshot'
import { overviewOf } from '../../commands/screenshot.js'
import { startPreview } from '../../commands/start.js'
import { plainText } from '../../deploy/terminal.js'
import type { Evidence } from '../evidence.js'
import { embedded } from './drawings.js'
import type { Markup } from './markup.js'

const SIZE = { width: 960, height: 540 }

async function shoot({ project: { dir, sceneJson }, visit: { ticks } }: Evidence, data: string): Promise<Markup[]> {
  const flags = { dir, data, offline: true, skipTypeCheck: true }
  const preview = await startPreview(flags, { host: '127.0.0.1', port: 0, print() {} })
  try {
    await preview.scene.rebuild()
    const views = { 'From the spawn point.': undefined, 'From the south-west.': overviewOf(sceneJson) }
    const pictures: Markup[] = []
    for (const [caption, camera] of Object.entries(views)) {
      const { png } = await takeScreenshot(preview.address, { ...SIZE, ticks: Math.max(1, ticks), camera })
      pictures.push(embedded(png, 'png', caption))
    }
    return pictures
  } finally {
    await preview.stop()
  }
}

/** The page is worth having without them, so a failure is only mentioned. */
export async function screenshotsOf(evidence: Evidence): Promise<Markup[]> {
  // The author's own storage must not be read or changed.
  const data = mkdtempSync(join(tmpdir(), 'diorama-check-'))
  try {
    if (findChromium()) return await shoot(evidence, data)
    console.error('There is no Chromium or Chrome here, so the page has drawings and no screenshots.')
  } catch (error) {
    console.error('The page has no screenshots: %s', plainText((error as Error).message))
  } finally {
    rmSync(data, { recursive: true, force: true, maxRetries: 3 })
  }
  return []
}
