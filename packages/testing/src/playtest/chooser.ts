/**
 * Chooses what a player does next.
 *
 * It prefers what was never tried, what was not tried in this state, what has just appeared, what is near, and what has
 * led to something new. Now and then it repeats the last few actions many times, or some that once led somewhere.
 */
import type { Vector } from '@diorama/world'
import { distance } from '@diorama/world/internal'
import type { Offer } from './actions/action.js'
import { PAUSE_KEY } from './actions/wait.js'
import type { Dice } from './dice.js'
import type { Action } from './findings/finding.js'
import { ticksIn } from './step.js'

/** An offer's key, and the seed from which it makes its steps. */
export interface Move {
  key: string
  seed: number
}

interface History {
  /** How many times in a row it was refused. */
  refusals: number
  /** From 0 to 1: how often it has lately led to something new. */
  yield: number
  /** How many times in a row it has led to nothing new. */
  dullTries: number
  /** How long it last took. */
  ticks: number
  /** The ways in which the scene's code ran after it. */
  traces: Set<number>
}

const NEVER_TRIED = 8
const UNTRIED_IN_STATE = 3
const JUST_APPEARED = 4
const INVITED = 30
const WALK_METRES = 8
const BRIEF_TICKS = 40
/** A lighter offer, such as a gesture, is rarely the cause of what is new after it. */
const DELIBERATE_WEIGHT = 0.5
const SLOW_TICKS = 100
const REPEATS_SHARE = 0.04
const REPEATS_SHARE_AFTER_NEWS = 0.25
const REPEATS = [1, 2, 2, 3, 4, 6, 12, 12, 30]
const LONG_REPEAT = 120
const MAX_REPEAT_TICKS = 600
const RECALLS_SHARE = 0.12
const RECALLED_MOVES = 12
const MAX_RECALLS = 200
const MAX_STATE_PAIRS = 200_000
const MAX_TRACES = 4

export class Chooser {
  /** The last few moves, the oldest first. */
  recent: readonly Move[] = []
  private readonly histories = new Map<string, History>()
  private readonly triedGroups = new Set<string>()
  private readonly triedInState = new Set<string>()
  /** The keys of the offers that the scene is known to react to. */
  private readonly effective = new Set<string>()
  private readonly recalls: Move[][] = []
  private wasNew = false
  private invited: string | undefined
  /** How many more moves were chosen one by one than were planned. */
  private credit = 0
  private planned: Move[] = []
  private offeredBefore = new Set<string>()
  private appeared = new Set<string>()
  /** In each round some kinds of action are rare, since a bug may need one kind to be left out for a while. */
  private readonly kindShares = new Map<string, number>()

  constructor(private readonly dice: Dice) {}

  /** Whether a repeat or a recall is under way, which the same player should finish. */
  get hasPlan(): boolean {
    return this.planned.length > 0
  }

  /** `recent` is given if the round goes on from something that was new. */
  beginRound(recent: readonly Move[] = []): void {
    this.recent = recent
    this.wasNew = recent.length > 0
    this.planned = []
    this.offeredBefore.clear()
    this.kindShares.clear()
  }

  choose(offers: Offer[], state: number, from: Vector): { offer: Offer; seed: number } {
    const { dice } = this
    const byKey = new Map(offers.map((offer) => [offer.key, offer]))
    const fresh = this.offeredBefore.size > 0 ? offers.filter(({ key }) => !this.offeredBefore.has(key)) : []
    if (fresh.length > 0) this.appeared = new Set(fresh.map(({ key }) => key))
    this.offeredBefore = new Set(byKey.keys())
    // Repeats can wait while there are things that were never touched.
    const hasUntried = offers.some(({ group, target }) => target && !this.triedGroups.has(group))
    if (!this.hasPlan && this.credit >= 0 && !(hasUntried && dice.chance(0.8))) this.plan()
    let move = this.planned.shift()
    while (move && !byKey.has(move.key)) move = this.planned.shift()
    this.credit += move ? -1 : 1
    if (!move) {
      const sizes = new Map<string, number>()
      for (const { group } of offers) sizes.set(group, (sizes.get(group) ?? 0) + 1)
      const weightOf = (offer: Offer): number => this.weightOf(offer, state, from) / Math.sqrt(sizes.get(offer.group)!)
      move = { key: dice.weighted(offers, weightOf).key, seed: dice.seed() }
    }
    this.recent = [...this.recent.slice(1 - RECALLED_MOVES), move]
    this.appeared.delete(move.key)
    if (this.triedInState.size === MAX_STATE_PAIRS) this.triedInState.clear()
    this.triedInState.add(`${state} ${move.key}`)
    return { offer: byKey.get(move.key)!, seed: move.seed }
  }

