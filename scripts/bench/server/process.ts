/** A real `diorama serve` on loopback, read from outside through its metrics. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'

export interface Readings {
  /** The sum of a metric's series. */
  get(name: string): number
  /** How many ticks took at most so many milliseconds. */
  tickBuckets: [milliseconds: number, count: number][]
}

export interface Served {
  url: string
  read(): Promise<Readings>
  stop(signal: NodeJS.Signals): Promise<unknown>
}

export const CLI = 'packages/cli/bin/diorama.js'

async function read(url: string): Promise<Readings> {
  const text = await (await fetch(new URL('/metrics', url.replace('ws', 'http')))).text()
  return {
    get: (name) =>
      [...text.matchAll(new RegExp(`^${name}(?:{.*})? (.+)$`, 'gm'))].reduce(
        (sum, [, value]) => sum + Number(value),
        0
      ),
    tickBuckets: Array.from(
      text.matchAll(/^diorama_tick_seconds_bucket{le="([\d.]+)".*} (\d+)$/gm),
      ([, bound, count]) => [Number(bound) * 1000, Number(count)]
    )
  }
}

export async function withScene<T>(scene: string, use: (dir: string) => Promise<T>, settings: object = {}): Promise<T> {
  const dir = mkdtempSync(join(tmpdir(), 'diorama-bench-'))
  const sceneJson = { main: 'bin/index.js', authoritativeMultiplayer: true, scene: { base: '0,0', parcels: ['0,0'] } }
  writeFileSync(join(dir, 'scene.json'), JSON.stringify({ ...sceneJson, ...settings }))
  cpSync(new URL(`scenes/${scene}.ts`, import.meta.url), join(dir, 'src/index.ts'))
  return use(dir).finally(() => rmSync(dir, { recursive: true }))
}

/** An error or a refusal in its log fails the run. */
export async function startServing(flags: string[]): Promise<Served> {
  const child = spawn(process.execPath, [CLI, 'serve', '--offline', ...flags], { stdio: ['ignore', 'pipe', 'inherit'] })
  const closed = once(child, 'close')
  const url = await new Promise<string>((resolve, reject) => {
    void closed.then(() => reject(new Error('The server did not start.')))
    createInterface({ input: child.stdout }).on('line', (line) => {
      const { event, level, url } = JSON.parse(line)
      if (event === 'listening') resolve(url)
      if (level !== 'error' && event !== 'refused') return
      console.error(line)
      process.exitCode = 1
    })
  })
  return { url, read: () => read(url), stop: (signal) => (child.kill(signal), closed) }
}

export function withServer<T>(
  scene: string,
  flags: string[],
  use: (server: Served & { dir: string }) => Promise<T>
): Promise<T> {
  return withScene(scene, async (dir) => {
    const server = await startServing(['--dir', dir, '--port', '0', ...flags])
    return use({ ...server, dir }).finally(() => server.stop('SIGTERM'))
  })
}
