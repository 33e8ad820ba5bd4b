/** The headless build of Decentraland's Bevy explorer, from npm. It dials out by itself, so it only ever has loopback. */
import { existsSync, mkdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { startOnLoopback } from './loopback-only.js'
import { createFolder, execute, ROOT } from './scenes.js'

const PACKAGE = '@dcl-regenesislabs/bevy-headless-server-linux-x64'
const VERSION = '0.1.0-32423386171.commit-d18de13'
/** It takes 194 MB, so it is no dependency of the project's. */
const CACHE = join(ROOT, '.cache/bevy')
/** This is not exported, so that `startBevy` is the one way to run it. */
const PROGRAM = join(CACHE, 'node_modules', PACKAGE, 'bin/headless')

const PATIENCE_MS = 120_000
/** Nothing listens here. With a proxy, Bevy does not even ask the machine's resolver for a public name. */
const NOWHERE = '127.0.0.1:9'

/** Bevy prints the values that a scene logs as JSON, after a level. */
const CONSOLE_LINE = /renderer_context: \[.*? [\d.]+] (LOG|WARN|TRACE|ERROR) (.*)$/
/** Bevy's own reports of a scene that has failed. It also logs errors that are no scene's, such as having no sound card. */
const FAILURE = /scene error|is broken|panicked|ERROR (dcl|scene_runner::(?!initialize_scene: pending))/

export interface BevyOptions {
  /** More arguments, such as `--preview`. */
  flags?: string[]
  /** The addresses of the test's servers, besides the realm, that the scene may reach. */
  reaches?: string[]
}

export interface Bevy {
  /** The scene's console, without its errors. */
  logs(): string[]
  /** What the scene has logged as an error, and Bevy's own reports of its failures. */
  errors(): string[]
  /** The scene's tick at Bevy's last report, which comes every five seconds. */
  reportedTick(): number
  /** The guest's address, which Bevy makes up as it starts. */
  address(): Promise<string>
  /** Waits for a condition, and fails with Bevy's last output if it ends first. */
  until<T>(condition: () => T | Promise<T>): Promise<NonNullable<T>>
  /** Waits for a line of the scene's console. */
  logged(pattern: RegExp): Promise<string>
}

async function install(): Promise<void> {
  if (existsSync(join(CACHE, VERSION))) return
  mkdirSync(CACHE, { recursive: true })
  writeFileSync(join(CACHE, 'package.json'), JSON.stringify({ dependencies: { [PACKAGE]: VERSION } }))
  const flags = ['--ignore-scripts', '--no-audit', '--prefix', CACHE]
  const { code, stderr } = await execute('npm', ['install', ...flags], { cwd: CACHE })
  if (code !== 0) throw new Error(stderr)
  writeFileSync(join(CACHE, VERSION), '')
}

const unquoted = (values: string): string => (/^"([^"\\]|\\.)*"$/.test(values) ? JSON.parse(values) : values)

/** Opens a realm at parcel 0,0, as a guest. Bevy ends with the test. */
export async function startBevy(realm: string, { flags = [], reaches = [] }: BevyOptions = {}): Promise<Bevy> {
  await install()
  const { lines, hasExited } = await startOnLoopback(PROGRAM, ['--realm', realm, '--location', '0,0', ...flags], {
    env: { HOME: createFolder(), HTTPS_PROXY: `http://${NOWHERE}`, PULSE_SERVER: NOWHERE, NO_COLOR: '1' },
    ports: [realm, ...reaches].map((url) => Number(new URL(url).port))
  })

  const logs = (): string[] =>
    lines.flatMap((line) => {
      const [, level, values] = CONSOLE_LINE.exec(line) ?? []
      return level && level !== 'ERROR' ? unquoted(values) : []
    })

  async function until<T>(condition: () => T | Promise<T>): Promise<NonNullable<T>> {
    for (const end = Date.now() + PATIENCE_MS; Date.now() < end; await setTimeout(30)) {
      const wasOver = hasExited()
      const result = await condition()
      if (result) return result
      if (wasOver) break
    }
    const last = lines.slice(-12).map((line) => line.slice(0, 300))
    throw new Error(
      `This did not come to hold${hasExited() ? ', and Bevy ended' : ''}: ${condition}\n${last.join('\n')}`
    )
  }

  return {
    logs,
    errors: () => lines.filter((line) => CONSOLE_LINE.exec(line)?.[1] === 'ERROR' || FAILURE.test(line)),
    reportedTick: () => Number([...lines.join('\n').matchAll(/max_tick=(\d+)/g)].at(-1)?.[1] ?? 0),
    address: () => until(() => /guest address: (0x\w+)/.exec(lines.join('\n'))?.[1]),
    until,
    logged: (pattern) => until(() => logs().find((line) => pattern.test(line)))
  }
}