  /** `isCostly` is for an action that led to a finding, or ended the scene. */
  learn(
    { offer, played }: Action,
    { isNew, trace, isCostly }: { isNew: boolean; trace: number; isCostly: boolean }
  ): void {
    const history = this.histories.get(offer.key) ?? {
      refusals: 0,
      yield: 0,
      dullTries: 0,
      ticks: 0,
      traces: new Set()
    }
    const isRefused = played.some(({ refusal }) => refusal) || played.length === 0
    this.histories.set(offer.key, history)
    this.triedGroups.add(offer.group)
    history.ticks = played.reduce((sum, { ticks }) => sum + ticks, 0)
    history.refusals = isCostly || (isRefused && offer.target) ? history.refusals + 1 : 0
    history.dullTries = isNew ? 0 : history.dullTries + 1
    history.yield += ((isNew ? 1 : 0) - history.yield) / 4
    if (offer.target || (isNew && offer.weight >= DELIBERATE_WEIGHT && offer.key !== PAUSE_KEY))
      this.effective.add(offer.key)
    if (history.traces.size < MAX_TRACES) history.traces.add(trace)
    const isFiller = !this.effective.has(offer.key) && !offer.key.startsWith('wait')
    if (isRefused || (!isNew && (isFiller || (history.ticks > SLOW_TICKS && !offer.target))))
      this.recent = this.recent.slice(0, -1)
    if ((isRefused && history.refusals > 1) || isCostly) this.planned = []
    this.wasNew = isNew
    this.invited = offer.invites
    if (isNew && !isRefused && this.recalls.push(this.recent.slice()) > MAX_RECALLS) this.recalls.shift()
  }

  private plan(): void {
    const { dice, recalls } = this
    if (dice.chance(this.wasNew ? REPEATS_SHARE_AFTER_NEWS : REPEATS_SHARE)) this.planned = this.repeats()
    else if (recalls.length > 0 && dice.chance(RECALLS_SHARE)) {
      const age = Math.floor(dice.next() ** 4 * recalls.length)
      this.planned = recalls[recalls.length - 1 - age].slice(-dice.pick([4, 6, 8, RECALLED_MOVES]))
    }
  }

  /** The last few moves that the scene reacts to, over and over. An effect may take time, so some have a pause. */
  private repeats(): Move[] {
    const { dice } = this
    const cycle = this.recent.filter(({ key }) => this.effective.has(key)).slice(-dice.pick([1, 1, 1, 2, 2, 3, 4]))
    if (cycle.length === 0) return []
    const pauses = dice.pick([0, 0, 0, 1, 2, 4])
    const ticks = cycle.reduce((sum, { key }) => sum + this.histories.get(key)!.ticks, 1)
    const wanted = pauses === 0 && this.credit > LONG_REPEAT / 2 && dice.chance(0.2) ? LONG_REPEAT : dice.pick(REPEATS)
    const times = Math.min(wanted, Math.ceil(MAX_REPEAT_TICKS / (ticks + ticksIn(pauses))))
    const pause = Array.from({ length: pauses }, () => ({ key: PAUSE_KEY, seed: 0 }))
    return Array.from({ length: times }, () => [...pause, ...cycle]).flat()
  }

  private weightOf({ key, group, weight, target }: Offer, state: number, from: Vector): number {
    const history = this.histories.get(key)
    const kind = key.split(' ')[0]
    if (!this.kindShares.has(kind)) this.kindShares.set(kind, this.dice.pick([0.1, 1, 1, 1, 2]))
    if (history) weight *= this.kindShares.get(kind)!
    if (!history) weight *= this.triedGroups.has(group) ? NEVER_TRIED / 2 : NEVER_TRIED
    else weight *= (1 + 4 * history.yield + (history.traces.size - 1) / 3) / 6 ** Math.min(history.refusals, 4)
    // Ticks are what a run pays with. The way to a target is counted below, since it depends on where the player is.
    if (history && !target) weight /= (1 + history.ticks / BRIEF_TICKS) * Math.min(1 + history.dullTries / 5, 3)
    if (!this.triedInState.has(`${state} ${key}`)) weight *= target ? 2 * UNTRIED_IN_STATE : UNTRIED_IN_STATE
    if (kind === this.invited) weight *= INVITED
    if (target && this.appeared.has(key)) weight *= JUST_APPEARED
    return target && !target.has('UiTransform')
      ? weight / (1 + (distance(from, target.position) || 0) / WALK_METRES)
      : weight
  }
}
