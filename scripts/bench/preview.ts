/** The preview in a real Chromium: draw calls, the page's script time, and reloads. */
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import type { Browser, Page } from 'playwright-core'
import { launchChromium } from '../launch-chromium.js'
import { median, printTable, printTarget, rounded } from './report.js'

interface Progress {
  run: number
  tick: number
  frames: number
  scriptMs: number
  calls: number
}

interface Preview {
  page: Page
  serverPid: number
  /** Resolves to the milliseconds until the page has drawn the new scene. */
  save(source: string): Promise<number>
}

const RELOADS = 50
const WARM_UP_RELOADS = 10
const SAMPLE_MS = 8000
const MEGABYTE = 1024 * 1024
/** The size of the picture changes nothing that is measured here, and a machine with no GPU draws it in software. */
const VIEWPORT = { width: 320, height: 200 }

const boxes = (count: number, moving: number): string => `
  import { engine, Material, MeshRenderer, Transform } from '@dcl/sdk/ecs'
  export function main() {
    const all = Array.from({ length: ${count} }, (_, i) => {
      const entity = engine.addEntity()
      const position = { x: 1 + (i % 70) / 5, y: 1, z: 1 + i / 360 }
      Transform.create(entity, { position, scale: { x: 0.1, y: 0.1, z: 0.1 } })
      MeshRenderer.setBox(entity)
      Material.setPbrMaterial(entity, { albedoColor: { r: i / ${count}, g: 0.5, b: 0.5, a: 1 } })
      return entity
    })
    let seconds = 0
    engine.addSystem((dt) => {
      seconds += dt
      for (let i = 0; i < ${moving}; i++) Transform.getMutable(all[i]).position.y = 2 + Math.sin(seconds + i)
    })
  }`

const progressOf = (page: Page): Promise<Progress> =>
  page.evaluate('({ ...diorama, calls: diorama.info.render.calls, info: null })')

async function withPreview(browser: Browser, use: (preview: Preview) => Promise<void>): Promise<void> {
  const dir = mkdtempSync(join(tmpdir(), 'diorama-bench-'))
  const write = (path: string, text: string): void => writeFileSync(join(dir, path), text)
  mkdirSync(join(dir, 'src'))
  write('scene.json', JSON.stringify({ main: 'bin/index.js', scene: { base: '0,0', parcels: ['0,0'] } }))
  write('tsconfig.json', JSON.stringify({ extends: '@dcl/sdk/types/tsconfig.ecs7.json', include: ['src'] }))
  write('src/index.ts', boxes(1, 0))
  const command = ['packages/cli/bin/diorama.js', 'start', '--dir', dir, '--port', '0', '--no-browser', '--offline']
  const child = spawn(process.execPath, command, { stdio: ['ignore', 'pipe', 'inherit'] })
  const closed = once(child, 'close')
  const page = await browser.newPage({ viewport: VIEWPORT })
  try {
    const url = await new Promise<string>((resolve, reject) => {
      void closed.then(() => reject(new Error('The preview did not start.')))
      createInterface({ input: child.stdout }).on('line', (line) => {
        if (line.includes('Preview:')) resolve(line.split(' ').at(-1)!)
      })
    })
    await page.goto(url)
    await page.waitForFunction('globalThis.diorama?.drawnRun > 0')
    async function save(source: string): Promise<number> {
      const { run } = await progressOf(page)
      const drawn = page.waitForFunction(`diorama.drawnRun > ${run} && Date.now()`, undefined, { polling: 5 })
      await setTimeout(100)
      const from = Date.now()
      write('src/index.ts', source)
      return Number(await (await drawn).jsonValue()) - from
    }
    await use({ page, save, serverPid: child.pid! })
  } finally {
    await page.close()
    child.kill('SIGTERM')
    await closed
    rmSync(dir, { recursive: true })
  }
}

async function measureDrawing({ page, save }: Preview): Promise<void> {
  await save(boxes(5000, 1000))
  await setTimeout(SAMPLE_MS / 2)
  const before = await progressOf(page)
  await setTimeout(SAMPLE_MS)
  const after = await progressOf(page)
  const [frames, ticks] = [after.frames - before.frames, after.tick - before.tick]
  console.log(`5,000 boxes, 1,000 of them moving: ${frames} frames and ${ticks} ticks in ${SAMPLE_MS / 1000} s`)
  printTarget('Draw calls, with sky, ground and shadows', after.calls, { atMost: 10 })
  printTarget("The page's script per frame, ms", (after.scriptMs - before.scriptMs) / frames, { atMost: 4 })
}

const residentMegabytes = (pids: number[]): number =>
  String(execFileSync('ps', ['-o', 'rss=', '-p', pids.join()]))
    .split('\n')
    .reduce((sum, kilobytes) => sum + Number(kilobytes) / 1024, 0)

/** Of the page's heap, of the process that holds the page and its worker, and of the local server. */
async function megabytesOf(browser: Browser, { page, serverPid }: Preview): Promise<number[]> {
  await setTimeout(3000)
  const session = await page.context().newCDPSession(page)
  await session.send('HeapProfiler.collectGarbage')
  const { usedSize } = await session.send('Runtime.getHeapUsage')
  const { processInfo } = await (await browser.newBrowserCDPSession()).send('SystemInfo.getProcessInfo')
  const tabs = processInfo.filter(({ type }) => type === 'renderer').map(({ id }) => id)
  return [usedSize / MEGABYTE, residentMegabytes(tabs), residentMegabytes([serverPid])]
}

async function measureReloads(browser: Browser, preview: Preview): Promise<void> {
  let count = 10
  async function reload(times: number): Promise<number[]> {
    const durations: number[] = []
    for (let i = 0; i < times; i++) {
      durations.push(await preview.save(boxes(count++, 5)))
      // Long enough for the type check to end, as it would between an author's saves.
      await setTimeout(1200)
    }
    return durations
  }
  await reload(WARM_UP_RELOADS)
  const before = await megabytesOf(browser, preview)
  const durations = await reload(RELOADS)
  const after = await megabytesOf(browser, preview)
  const names = ["The page's heap", "The tab's process", 'The local server']
  printTable(
    ['MiB', 'Before', `After ${RELOADS} reloads`],
    names.map((name, i) => [name, rounded(before[i]), rounded(after[i])])
  )
  printTarget('The largest growth, as a ratio', Math.max(...after.map((size, i) => size / before[i])), { atMost: 1.25 })
  printTarget('From a save to its picture, median ms', median(durations), { atMost: 500 })
}

export async function benchPreview(): Promise<void> {
  const browser = await launchChromium()
  try {
    await withPreview(browser, measureDrawing)
    await withPreview(browser, (preview) => measureReloads(browser, preview))
  } finally {
    await browser.close()
  }
}
