/** The server that a soak runs against: a real `diorama serve` on loopback, which is killed if it passes its memory cap. */
import { type ChildProcess, execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { copyFileSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { fileURLToPath } from 'node:url'

const CLI = fileURLToPath(new URL('../../packages/cli/bin/diorama.js', import.meta.url))
const ENVIRONMENT = { ...process.env, DIORAMA_ADMIN_TOKEN: 'a-token-for-the-soak' }
const LIMITS = ['--memory-limit', '64', '--time-limit', '2000', '--storage-quota', '8']
/** The scenes of the folders start together, before any has a slow tick, so they all get one thread. */
const SHARING = ['--scenes-per-thread', '20']

/** From each scene's name to its source. Another program locks the storage of `locked` now and then. */
const SCENES = { calm: 'calm', locked: 'calm', cards: 'cards', first: 'unruly', second: 'unruly' }

export function writeScenes(folder: string): void {
  for (const [name, source] of Object.entries(SCENES)) {
    const dir = join(folder, name)
    const scene = { base: '0,0', parcels: ['0,0'] }
    mkdirSync(join(dir, 'src'), { recursive: true })
    copyFileSync(new URL(`scenes/${source}.ts`, import.meta.url), join(dir, 'src/index.ts'))
    writeFileSync(
      join(dir, 'scene.json'),
      JSON.stringify({ runtimeVersion: '7', main: 'bin/index.js', scene, authoritativeMultiplayer: true })
    )
    writeFileSync(join(dir, 'film.mp4'), Buffer.alloc(10e6, 1))
  }
}

export class SoakServer {
  peakBytes = 0
  /** How often each scene has died, and the process when nobody killed it. */
  readonly deaths: Record<string, number> = {}
  /** Why each of them last died. */
  readonly lastDeaths: Record<string, string> = {}
  /** How many of those deaths were in a thread for several scenes. */
  deathsInSharedThreads = 0
  private child: ChildProcess | undefined

  constructor(
    private readonly folder: string,
    readonly port: number,
    private readonly capBytes: number,
    private readonly sharesThreads: boolean
  ) {}

  urlOf(path: string): string {
    return `http://127.0.0.1:${this.port}${path}`
  }

  storagePathOf(scene: string): string {
    return join(this.folder, scene, '.diorama/storage.sqlite')
  }

  async start(): Promise<void> {
    const flags = ['serve', ...Object.keys(SCENES), '--offline', '--port', String(this.port), ...LIMITS]
    if (this.sharesThreads) flags.push(...SHARING)
    const child = (this.child = spawn(process.execPath, [CLI, ...flags], {
      cwd: this.folder,
      env: ENVIRONMENT,
      stdio: ['ignore', 'pipe', 'inherit']
    }))
    const watch = setInterval(() => this.weigh(child), 50)
    await new Promise<void>((resolve, reject) => {
      child.once('exit', (code, signal) => {
        clearInterval(watch)
        if (this.child === child) this.countDeath('the process', String(signal ?? code))
        reject(new Error(`The server ended with ${signal ?? code}.`))
      })
      createInterface({ input: child.stdout }).on('line', (line) => {
        if (line.includes('"event":"listening"')) resolve()
        if (line.includes('"event":"died"')) this.countDeath(JSON.parse(line).scene, JSON.parse(line).msg)
      })
    })
  }

  async kill(): Promise<void> {
    const { child } = this
    this.child = undefined
    if (child?.kill('SIGKILL')) await once(child, 'exit')
  }

  /** Resolves to the path at which anyone can download the scene's large file. */
  async publishFilm(): Promise<string> {
    const flags = ['publish', '--dir', 'calm', '--name', 'published', '--target', this.urlOf(''), '--skip-type-check']
    execFileSync(process.execPath, [CLI, ...flags], { cwd: this.folder, env: ENVIRONMENT })
    const { files } = (await (await fetch(this.urlOf('/scenes/published/build'))).json()) as {
      files: Record<string, string>
    }
    return `/content/contents/${files['film.mp4']}`
  }

  /** Since the process started. */
  async ticksOf(scene: string): Promise<number> {
    const metrics = await (await fetch(this.urlOf('/metrics'), { signal: AbortSignal.timeout(10_000) })).text()
    return Number(new RegExp(`^diorama_tick_seconds_count\\{scene="${scene}"} (\\d+)`, 'm').exec(metrics)?.[1])
  }

  private countDeath(name: string, reason: string): void {
    this.lastDeaths[name] = reason
    if (reason.includes('restarts in a thread with no other scenes')) this.deathsInSharedThreads++
    this.deaths[name] = (this.deaths[name] ?? 0) + 1
  }

  private weigh(child: ChildProcess): void {
    try {
      const kilobytes =
        process.platform === 'linux'
          ? /VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))![1]
          : execFileSync('ps', ['-o', 'rss=', '-p', String(child.pid)])
      this.peakBytes = Math.max(this.peakBytes, Number(kilobytes) * 1024)
      if (Number(kilobytes) * 1024 > this.capBytes) child.kill('SIGKILL')
    } catch {
      // The process has just ended.
    }
  }
}
