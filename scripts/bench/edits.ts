/** The edit loop: how long a watcher takes from a save to its answer, for a clean edit and for a wrong one. */
import { execFileSync, spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { loadavg, tmpdir } from 'node:os'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { setTimeout } from 'node:timers/promises'
import { median, printTable, printTarget, rounded } from './report.js'

const CLI = 'packages/cli/bin/diorama.js'
const ROUNDS = 9
/** An author reads and types between saves, so a watcher has finished what it does in the background. */
const FIRST_PAUSE_MS = 8000
const PAUSE_MS = 1000
const PATIENCE_MS = 60_000

const WATCHERS = {
  'build --watch': ['build', '--watch'],
  start: ['start', '--port', '0', '--no-browser', '--offline']
}

/** Each edit adds a line to the starter scene, and is answered by a line of the watcher's. */
const EDITS = {
  clean: { line: (round: number) => `export const score: number = ${round}`, answer: /^Built / },
  typeError: { line: (round: number) => `export const score: number = '${round}'`, answer: /error TS2322/ },
  syntaxError: { line: (round: number) => `export const = ${round}`, answer: /\[ERROR]/ }
}

type Times = Record<keyof typeof EDITS, number[]>

async function measure(command: string[]): Promise<Times> {
  const dir = mkdtempSync(join(tmpdir(), 'diorama-bench-'))
  execFileSync(process.execPath, [CLI, 'init', '--dir', dir])
  const entry = join(dir, 'src/index.ts')
  const starter = readFileSync(entry, 'utf8')
  const child = spawn(process.execPath, [CLI, ...command, '--dir', dir], { stdio: ['ignore', 'pipe', 'pipe'] })
  const closed = once(child, 'close')
  const lines = new EventTarget()
  let awaited = EDITS.clean.answer
  for (const input of [child.stdout, child.stderr])
    createInterface({ input }).on('line', (line) => awaited.test(line) && lines.dispatchEvent(new Event('answer')))
  const answer = (): Promise<unknown> =>
    once(lines, 'answer', { signal: AbortSignal.timeout(PATIENCE_MS) }).catch(() => {
      throw new Error(`"diorama ${command[0]}" printed no line that matches ${awaited}.`)
    })

  const times: Times = { clean: [], typeError: [], syntaxError: [] }
  try {
    await answer()
    await setTimeout(FIRST_PAUSE_MS)
    for (let round = 0; round < ROUNDS; round++) {
      for (const kind of Object.keys(EDITS) as (keyof Times)[]) {
        awaited = EDITS[kind].answer
        const from = performance.now()
        writeFileSync(entry, `${starter}${EDITS[kind].line(round)}\n`)
        await answer()
        times[kind].push(performance.now() - from)
        await setTimeout(PAUSE_MS)
      }
    }
    return times
  } finally {
    child.kill('SIGTERM')
    await closed
    rmSync(dir, { recursive: true })
  }
}

export async function benchEdits(): Promise<void> {
  const results: [name: string, times: Times][] = []
  for (const [name, command] of Object.entries(WATCHERS)) results.push([name, await measure(command)])
  console.log(`From a save to its answer, median of ${ROUNDS}. The load average is ${rounded(loadavg()[0])}.\n`)
  printTable(
    ['Watcher', 'Clean build, ms', 'Type error, ms', 'Syntax error, ms', 'First type error, ms'],
    results.map(([name, times]) => [name, ...[...Object.values(times).map(median), times.typeError[0]].map(rounded)])
  )
  console.log()
  for (const [name, { clean, typeError }] of results)
    printTarget(`A type error over a clean build, under ${name}`, median(typeError) / median(clean), { atMost: 1.5 })
}
