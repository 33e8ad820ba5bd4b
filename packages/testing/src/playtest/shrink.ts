/**
 * Cuts a play down to the fewest steps that still show a bug, by delta debugging.
 *
 * The shrinkers of property-testing libraries work on values that their own generators made. These steps were chosen by
 * looking at a running scene, and one of them may be needed only for the time that it takes.
 */
import type { Played, Setup, Step } from './play.js'
import { handedOver, repeat, wait } from './step.js'

export interface Script {
  setup: Setup
  played: Played[]
}

/** Replays steps. It gives what was played if the bug showed, and throws to end the shrinking. */
export type Replay<T extends Script> = (setup: Setup, steps: Step[]) => Promise<T | undefined>

const LONGEST_CYCLE = 4
const LEAST_REPEATS = 3
/** Every two steps are dropped together only in a script as short as this. */
const MAX_STEPS_FOR_PAIRS = 12

const stepsOf = (played: Pick<Played, 'step'>[]): Step[] => played.map(({ step }) => step)
const ticksOf = (played: Played[]): number => played.reduce((sum, { ticks }) => sum + ticks, 0)

const unrolled = (played: Omit<Played, 'ticks'>[]): Omit<Played, 'ticks'>[] =>
  played.flatMap((each) => (!each.refusal && each.step.unrolled?.().map((step) => ({ step }))) || each)

/** Turns each run of the same few steps into one loop. */
function folded(looped: Omit<Played, 'ticks'>[]): Step[] {
  const played = unrolled(looped)
  const texts = played.map(({ step, refusal }, i) => (refusal || step.declares ? String(i) : step.code.join('\n')))
  const steps: Step[] = []
  for (let at = 0; at < played.length;) {
    let [size, times] = [1, 1]
    for (let length = 1; length <= LONGEST_CYCLE; length++) {
      let end = at + length
      while (end < texts.length && texts[end] === texts[end - length]) end++
      const count = Math.floor((end - at) / length)
      if (count >= LEAST_REPEATS && count * length > size * times) [size, times] = [length, count]
    }
    steps.push(times > 1 ? repeat(stepsOf(played.slice(at, at + size)), times) : played[at].step)
    at += size * times
  }
  return steps
}

/** Puts one wait in place of each run of steps that are taken to matter only for their time. */
function withWaitsFor(played: Played[], isIdle: (step: Step) => boolean): Step[] {
  const steps: Step[] = []
  let ticks = 0
  for (const each of [...played, undefined]) {
    if (each && isIdle(each.step)) ticks += each.ticks
    else {
      steps.push(...(ticks > 0 ? [wait(ticks)] : []), ...(each ? [each.step] : []))
      ticks = 0
    }
  }
  return steps
}

function simplerSetups(setup: Setup): Setup[] {
  const { players, delayMs, hasWallets, seed } = setup
  return [
    ...(players.length > 1 ? players.map((_, i) => ({ ...setup, players: players.toSpliced(-1 - i, 1) })) : []),
    ...(delayMs ? [{ ...setup, delayMs: undefined }] : []),
    ...(hasWallets ? [{ ...setup, hasWallets: false }] : []),
    ...(seed === 1 ? [] : [{ ...setup, seed: 1 }])
  ]
}

export class Shrinker<T extends Script> {
  private readonly tried = new Set<string>()

  constructor(
    /** The shortest script so far. */
    public best: T,
    private readonly replay: Replay<T>
  ) {}

  async run(): Promise<void> {
    await this.keepEnd()
    await this.dropKinds()
    await this.simplifySetup()
    await this.handOver()
    const loops = folded(this.best.played)
    if (loops.length < this.best.played.length) await this.tryOut(loops)
    for (let before: T | undefined; before !== this.best;) {
      before = this.best
      await this.replaceStretches(() => [])
      await this.simplifySetup()
      await this.handOver()
      await this.replaceStretches((stretch) =>
        ticksOf(stretch) > 0 && (stretch.length > 1 || stretch[0].step.actor) ? [wait(ticksOf(stretch))] : undefined
      )
      await this.tryOut(folded(this.best.played))
      await this.simplifySteps()
      if (before === this.best) await this.dropPair()
    }
  }

