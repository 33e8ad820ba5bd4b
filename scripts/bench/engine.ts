/** Compares Diorama with the official SDK on each workload. docs/performance.md gives the method. */
import { readdirSync } from 'node:fs'
import { join, parse } from 'node:path'
import { type MeteredRun, type Run, start, startIn, ticksOf } from './bare-host.js'
import { buildWith } from './builds.js'
import { FEEDS } from './feeds.js'
import { openV8 } from './guests.js'
import { geometricMean, median, printTable, printTarget, rounded } from './report.js'

const WORKLOADS = 'scripts/bench/workloads'
const PATTERNS = 'scripts/bench/patterns'
const STARTS = 5
const WARM_UP_TICKS = 10
const ROUNDS = 15
const TICKS_PER_ROUND = 6

/** V8 needs many ticks to optimise, and they are too short to time in sixes. */
const MORE_TICKS_IN_V8 = 20

type Pair = [official: number, diorama: number]
type Figures = Record<'tickMs' | 'startMs' | 'bundleKb' | 'heapKb' | 'buildMs', Pair> & {
  name: string
  speedup: number
  speedupInV8: number
}

const pair = (figure: (side: number) => number): Pair => [figure(0), figure(1)]
const speedupOf = (rounds: Pair[]): number => median(rounds.map(([official, diorama]) => official / diorama))

/** The sides take turns, so that a busy moment of the machine falls on both. */
function timeRounds(file: string, runs: Run[], times: number): Pair[] {
  for (const run of runs) ticksOf(run, WARM_UP_TICKS * times)
  const rounds = Array.from({ length: ROUNDS }, () => pair((side) => ticksOf(runs[side], TICKS_PER_ROUND * times)))
  if (runs[0].picture() !== runs[1].picture()) throw new Error(`The two builds of ${file} end in different states.`)
  return rounds
}

async function measure(file: string): Promise<Figures> {
  const { name } = parse(file)
  const builds = [buildWith('official', file), buildWith('diorama', file)]
  const starts: MeteredRun[][] = []
  for (let i = 0; i < STARTS; i++)
    starts.push([await start(builds[0].code, FEEDS[name]), await start(builds[1].code, FEEDS[name])])
  const runs = starts[STARTS - 1]
  const rounds = timeRounds(file, runs, 1)
  const inV8 = builds.map(({ code }) => startIn(openV8(), code, FEEDS[name]))
  return {
    name,
    speedup: speedupOf(rounds),
    speedupInV8: speedupOf(timeRounds(file, inV8, MORE_TICKS_IN_V8)),
    tickMs: pair((side) => median(rounds.map((round) => round[side]))),
    startMs: pair((side) => median(starts.map((each) => each[side].startMs))),
    bundleKb: pair((side) => builds[side].code.length / 1000),
    heapKb: pair((side) => runs[side].heapBytes() / 1000),
    buildMs: pair((side) => builds[side].buildMs)
  }
}

/** The heap after 100,000 more spawns and removals, over the heap before them. */
async function heapGrowth(): Promise<number> {
  const DROPS_PER_TICK = 40
  const run = await start(buildWith('diorama', join(WORKLOADS, 'fountain.ts')).code)
  ticksOf(run, 100)
  const before = run.heapBytes()
  ticksOf(run, 100_000 / DROPS_PER_TICK)
  return run.heapBytes() / before
}

const both = (pair: Pair): string => pair.map(rounded).join(' → ')

/** One kind of call each, to find a slow path that the mixed workloads hide. */
export async function benchPatterns(): Promise<void> {
  const all: Figures[] = []
  for (const file of readdirSync(PATTERNS)) all.push(await measure(join(PATTERNS, file)))
  printTable(
    ['Pattern', 'Speedup', 'Tick, ms'],
    all.map(({ name, speedup, tickMs }) => [name, rounded(speedup), both(tickMs)])
  )
  printTarget('Least speedup', Math.min(...all.map(({ speedup }) => speedup)), { atLeast: 3.5 })
}

export async function benchEngine(): Promise<void> {
  const all: Figures[] = []
  for (const file of readdirSync(WORKLOADS)) all.push(await measure(join(WORKLOADS, file)))
  printTable(
    ['Workload', 'Speedup', 'In V8', 'Tick, ms', 'Start-up, ms', 'Bundle, KB', 'Heap, KB', 'Build, ms'],
    all.map((each) => [
      each.name,
      rounded(each.speedup),
      rounded(each.speedupInV8),
      ...[each.tickMs, each.startMs, each.bundleKb, each.heapKb, each.buildMs].map(both)
    ])
  )

  const share = ([official, diorama]: Pair): number => diorama / official
  const smallest = all.find(({ name }) => name === 'lamp')!
  printTarget('Geometric mean speedup', geometricMean(all.map(({ speedup }) => speedup)), { atLeast: 15 })
  printTarget('Least speedup', Math.min(...all.map(({ speedup }) => speedup)), { atLeast: 6 })
  printTarget('Start-up of lamp, as a share of official', share(smallest.startMs), { atMost: 0.333 })
  printTarget('Largest heap, as a share of official', Math.max(...all.map(({ heapKb }) => share(heapKb))), {
    atMost: 1
  })
  printTarget('Median build time, as a share of official', median(all.map(({ buildMs }) => share(buildMs))), {
    atMost: 0.333
  })
  printTarget('Heap after 100,000 spawns and removals, as a share of before', await heapGrowth(), { atMost: 1.02 })
}
