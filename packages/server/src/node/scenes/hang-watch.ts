/**
 * Tells a room that hangs from one that waits for its turn in a shared thread.
 *
 * A room can hang in two ways. It can wait for something that never comes, while its thread goes on: `TurnWatch` sees
 * that, inside the thread. Or it can keep the thread for good: `ThreadWatch` sees that, from the main thread. Both count
 * the beats of a timer and never read a clock, so that a neighbour's long tick or a paused process counts as one beat.
 */
import { DEFAULT_LIMITS, type Limits } from '@diorama/sandbox'
import { currentInspection } from '@diorama/sandbox/node'

const BEAT_MS = 250
const START_MS = 60_000
/** The sandbox's own limit comes first, since it can say where the scene was. */
const MARGIN_MS = 2000

/** Memory that both threads share, since a busy thread sends no messages. */
export type Pulse = Int32Array
/** The slot of a `Pulse` that changes whenever the thread gets on with something. */
const PROGRESS = 0
/** The slot of a `Pulse` that says for how many beats the turns under way may keep the thread between them. */
const ALLOWED_BEATS = 1

const beatsIn = (milliseconds: number): number => Math.ceil(milliseconds / BEAT_MS)
const hung = (beats: number): string => `The scene hung: it finished no tick in ${beats * BEAT_MS} ms.`

/** A scene that stands at a breakpoint has not hung, so there are no beats under a debugger. */
const everyBeat = (beat: () => void): NodeJS.Timeout | undefined =>
  currentInspection() ? undefined : setInterval(beat, BEAT_MS).unref()

/** Calls back after this much of the thread's time, in which a long tick counts as one beat. */
export function afterBeatsOf(milliseconds: number, callback: () => void): void {
  let beatsLeft = beatsIn(milliseconds)
  const timer = everyBeat(() => {
    if (--beatsLeft > 0) return
    clearInterval(timer)
    callback()
  })
}

/** Watches the turns of a thread's runs. A turn is a run's start with its first tick, or a later tick. */
export class TurnWatch {
  private readonly turns = new Map<number, { isStart: boolean; beats: number }>()
  readonly runMs: number
  private starts = 0

  constructor(
    private readonly pulse: Pulse,
    { limits }: { limits?: Partial<Limits> },
    private readonly onHung: (run: number, reason: string) => void
  ) {
    this.runMs = limits?.runMs ?? DEFAULT_LIMITS.runMs
    everyBeat(() => this.beat())
  }

  begin(run: number, isStart = false): void {
    this.turns.set(run, { isStart, beats: 0 })
    if (isStart) this.starts++
    this.showProgress()
  }

  /** Gives a turn its full time again. */
  renew(run: number): void {
    const turn = this.turns.get(run)
    if (turn) turn.beats = 0
    this.showProgress()
  }

  end(run: number): void {
    if (this.turns.get(run)?.isStart) this.starts--
    this.turns.delete(run)
    this.showProgress()
  }

  private beat(): void {
    for (const [run, turn] of this.turns) {
      if (++turn.beats <= beatsIn(turn.isStart ? START_MS : this.runMs + MARGIN_MS)) continue
      this.end(run)
      this.onHung(run, hung(turn.beats - 1))
    }
    this.showProgress()
  }

  /** A turn that has waited for an answer goes on with no sign, so each of those under way may use its time limit. */
  showProgress(): void {
    const { pulse, starts } = this
    const ticks = this.turns.size - starts
    const allowedMs = starts > 0 ? START_MS + ticks * this.runMs : Math.max(ticks, 1) * this.runMs + MARGIN_MS
    Atomics.store(pulse, ALLOWED_BEATS, beatsIn(allowedMs))
    Atomics.add(pulse, PROGRESS, 1)
  }
}

/** Watches a thread, whose `TurnWatch` must be given `pulse`. */
export class ThreadWatch {
  readonly pulse: Pulse = new Int32Array(new SharedArrayBuffer(2 * Int32Array.BYTES_PER_ELEMENT))
  private readonly timer = everyBeat(() => this.beat())
  private progress = 0
  private stillBeats = 0

  constructor(private readonly onHung: (reason: string) => void) {
    this.pulse[ALLOWED_BEATS] = beatsIn(START_MS)
  }

  stop(): void {
    clearInterval(this.timer)
  }

  private beat(): void {
    const progress = Atomics.load(this.pulse, PROGRESS)
    this.stillBeats = progress === this.progress ? this.stillBeats + 1 : 0
    this.progress = progress
    if (this.stillBeats < Atomics.load(this.pulse, ALLOWED_BEATS)) return
    this.stop()
    this.onHung(hung(this.stillBeats))
  }
}
