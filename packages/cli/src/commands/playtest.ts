import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import { displayPath, isFile } from '@diorama/build'
import { type Finding, playtest as play, type PlaytestOptions } from '@diorama/testing/playtest'
import { forEachScene } from '../each-scene.js'
import { installedName } from '../installed-name.js'
import { findingText, summaryText } from './playtest-report.js'

interface Options {
  dir: string
  seconds?: number
  actions?: number
  seed: number
  players: number
  json?: boolean
}

const TEST_FOLDER = 'playtests'
const MAX_NAME_LENGTH = 60
const PROGRESS_SECONDS = { terminal: 0.2, log: 10 }

/** Returns the test's path. A file that is there already is left alone, and is used if it has the same test. */
function writeTest(dir: string, { code, title, testCode }: Finding): string {
  const words = title.toLowerCase().match(/[a-z\d]+/g) ?? [code]
  const stem = words
    .join('-')
    .slice(0, MAX_NAME_LENGTH)
    .replace(/^(con|prn|aux|nul|com\d|lpt\d)$/, `${code}-$1`)
  mkdirSync(join(dir, TEST_FOLDER), { recursive: true })
  for (let number = 1; ; number++) {
    const path = `${TEST_FOLDER}/${stem}${number > 1 ? `-${number}` : ''}.test.ts`
    const file = join(dir, path)
    try {
      writeFileSync(file, testCode, { flag: 'wx' })
      return path
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
      if (isFile(file) && readFileSync(file, 'utf8') === testCode) return path
    }
  }
}

/** Shows one line that a terminal keeps rewriting, or a line now and then in a log. */
function createProgress(): { show: NonNullable<PlaytestOptions['onProgress']>; clear(): void } {
  const { stderr } = process
  const clear = (): void => void (stderr.isTTY && stderr.write('\r\u001b[K'))
  let shownAt = -Infinity
  let wasShrinking = false
  return {
    clear,
    show({ seconds, actions, findings, shrinking }) {
      const beginsShrinking = shrinking !== undefined && !wasShrinking
      wasShrinking = shrinking !== undefined
      if (!beginsShrinking && seconds - shownAt < PROGRESS_SECONDS[stderr.isTTY ? 'terminal' : 'log']) return
      shownAt = seconds
      clear()
      const line = wasShrinking
        ? `Shrinking: ${Math.round(seconds)} s, steps: ${shrinking}`
        : `Playing: ${Math.round(seconds)} s, actions: ${actions}, findings: ${findings}`
      stderr.write(stderr.isTTY ? line : `${line}\n`)
    }
  }
}

async function playScene(dir: string, options: Options, say: (text: string) => void): Promise<object> {
  const { seconds, actions, seed, players } = options
  const progress = createProgress()
  const tests = new Map<Finding, string>()
  const report = await play(dir, {
    ...{ seconds, actions, seed, players, kit: installedName(resolve(dir)), onProgress: progress.show },
    onFinding(finding) {
      progress.clear()
      try {
        tests.set(finding, writeTest(dir, finding))
      } catch (error) {
        console.error(`warning: no test can be written in ${TEST_FOLDER}: ${(error as Error).message}`)
      }
      say(findingText(finding, tests.get(finding)))
    }
  }).finally(progress.clear)
  say(summaryText(report, seed))
  if (report.findings.length > 0) process.exitCode = 1
  return {
    seed,
    ...report,
    findings: report.findings.map((finding) => ({ ...finding, test: tests.get(finding) ?? null }))
  }
}

export async function playtest(options: Options): Promise<void> {
  const say = (text: string): void => void (options.json ? process.stderr : process.stdout).write(`${text}\n`)
  const reports = new Map<string, object>()
  try {
    await forEachScene(options.dir, say, async (dir) => reports.set(dir, await playScene(dir, options, say)))
  } finally {
    const scenes = Array.from(reports, ([dir, report]) => ({ dir: displayPath(options.dir, dir), ...report }))
    if (options.json && reports.size > 0)
      console.log('%s', JSON.stringify(reports.get(options.dir) ?? { scenes }, null, 2))
  }
}
