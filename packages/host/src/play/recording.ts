/** A play-through as a file: how it started, and each input with the number of ticks before it. */
import { isText } from '@diorama/crdt'
import type { World } from '@diorama/world'
import { isExplorerName } from '@diorama/world/internal'
import { faultOf, isPlayerPose, type PlayInput } from './inputs.js'
import { fromJson, toJson } from './json.js'
import type { PlaythroughStart } from './playthrough.js'
import { hashOf } from './requests.js'

const FORMAT = 'diorama-recording'
/** Format 2 added `explorer` and `requests`. A recording of format 1 has neither, and is read in the same way. */
const VERSION = 2
/** A recording stops at this many characters, which keeps it under the size of file that a project may read. */
const MAX_LENGTH = 10_000_000

export interface Recording extends PlaythroughStart {
  ticks: number
  /** A hash of the world's state at the end, by which a replay tells whether it ended the same way. */
  digest: string
  /** What the scene asked of the internet. An answer's `call` counts these from 1. */
  requests?: string[]
  inputs: (PlayInput & { tick: number })[]
}

export const digestOf = (world: World): string => hashOf(world.state.dump())

export class Recorder {
  private readonly lines: string[] = []
  private readonly requests: string[] = []
  private length = 0
  /** Where it stopped, once it is full. */
  private end: { ticks: number; digest: string } | undefined

  constructor(private readonly start: PlaythroughStart) {}

  get isFull(): boolean {
    return this.end !== undefined
  }

  add(tick: number, input: PlayInput): void {
    if (!this.end) this.length += this.lines[this.lines.push(toJson({ tick, ...input })) - 1].length
  }

  addRequest(name: string): void {
    if (!this.end) this.length += this.requests[this.requests.push(name) - 1].length
  }

  /** Call this after each tick, so that a full recording ends on a whole one. */
  ticked(ticks: number, world: World): void {
    if (this.length > MAX_LENGTH) this.end ??= { ticks, digest: digestOf(world) }
  }

  /** JSON, with an input on each line. */
  toText(ticksNow: number, world: World): string {
    const { ticks, digest } = this.end ?? { ticks: ticksNow, digest: digestOf(world) }
    const head = JSON.stringify({
      format: FORMAT,
      version: VERSION,
      ...this.start,
      ticks,
      digest,
      requests: this.requests
    })
    return `${head.slice(0, -1)},"inputs":[\n${this.lines.join(',\n')}\n]}\n`
  }
}

/** `refuse` throws a complaint about the value at a path. */
export function parseRecording(
  file: Record<string, unknown>,
  refuse: (path: (string | number)[], complaint: string) => never
): Recording {
  const remedy = 'Save the recording again from the preview.'
  if (file.format !== FORMAT) refuse(['format'], `this is not a recording. ${remedy}`)
  if (!Number.isInteger(file.version) || (file.version as number) < 1)
    refuse(['version'], `"version" is not usable. ${remedy}`)
  if ((file.version as number) > VERSION)
    refuse(
      ['version'],
      `this recording has format ${file.version}, and this Diorama knows ${VERSION}. Upgrade Diorama.`
    )
  const user = Object(file.user)
  const fits = {
    user: typeof user.userId === 'string' && typeof user.displayName === 'string',
    seed: Number.isFinite(file.seed),
    startTimeMs: Number.isFinite(file.startTimeMs),
    ticks: Number.isInteger(file.ticks) && (file.ticks as number) >= 0,
    arrival: file.arrival === undefined || isPlayerPose(file.arrival),
    explorer: file.explorer === undefined || isExplorerName(file.explorer),
    requests: file.requests === undefined || (Array.isArray(file.requests) && file.requests.every(isText)),
    inputs: Array.isArray(file.inputs)
  }
  for (const [name, isUsable] of Object.entries(fits))
    if (!isUsable) refuse([name], `"${name}" is not usable. ${remedy}`)

  let lastTick = 0
  const inputs = (file.inputs as unknown[]).map((given, i) => {
    let input: Record<string, unknown> = {}
    let fault: string | undefined
    try {
      input = Object(fromJson(JSON.stringify(given)))
      fault =
        Number.isInteger(input.tick) && (input.tick as number) >= lastTick
          ? faultOf(input)
          : 'has no "tick" that follows the last'
    } catch {
      fault = 'has bytes that are not base64'
    }
    if (fault) refuse(['inputs', i], `this input ${fault}. ${remedy}`)
    lastTick = input.tick as number
    return input
  })
  return { ...file, inputs } as unknown as Recording
}
