/** A tab's worker. It runs the scene and its world 30 times a second, so that no scene can stall the page. */
import { type Action, formatSceneError, Pacer, type SceneError, TICK_SECONDS } from '@diorama/host'
import { compileEngine } from '@diorama/sandbox'
import type { ExplorerName } from '@diorama/world'
import { createBirpc } from 'birpc'
import { type Build, nameInWorkspace, type Problem, type TabFunctions } from '../control.js'
import {
  type ConsoleLine,
  type Interests,
  type PageAction,
  type PageFunctions,
  PREVIEW_FAILED,
  type WorkerFunctions
} from '../frames.js'
import { ActionQueue } from './action-queue.js'
import { download } from './files.js'
import { guestOf } from './guest.js'
import { pictureOfNft } from './nft.js'
import { PublishedEnd } from './published-end.js'
import { Run, type Running } from './run.js'
import { ServerEnd, type Source } from './server-end.js'
import { TraceRun } from './trace-run.js'

const TICK_MS = TICK_SECONDS * 1000
const TICKS_PER_INSPECTION = 10
const TICKS_PER_OUTLINE = 3
const MAX_LINES_PER_TICK = 200
const MAX_ERRORS_SHOWN = 5
/** The actions whose last of each kind a new run is given too. */
const STANDING: Action['type'][] = ['resize', 'person', 'mouse', 'camera']

const parameters = new URLSearchParams(self.name)
const guest = guestOf(parameters.get('key')!, parameters.get('name')!)
const member = Number(parameters.get('member'))
const engine = compileEngine(download('/diorama/quickjs.wasm'))
/** A picture is taken at this tick. */
const lastTick = Number(parameters.get('ticks') ?? Infinity)

const standing = new Map<Action['type'], Action>()
const held = new Set<number>()
/** The epoch in which the page made each look. One from before the scene last turned the player is dropped. */
const epochs = new WeakMap<PageAction, number>()
const queue = new ActionQueue()
let build: Build | undefined
let run: Running | undefined
let interests: Interests = { inspects: false, selected: undefined, colliders: false, areas: false }
let isPaused = false
const lines: ConsoleLine[] = []
let problems: Record<'ofServer' | 'ofRun', Problem[]> = { ofServer: [], ofRun: [] }
/** Ticks, reloads and questions about the world take turns. */
let turn: Promise<unknown> = Promise.resolve()

function inTurn<T>(action: () => T | Promise<T>): Promise<T | undefined> {
  const done = turn.then(action).catch((error: Error) => {
    showProblems({ ofRun: [{ title: PREVIEW_FAILED, text: `${error.stack ?? error}` }] })
    run = void run?.dispose()
    return undefined
  })
  return (turn = done)
}

/** A neighbour that has never built has only its number. */
const sceneName = (): string | undefined =>
  build ? nameInWorkspace(build) : member ? `Scene ${member + 1}` : undefined

function showProblems(changed: Partial<typeof problems>): void {
  problems = { ...problems, ...changed }
  const name = sceneName()
  const all = [...problems.ofServer, ...problems.ofRun]
  void page.showProblems(name ? all.map((each) => ({ ...each, title: `${name}: ${each.title}` })) : all)
}

function sendLines(): void {
  if (lines.length > 0) void page.log(lines.splice(0))
}

function log(line: ConsoleLine): void {
  if (lines.length === 0) setTimeout(sendLines, TICK_MS)
  if (lines.push({ ...line, scene: sceneName() }) > MAX_LINES_PER_TICK) lines.shift()
}

function showError(error: SceneError, excerpt: string): void {
  const text = formatSceneError(error)
  log({ level: 'error', text })
  if (problems.ofRun.length >= MAX_ERRORS_SHOWN && !error.fatal) return
  const title = error.fatal ? 'The scene stopped' : 'The scene threw an error'
  showProblems({ ofRun: [...problems.ofRun, { title, text: `${text}\n\n${excerpt}`.trim() }] })
}

function report(isDue: (every: number) => boolean): void {
  if (!run) return
  const { world } = run.simulation
  if (interests.inspects && isDue(TICKS_PER_INSPECTION)) void page.inspect(run.inspect(interests.selected))
  for (const kind of ['colliders', 'areas'] as const) {
    if (interests[kind] && isDue(TICKS_PER_OUTLINE))
      void page.outline(kind, world.outlinesOf(kind, world.origin.local.toScene({ x: 0, y: 0, z: 0 })))
  }
}

