/** `npm run fuzz -- [--inputs N] [--seed N] [TARGET...]`. Each target runs in a process with caps on time and memory. */
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { parseArgs } from 'node:util'
import { fuzz, INPUTS_PER_SEED, TARGETS } from './fuzz.js'
import { compareBuilds, PROGRAMS_PER_SEED } from './programs/compare.js'

const HEAP_MB = 512
const RESIDENT_MB = 1500
const SEED_LIMIT_MS = 60_000

interface Progress {
  seed: number
  fault?: string
  residentMb: number
}

interface Suite {
  defaultInputs: number
  inputsPerSeed: number
  /** Resolves to the seed's first fault, if it has one. */
  run(seed: number): Promise<string | undefined>
}

const SUITES: Record<string, Suite> = {
  programs: { defaultInputs: 10_000, inputsPerSeed: PROGRAMS_PER_SEED, run: compareBuilds },
  ...Object.fromEntries(
    Object.keys(TARGETS).map((name): [string, Suite] => [
      name,
      { defaultInputs: 1_000_000, inputsPerSeed: INPUTS_PER_SEED, run: (seed) => fuzz(name, seed) }
    ])
  )
}

const options = { inputs: { type: 'string' }, seed: { type: 'string', default: '1' } } as const
const { values, positionals } = parseArgs({ options, allowPositionals: true })
const firstSeed = Number(values.seed)
const inputsOf = (name: string): number => Number(values.inputs ?? SUITES[name].defaultInputs)
const seedsOf = (name: string): number => Math.ceil(inputsOf(name) / SUITES[name].inputsPerSeed)

async function work(name: string): Promise<void> {
  for (let seed = firstSeed; seed < firstSeed + seedsOf(name); seed++) {
    const progress: Progress = {
      seed,
      fault: await SUITES[name].run(seed),
      residentMb: process.memoryUsage.rss() / 1e6
    }
    await new Promise((resolve) => process.send!(progress, resolve))
  }
  process.exit()
}

async function supervise(name: string): Promise<void> {
  const from = performance.now()
  const kinds = new Set<string>()
  const seeds = seedsOf(name)
  let done = 0
  const execArgv = [...process.execArgv, `--max-old-space-size=${HEAP_MB}`]
  // Engines warn of odd values on stdout and stderr.
  const child = fork(import.meta.filename, ['--inputs', String(inputsOf(name)), '--seed', values.seed, name], {
    execArgv,
    stdio: ['ignore', 'ignore', 'ignore', 'ipc']
  })
  const watchdog = setTimeout(() => child.kill('SIGKILL'), SEED_LIMIT_MS)
  child.on('message', ({ fault, residentMb }: Progress) => {
    done++
    watchdog.refresh()
    if (residentMb > RESIDENT_MB) child.kill('SIGKILL')
    const kind = fault?.split('\n')[0].replace(/\d+/g, '').slice(-60)
    if (fault && kinds.size < kinds.add(kind ?? fault).size) console.error(`${fault}\n`)
  })
  await once(child, 'close')
  clearTimeout(watchdog)
  if (done < seeds) console.error(`${name} crashed, hung or ran out of memory at seed ${firstSeed + done}.`)
  if (done < seeds || kinds.size > 0) process.exitCode = 1
  const seconds = Math.round((performance.now() - from) / 1000)
  console.log(`${name}: ${done * SUITES[name].inputsPerSeed} inputs in ${seconds} s, ${kinds.size} kinds of fault`)
}

const unknown = positionals.find((name) => !Object.hasOwn(SUITES, name))
if (unknown || !(Number(values.inputs ?? 1) > 0) || !Number.isInteger(firstSeed)) {
  console.error(`Give whole numbers for --inputs and --seed, and targets from: ${Object.keys(SUITES).join(', ')}.`)
  process.exit(2)
}
if (process.send) await work(positionals[0])
for (const name of positionals.length > 0 ? positionals : Object.keys(SUITES)) await supervise(name)