  private async tryOut(steps: Step[], setup = this.best.setup): Promise<boolean> {
    const keyOf = (own: Setup, all: Step[]): string => JSON.stringify([own, all.map(({ code }) => code)])
    const key = keyOf(setup, steps)
    if (this.tried.add(keyOf(this.best.setup, stepsOf(this.best.played))).has(key)) return false
    this.tried.add(key)
    const result = await this.replay(setup, steps)
    if (result) this.best = result
    return result !== undefined
  }

  /** Most bugs need only the last few steps, and those are the quickest to replay. */
  private async keepEnd(): Promise<void> {
    const steps = stepsOf(this.best.played)
    if (await this.tryOut([])) return
    for (let count = 1; count < steps.length / 2; count *= 3)
      if (await this.tryOut(steps.filter((step, i) => step.declares || i >= steps.length - count))) return
    await this.tryOut(withWaitsFor(this.best.played, () => true))
  }

  /** Most steps of a long play are strolls and gestures, so all that begin with the same call are dropped at once. */
  private async dropKinds(): Promise<void> {
    const kindOf = ({ code }: Step): string => code[0].replace(/^(await )?\w+\.|\(\{.*|find(All)?\(.*/g, '')
    const isOnEntity = (step: Step): boolean => step.declares !== undefined || step.code.join().includes('.find')
    const keep = (isKept: (step: Step) => boolean): Promise<boolean> =>
      this.tryOut(stepsOf(this.best.played).filter(isKept))
    const kinds = stepsOf(this.best.played).map(kindOf)
    if (!(await keep((step) => isOnEntity(step) || kindOf(step) === kinds.at(-1))))
      await this.tryOut(withWaitsFor(this.best.played, (step) => !isOnEntity(step)))
    for (const kind of new Set(kinds))
      if (this.best.played.filter(({ step }) => kindOf(step) === kind).length > 2)
        await keep((step) => kindOf(step) !== kind)
  }

  /** Tries to replace halves, then quarters, and so on down to single steps. */
  private async replaceStretches(replace: (stretch: Played[]) => Step[] | undefined): Promise<void> {
    for (let size = this.best.played.length; size >= 1; size = size === 1 ? 0 : Math.ceil(size / 2))
      for (let at = 0; at < this.best.played.length;) {
        const { played } = this.best
        const replacement = replace(played.slice(at, at + size))
        const isKept = replacement && (await this.tryOut(stepsOf(played).toSpliced(at, size, ...replacement)))
        at += isKept ? replacement.length : size
      }
  }

  private async simplifySetup(): Promise<void> {
    const { setup: own, played } = this.best
    const joiner = played[0]?.step.declares
    if (joiner && (await this.tryOut(stepsOf(played.slice(1)), { ...own, players: [...own.players, joiner] })))
      return this.simplifySetup()
    for (const setup of simplerSetups(this.best.setup))
      if (await this.tryOut(stepsOf(this.best.played), setup)) return this.simplifySetup()
  }

  /** Two players may have shared what one could do alone. */
  private async handOver(): Promise<void> {
    const steps = stepsOf(unrolled(this.best.played))
    const { setup } = this.best
    const [to] = setup.players
    for (const from of new Set(steps.map(({ actor }) => actor))) {
      if (from === undefined || from === to) continue
      const others = steps.filter(({ declares }) => declares !== from)
      const handed = others.map((step) => (step.actor === from ? handedOver(step, from, to) : step))
      const players = setup.players.filter((player) => player !== from)
      if (await this.tryOut(folded(handed.map((step) => ({ step }))), { ...setup, players })) return this.handOver()
    }
  }

  /** Some steps can go only together, such as one that opens a menu and one that closes it. */
  private async dropPair(): Promise<void> {
    const steps = stepsOf(this.best.played)
    if (steps.length > MAX_STEPS_FOR_PAIRS) return
    for (let gap = 1; gap < steps.length; gap++)
      for (let at = 0; at + gap < steps.length; at++)
        if (await this.tryOut(steps.filter((_, i) => i !== at && i !== at + gap))) return
  }

  private async simplifySteps(from = 0): Promise<void> {
    const steps = stepsOf(this.best.played)
    for (let at = from; at < steps.length; at++)
      for (const step of steps[at].simpler?.() ?? [])
        if (await this.tryOut(steps.with(at, step))) return this.simplifySteps(at)
  }
}