async function tick(): Promise<void> {
  if (!run || run.simulation.ticks >= lastTick) return
  const { screen } = run.simulation.world
  let look: Action | undefined
  for (const action of queue.take((entity) => screen.valueOf(entity))) {
    if (action.type !== 'look') run.act(action)
    else if (epochs.get(action) === run.epoch) look = action
  }
  const frame = await run.tick(look, interests.inspects)
  void page.draw({ ...frame, answeredEdits: queue.answeredEdits })
  const isLast = isPaused || frame.hasEnded || frame.tick === lastTick
  report((every) => isLast || frame.tick % every === 1)
}

async function restart(goesToSpawn: boolean, mark: string): Promise<void> {
  if (!build) return
  const player = goesToSpawn ? undefined : run?.simulation.world.players.local
  if (run) {
    log({ level: 'log', text: mark, isMark: true })
    sendLines()
  }
  run = void run?.dispose()
  server.hangUp()
  showProblems({ ofRun: [] })
  run = build.trace
    ? // The test has reported its errors already, so they do not fail its picture.
      await TraceRun.start(build, build.trace, { onLog: log, onError: lastTick < Infinity ? () => {} : showError })
    : await Run.start(build, {
        engine: await engine,
        explorer: parameters.get('explorer') as ExplorerName,
        isPublished: Boolean(publishedAt),
        guest,
        internet: server.internet,
        roomUrl: server.roomUrl(build),
        arrival: player && { position: player.position, view: player.view },
        onOutdated: (version) => server.loadVersion?.(version),
        onRemoved: (text) => showProblems({ ofRun: [{ title: 'The server has sent you away', text }] }),
        onLog: log,
        onError: showError
      })
  queue.clear()
  for (const action of standing.values()) run.act(action)
  for (const button of held) run.act({ type: 'press', button })
  void page.begin(build)
  if (!isPaused) run.connect()
  await tick()
  // A picture of a trace need not wait for the clock.
  if (build.trace && lastTick < Infinity) while (!run.simulation.ended && run.simulation.ticks < lastTick) await tick()
}

const advance = async (): Promise<void> => (run?.simulation.ended ? undefined : tick())

const functions: WorkerFunctions = {
  act(action, epoch) {
    if (action.type !== 'edit' && STANDING.includes(action.type)) standing.set(action.type, action)
    if (action.type === 'press') held.add(action.button)
    if (action.type === 'release') held.delete(action.button)
    if (action.type === 'look') epochs.set(action, epoch)
    queue.add(action)
  },
  setInterests(next) {
    interests = next
    void inTurn(() => report(() => true))
  },
  setPaused(next) {
    isPaused = next
    // What a server says would pile up for as long as the pause lasts.
    if (isPaused) run?.disconnect()
    else run?.connect()
    if (isPaused) void inTurn(() => report(() => true))
  },
  step: () => inTurn(advance),
  flush: () => inTurn(sendLines),
  restart: (goesToSpawn) => inTurn(() => restart(goesToSpawn, 'Restarted')),
  printNotice: (text) => server.printNotice?.(text),
  pictureOfNft: (urn) => pictureOfNft(server.internet, urn),
  record: () => inTurn(() => run?.record())
}

const page = createBirpc<PageFunctions, WorkerFunctions>(functions, {
  post: (message) => postMessage(message),
  on: (listener) => addEventListener('message', ({ data }) => listener(data)),
  eventNames: ['begin', 'draw', 'inspect', 'outline', 'log', 'showProblems'],
  timeout: -1
})

const tab: TabFunctions = {
  load(next) {
    build = next
    void inTurn(() => (next === build ? restart(false, 'Reloaded') : undefined))
  },
  showProblems: (ofServer) => showProblems({ ofServer }),
  logServer: (line) => log({ ...line, isServer: true })
}
const publishedAt = parameters.get('published')
const server: Source = publishedAt ? new PublishedEnd(publishedAt, tab, guest) : new ServerEnd(tab, member)

async function keepTime(): Promise<void> {
  for (const pacer = new Pacer(1); ; await pacer.nextTick()) await inTurn(() => (isPaused ? undefined : advance()))
}

void keepTime()
