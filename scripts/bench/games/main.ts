/**
 * Compares Diorama with the official SDK on the scene folders that are named, idle and played. The players of
 * `diorama playtest` choose the steps once, and both bundles are then given the same ones.
 */
import { basename, resolve } from 'node:path'
import type { Bundles } from '../../../packages/testing/dist/bundle-cache.js'
import { type Builds, buildForPlaytest } from '../../../packages/testing/dist/playtest/builds.js'
import { Play, type Setup, type Step } from '../../../packages/testing/dist/playtest/play.js'
import { Search } from '../../../packages/testing/dist/playtest/search.js'
import { wait } from '../../../packages/testing/dist/playtest/step.js'
import { buildFolderOfficially } from '../builds.js'
import { geometricMean, median, printTable, printTarget, rounded } from '../report.js'
import { guestMs, timeGuests } from './guest-clock.js'

const ACTIONS = 30
const WARM_UP_TICKS = 30
const IDLE_TICKS = 60
const ROUNDS = 3

interface Script {
  setup: Setup
  steps: Step[]
}

interface Figures {
  name: string
  idle: number
  played: number
  /** How many steps could be played on only one of the two. */
  unlikeSteps: number
  steps: number
}

const COMMON = { hasServer: false, parsedModels: undefined, isOver: () => false }

/** The first round of a playtest, by one player. */
async function scriptFor(builds: Builds): Promise<Script> {
  let last: Play | undefined
  const detectors = [{ onAction: (_: unknown, play: Play) => void (last = play) }]
  const limits = { seed: 1, maxPlayers: 1, maxActions: ACTIONS }
  const quiet = { onSuspicion: async () => false, onAction() {} }
  await new Search({ ...COMMON, ...limits, ...quiet, dir: builds.dir, builds, detectors }).playRound()
  if (!last) throw new Error(`${builds.dir} stops as it starts. "diorama run" says why.`)
  return { setup: last.setup, steps: last.steps }
}

/** The milliseconds in QuickJS of a tick with nobody playing, and of one among the steps. */
async function replay(dir: string, bundles: Bundles, { setup, steps }: Script) {
  const play = await Play.start(setup, { ...COMMON, dir, bundles })
  const refused: boolean[] = []
  async function msPerTick(list: Step[]): Promise<number> {
    const [ms, ticks] = [guestMs(), play.ticks]
    for (const step of list) refused.push((await play.perform(step)).refusal !== undefined)
    return (guestMs() - ms) / (play.ticks - ticks)
  }
  try {
    await play.advance(WARM_UP_TICKS)
    return { idle: await msPerTick([wait(IDLE_TICKS)]), played: await msPerTick(steps), refused }
  } finally {
    play.room.dispose()
  }
}

async function measure(dir: string): Promise<Figures> {
  const builds = await buildForPlaytest(dir)
  const script = await scriptFor(builds)
  const official = { path: builds.release.players.path, ...buildFolderOfficially(dir) }
  const rounds = []
  for (let i = 0; i < ROUNDS; i++)
    rounds.push([
      await replay(dir, { players: official, server: official }, script),
      await replay(dir, builds.release, script)
    ])
  const [theirs, ours] = rounds[0]
  return {
    name: basename(dir),
    idle: median(rounds.map(([one, other]) => one.idle / other.idle)),
    played: median(rounds.map(([one, other]) => one.played / other.played)),
    unlikeSteps: theirs.refused.filter((each, i) => each !== ours.refused[i]).length,
    steps: script.steps.length
  }
}

const dirs = process.argv.slice(2).map((dir) => resolve(dir))
if (dirs.length === 0) {
  console.error('Name the folders of scenes with no server: npm run bench:games -- FOLDER...')
  process.exit(2)
}
timeGuests()
const all: Figures[] = []
for (const dir of dirs) all.push(await measure(dir))
printTable(
  ['Game', 'Idle', 'Played', 'Steps', 'Unlike steps'],
  all.map(({ name, idle, played, steps, unlikeSteps }) => [
    name,
    rounded(idle),
    rounded(played),
    `${steps}`,
    `${unlikeSteps}`
  ])
)
for (const kind of ['idle', 'played'] as const) {
  const speedups = all.map((each) => each[kind])
  printTarget(`Geometric mean speedup, ${kind}`, geometricMean(speedups), { atLeast: 11 })
  printTarget(`Least speedup, ${kind}`, Math.min(...speedups), { atLeast: 7 })
}
