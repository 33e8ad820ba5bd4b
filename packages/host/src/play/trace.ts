/**
 * A test's scene as a file: for each tick, what the scene sent its renderer and where the test had put the players.
 *
 * A recording holds inputs, and needs the scene's code to run again. A trace needs none: a fresh world is given the same
 * batches, so it shows what the failed test saw even after the code has changed.
 */
import { isNumber, isPoint, isText } from '@diorama/crdt'
import type { ExplorerName, Identity, Player, Rotation, Vector, World } from '@diorama/world'
import { isExplorerName } from '@diorama/world/internal'
import type { SceneError } from '../runtime/scene-error.js'
import type { LogLine } from '../runtime/scene-host.js'
import { Simulation, type SimulationOptions } from '../runtime/simulation.js'
import { isPlayerPose } from './inputs.js'
import { fromJson, toJson } from './json.js'

const FORMAT = 'diorama-trace'
const VERSION = 1
/** A trace stops at this many characters, which keeps it under the size of file that a project may read. */
const MAX_LENGTH = 10_000_000
const MAX_ERRORS = 20
const MAX_MESSAGE_LENGTH = 2000
const REMEDY = 'Run "diorama test --trace" again.'

/** Where the test has put things. */
interface Viewing {
  /** The local one first. */
  players: Pick<Player, 'identity' | 'position' | 'view'>[]
  camera: { position: Vector; rotation: Rotation }
  screen: { width: number; height: number }
}

interface TracedTick {
  batches: Uint8Array[]
  lines: LogLine[]
  /** It is left out while it stays the same. */
  viewing?: Viewing
}

/** An uncaught error, with the number of its tick, from 1. */
type TracedError = SceneError & { tick: number }

export interface Trace {
  /** The test's name. */
  title: string
  explorer?: ExplorerName
  initialState?: Uint8Array
  errors?: TracedError[]
  /** Whether the file was full before the test ended. */
  isCut?: boolean
  ticks: TracedTick[]
}

export class Tracer {
  private readonly ticks: string[] = []
  private readonly batches: Uint8Array[] = []
  private readonly lines: LogLine[] = []
  private readonly errors: TracedError[] = []
  private lastViewing = ''
  private length = 0

  constructor(
    private readonly initialState: Uint8Array | undefined,
    private readonly explorer?: ExplorerName
  ) {}

  onBatch(batch: Uint8Array): void {
    if (batch.length > 0 && this.length < MAX_LENGTH) this.batches.push(batch.slice())
  }

  onLog(line: LogLine): void {
    if (this.length < MAX_LENGTH) this.lines.push(line)
  }

  /** @unpublished */
  onError(error: SceneError): void {
    if (this.errors.length < MAX_ERRORS || error.fatal)
      this.errors.push({ ...error, message: error.message.slice(0, MAX_MESSAGE_LENGTH), tick: this.ticks.length + 1 })
  }

  onStep({ players, camera, screen }: World): void {
    if (this.length >= MAX_LENGTH) return
    const viewing: Viewing = {
      players: players.all.map(({ identity, position, view }) => ({ identity, position, view })),
      camera: { position: camera.position, rotation: camera.rotation },
      screen: { width: screen.size.width, height: screen.size.height }
    }
    const isSame = this.lastViewing === (this.lastViewing = JSON.stringify(viewing))
    const tick = toJson({ batches: this.batches.splice(0), lines: this.lines.splice(0), ...(!isSame && { viewing }) })
    if ((this.length += tick.length) < MAX_LENGTH) this.ticks.push(tick)
  }

  /** JSON, with a tick on each line. */
  toText(title: string): string {
    const { explorer, initialState, errors, lines } = this
    const isCut = this.length >= MAX_LENGTH
    const head = toJson({ format: FORMAT, version: VERSION, title, explorer, initialState, errors, isCut })
    const ticks = [...this.ticks]
    // What the scene printed after the world's last step has no later tick to go into.
    if (lines.length > 0 && ticks.length > 0) {
      const last = fromJson(ticks.pop()!) as TracedTick
      ticks.push(toJson({ ...last, lines: [...last.lines, ...lines] }))
    }
    return `${head.slice(0, -1)},"ticks":[\n${ticks.join(',\n')}\n]}\n`
  }
}

function isViewing(value: unknown): boolean {
  const { players, camera, screen } = Object(value)
  const isPlayer = (player: Viewing['players'][number]): boolean =>
    isPlayerPose(player) && isText(player.identity?.userId) && isText(player.identity.displayName)
  const isSide = (side: unknown): boolean => Number.isInteger(side) && (side as number) > 0
  const hasCamera = isPoint(camera?.position) && isPoint(camera.rotation) && isNumber(camera.rotation.w)
  const hasPlayers = Array.isArray(players) && players.length > 0 && players.every(isPlayer)
  return hasPlayers && hasCamera && isSide(screen?.width) && isSide(screen.height)
}

function isTick(value: unknown, index: number): boolean {
  const { batches, lines, viewing } = Object(value)
  const hasLines = Array.isArray(lines) && lines.every((line) => isText(line?.text))
  const hasBatches = Array.isArray(batches) && batches.every(ArrayBuffer.isView)
  return hasLines && hasBatches && (viewing === undefined ? index > 0 : isViewing(viewing))
}

function isError(value: unknown): boolean {
  const { tick, context, message, frames } = Object(value)
  const hasFrames = Array.isArray(frames) && frames.every((frame) => isText(frame))
  return Number.isInteger(tick) && tick > 0 && isText(context) && isText(message) && hasFrames
}

/** `refuse` throws a complaint about the value at a path. */
export function parseTrace(
  file: Record<string, unknown>,
  refuse: (path: (string | number)[], complaint: string) => never
): Trace {
  if (file.format !== FORMAT) refuse(['format'], `this is not a trace. ${REMEDY}`)
  if (file.version !== VERSION)
    refuse(['version'], `this trace has format ${file.version}, and this Diorama knows ${VERSION}. Upgrade Diorama.`)
  let trace: Trace
  try {
    trace = fromJson(JSON.stringify(file)) as Trace
  } catch {
    return refuse(['ticks'], `it has bytes that are not base64. ${REMEDY}`)
  }
  if (trace.initialState !== undefined && !ArrayBuffer.isView(trace.initialState))
    refuse(['initialState'], `"initialState" is not usable. ${REMEDY}`)
  if (trace.explorer !== undefined && !isExplorerName(trace.explorer))
    refuse(['explorer'], `"explorer" is not usable. ${REMEDY}`)
  if (trace.errors !== undefined && !(Array.isArray(trace.errors) && trace.errors.every(isError)))
    refuse(['errors'], `"errors" is not usable. ${REMEDY}`)
  if (!Array.isArray(trace.ticks) || trace.ticks.length === 0) refuse(['ticks'], `it has no ticks. ${REMEDY}`)
  const wrong = trace.ticks.findIndex((tick, index) => !isTick(tick, index))
  return wrong < 0 ? trace : refuse(['ticks', wrong], `this tick is not usable. ${REMEDY}`)
}

function show(world: World, { players, camera, screen }: Viewing): void {
  const find = ({ userId }: Identity): Player | undefined =>
    world.players.all.find(({ identity }) => identity.userId === userId.toLowerCase())
  const wanted = players.map(({ identity, position, view }) => {
    const player = find(identity) ?? world.join(identity, position)
    player.moveTo(position, view.yaw, false)
    return player
  })
  for (const player of world.players.all)
    if (!wanted.includes(player) && player !== world.players.local) world.players.leave(player)
  world.camera.heldAt = camera
  if (screen.width !== world.screen.size.width || screen.height !== world.screen.size.height)
    world.screen.resize(screen.width, screen.height)
}

/** A simulation whose scene is a trace. It ends with the trace's last tick. */
export async function playTrace(
  { explorer, initialState, ticks, errors = [] }: Trace,
  options: SimulationOptions,
  onLog: (line: LogLine) => void,
  onError?: (error: SceneError) => void
): Promise<Simulation> {
  let next = 0
  const user = ticks[0].viewing!.players[0].identity
  const simulation: Simulation = await Simulation.start(
    { ...options, user, explorer, initialState },
    async ({ renderer }) => {
      renderer.onmessage = () => {}
      return {
        get ended() {
          return next >= ticks.length
        },
        async tick() {
          const { batches = [], lines = [], viewing } = ticks[next++] ?? {}
          if (viewing) show(simulation.world, viewing)
          for (const batch of batches) simulation.world.receive(batch)
          for (const line of lines) onLog(line)
          for (const { tick, ...error } of errors) if (Math.min(tick, ticks.length) === next) onError?.(error)
        },
        dispose: () => void (next = ticks.length)
      }
    }
  )
  return simulation
}
