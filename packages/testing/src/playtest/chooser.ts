/**
 * Chooses what a player does next.
 *
 * It prefers what was never tried, what was not tried in this state, what has just appeared, what is near, and what has
 * led to something new. Now and then it repeats the last few actions many times, tours what nobody has used in this
 * room, or follows a lead. After each kind of action it tries each way of joining and leaving.
 */
import type { Vector } from '@diorama/world'
import { distance } from '@diorama/world/internal'
import type { Offer } from './actions/action.js'
import { PAUSE_KEY, TIMER_KEYS } from './actions/wait.js'
import type { Dice } from './dice.js'
import type { Action } from './findings/finding.js'
import { Lead, Leads, type Move } from './leads.js'
import type { Reading } from './novelty.js'
import { ticksIn } from './step.js'

/** What was done in a room. */
export interface Past {
  /** The last few moves, the oldest first. */
  recent: readonly Move[]
  /** The keys of all offers that were taken up. */
  used: ReadonlySet<string>
}

interface History {
  /** How many times in a row it was refused. */
  refusals: number
  /** From 0 to 1: how often it has lately led to something new. */
  yield: number
  /** How many times in a row it has led to nothing new. */
  dullTries: number
  tries: number
  /** How many times it has made the code do something new. */
  finds: number
  /** How long it last took. */
  ticks: number
  /** The ways in which the scene's code ran after it. */
  traces: Set<number>
}

const NEVER_TRIED = 8
const UNTRIED_IN_STATE = 3
const UNUSED_IN_ROOM = 2
/** An offer's first few tries say little about its promise. */
const SURE_TRIES = 4
const JUST_APPEARED = 4
const INVITED = 30
const WALK_METRES = 8
const BRIEF_TICKS = 40
/** A lighter offer, such as a gesture, is rarely the cause of what is new after it. */
const DELIBERATE_WEIGHT = 0.5
const SLOW_TICKS = 100
/** Starting a joiner's scene costs about as much as this many ticks. */
const JOIN_TICKS = 200
const REPEATS_SHARE = 0.04
const REPEATS_SHARE_AFTER_NEWS = 0.25
const REPEATS = [1, 2, 2, 3, 4, 6, 12, 12, 30]
const LONG_REPEAT = 120
const MAX_REPEAT_TICKS = 600
const RECALLED_MOVES = 12
/** How often a player who is at the end of a lead tries something from there. */
const EXTENDS_SHARE = 0.7
const TOURS_SHARE = 0.03
const TOURS_SHARE_AFTER_NEWS = 0.2
const TOUR_MOVES = 30
/** The weight of not interrupting, where an interruption that never followed this kind of action has 1. */
const NO_INTERRUPTION_WEIGHT = 5
/** A join starts a whole scene. So an interruption must be earned by this many moves, and one more for each before it. */
const MOVES_PER_INTERRUPTION = 4
const FREE_INTERRUPTIONS = 5
/** A player who leaves takes their progress with them, so most rounds wait for this many moves with nothing new. */
const DULL_MOVES_BEFORE_INTERRUPTIONS = [0, 3, 10]
const MAX_STATE_PAIRS = 200_000
const MAX_TRACES = 4

const metresTo = ({ target }: Offer, from: Vector): number =>
  (target && !target.has('UiTransform') && distance(from, target.position)) || 0

export class Chooser {
  private recent: readonly Move[] = []
  private used = new Set<string>()
  private readonly histories = new Map<string, History>()
  private readonly triedGroups = new Set<string>()
  private readonly triedInState = new Set<string>()
  /** The keys of the offers that the scene is known to react to. */
  private readonly effective = new Set<string>()
  private readonly leads = new Leads()
  /** How often each interruption has followed each group of offers. */
  private readonly interruptions = new Map<string, number>()
  private interruptionsLeft = FREE_INTERRUPTIONS
  private interruptionCount = 0
  /** The last offer, if the scene reacts to it. */
  private last: Offer | undefined
  /** The lead whose moves are planned, the one at whose end the player is, and the one that the last move went on from. */
  private lead: { followed?: Lead; reached?: Lead; extended?: Lead } = {}
  private tour: { movesLeft: number; group?: string } = { movesLeft: 0 }
  private hasCounters = true
  private dullMoves = 0
  private dullMovesNeeded = 0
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

  /** Whether something is under way that the same player should finish. */
  get hasPlan(): boolean {
    return this.planned.length > 0 || this.tour.movesLeft > 0 || this.lead.reached !== undefined
  }

  get past(): Past {
    return { recent: this.recent, used: new Set(this.used) }
  }

  /** `past` is given if the round goes on from something that was new. */
  beginRound(hasCounters: boolean, past?: Past): void {
    this.hasCounters = hasCounters
    this.recent = past?.recent ?? []
    this.used = new Set(past?.used)
    this.wasNew = past !== undefined
    this.last = undefined
    this.dullMoves = 0
    this.dullMovesNeeded =
      this.histories.size === 0 ? DULL_MOVES_BEFORE_INTERRUPTIONS[1] : this.dice.pick(DULL_MOVES_BEFORE_INTERRUPTIONS)
    this.dropPlans()
    this.offeredBefore.clear()
    this.kindShares.clear()
  }

  choose(offers: Offer[], state: number, from: Vector): { offer: Offer; seed: number } {
    const { dice } = this
    const byKey = new Map(offers.map((offer) => [offer.key, offer]))
    const fresh = this.offeredBefore.size > 0 ? offers.filter(({ key }) => !this.offeredBefore.has(key)) : []
    if (fresh.length > 0) this.appeared = new Set(fresh.map(({ key }) => key))
    this.offeredBefore = new Set(byKey.keys())
    const sizes = new Map<string, number>()
    for (const { group } of offers) sizes.set(group, (sizes.get(group) ?? 0) + 1)
    const aimed = offers.filter(({ target }) => target)
    const usualPromise = aimed.reduce((sum, offer) => sum + this.promiseOf(offer), 0) / aimed.length
    const shareOf = (offer: Offer): number =>
      (offer.target ? this.promiseOf(offer) / usualPromise : 1) / Math.sqrt(sizes.get(offer.group)!)
    const pick = (among: Offer[]): Offer =>
      dice.weighted(among, (offer) => this.weightOf(offer, state, from) * shareOf(offer))

    const isFree = this.planned.length === 0 && this.tour.movesLeft === 0
    let chosen = isFree ? (this.interrupt(offers) ?? this.extendLead(offers, pick)) : undefined
    this.lead.reached = undefined
    if (isFree && !chosen && this.credit >= 0) this.plan(offers)
    chosen ??= this.nextOfTour(offers, from)
    let move = chosen ? undefined : this.planned.shift()
    while (move && !byKey.has(move.key)) move = this.planned.shift()
    this.credit += move || this.tour.movesLeft > 0 ? -1 : 1
    move ??= { key: (chosen ?? pick(offers)).key, seed: dice.seed() }
    const offer = byKey.get(move.key)!
    this.planned.unshift(...(offer.followedBy ?? []).map((key) => ({ key, seed: 0 })))
    if (offer.interrupts) this.interruptionCount++
    this.interruptionsLeft += offer.interrupts ? -1 : 1 / (MOVES_PER_INTERRUPTION + this.interruptionCount)
    this.used.add(move.key)
    this.recent = [...this.recent.slice(1 - RECALLED_MOVES), move]
    this.appeared.delete(move.key)
    if (this.triedInState.size === MAX_STATE_PAIRS) this.triedInState.clear()
    this.triedInState.add(`${state} ${move.key}`)
    return { offer, seed: move.seed }
  }

  /** `isCostly` is for an action that led to a finding, or ended the scene. */
  learn({ offer, played }: Action, { isNew, trace, seen, marks }: Reading, isCostly: boolean): void {
    const history = this.histories.get(offer.key) ?? {
      refusals: 0,
      yield: 0,
      dullTries: 0,
      tries: 0,
      finds: 0,
      ticks: 0,
      traces: new Set()
    }
    const isRefused = played.some(({ refusal }) => refusal) || played.length === 0
    this.histories.set(offer.key, history)
    this.triedGroups.add(offer.group)
    history.ticks = played.reduce((sum, { ticks, step }) => sum + ticks + (step.declares ? JOIN_TICKS : 0), 0)
    history.refusals = isCostly || (isRefused && offer.target) ? history.refusals + 1 : 0
    history.dullTries = isNew ? 0 : history.dullTries + 1
    history.tries++
    if (marks.length > 0) history.finds++
    history.yield += ((isNew ? 1 : 0) - history.yield) / 4
    if (offer.target || (isNew && offer.weight >= DELIBERATE_WEIGHT && offer.key !== PAUSE_KEY))
      this.effective.add(offer.key)
    if (history.traces.size < MAX_TRACES) history.traces.add(trace)
    const isFiller = !this.effective.has(offer.key) && !offer.key.startsWith('wait')
    if (isRefused || (!isNew && (isFiller || (history.ticks > SLOW_TICKS && !offer.target))))
      this.recent = this.recent.slice(0, -1)
    if ((isRefused && history.refusals > 1) || isCostly) this.dropPlans()
    this.wasNew = isNew
    this.dullMoves = marks.length > 0 ? 0 : this.dullMoves + 1
    this.invited = offer.invites
    this.last = !isRefused && this.effective.has(offer.key) ? offer : undefined

    const { followed, extended } = this.lead
    this.lead = this.planned.length > 0 ? { followed } : { reached: followed?.judge(seen) ? followed : undefined }
    if (marks.length === 0 || !this.last || isCostly) return
    const lead = new Lead(this.recent, marks, extended)
    this.leads.add(lead)
    if (this.planned.length === 0) this.lead.reached = lead
  }

  private dropPlans(): void {
    this.planned = []
    this.lead = {}
    this.tour.movesLeft = 0
  }

  private plan(offers: Offer[]): void {
    const { dice, wasNew, last } = this
    if (dice.chance(wasNew ? TOURS_SHARE_AFTER_NEWS : TOURS_SHARE)) {
      const hasLike = offers.some(({ key, group }) => group === last?.group && !this.used.has(key))
      this.tour = { movesLeft: TOUR_MOVES, group: hasLike && dice.chance(0.7) ? last?.group : undefined }
      return
    }
    // Repeats can wait while there are things that were never touched.
    if (offers.some(({ group, target }) => target && !this.triedGroups.has(group)) && dice.chance(0.8)) return
    if (dice.chance(wasNew ? REPEATS_SHARE_AFTER_NEWS : REPEATS_SHARE)) this.planned = this.repeats()
    else if (this.hasCounters) {
      this.lead.followed = this.leads.pick(dice)
      this.planned = this.lead.followed?.moves ?? []
    }
  }

  /** What was begun before an interruption may fail when its timer ends, or when somebody does it again. */
  private interrupt(offers: Offer[]): Offer | undefined {
    const { dice, last, interruptions } = this
    if (!last || this.interruptionsLeft < 1 || this.dullMoves < this.dullMovesNeeded) return
    const pairOf = ({ key }: Offer): string => `${key} ${last.group}`
    const timesOf = (offer: Offer): number => interruptions.get(pairOf(offer)) ?? 0
    const chosen = dice.weighted([...offers.filter(({ interrupts }) => interrupts), undefined], (offer) =>
      offer ? 1 / (1 + timesOf(offer)) : NO_INTERRUPTION_WEIGHT
    )
    if (!chosen) return
    interruptions.set(pairOf(chosen), timesOf(chosen) + 1)
    const pause = dice.chance(0.3) ? [{ key: dice.pick(TIMER_KEYS), seed: 0 }] : []
    this.planned = [...pause, ...(dice.chance(0.7) ? this.recent.slice(-dice.pick([1, 1, 2, 3])) : [])]
    return chosen
  }

  private extendLead(offers: Offer[], pick: (among: Offer[]) => Offer): Offer | undefined {
    const { reached } = this.lead
    // After something new, a repeat or a tour must get its turn too.
    if (!reached || (this.wasNew && !this.dice.chance(EXTENDS_SHARE))) return
    const untried = offers.filter(
      ({ key, target }) => (target || this.effective.has(key)) && !reached.tried.has(key) && this.isWithinReach(key)
    )
    reached.isSpent = untried.length <= 1
    if (untried.length === 0) return
    const chosen = pick(untried)
    reached.tried.add(chosen.key)
    this.lead.extended = reached
    return chosen
  }

  private nextOfTour(offers: Offer[], from: Vector): Offer | undefined {
    const { tour } = this
    if (tour.movesLeft === 0) return
    const [nearest] = offers
      .filter(({ target, weight, group }) => target && weight >= 1 && (tour.group ?? group) === group)
      .filter(({ key }) => !this.used.has(key) && this.isWithinReach(key))
      .map((offer) => ({ offer, metres: metresTo(offer, from) }))
      .sort((a, b) => a.metres - b.metres)
    tour.movesLeft = nearest ? tour.movesLeft - 1 : 0
    return nearest?.offer
  }

  /** A game's pieces keep leading somewhere, and are on offer less often than its menus are. */
  private promiseOf({ key }: Offer): number {
    const { finds = 0, tries = 0 } = this.histories.get(key) ?? {}
    return Math.sqrt((1 + finds) / (SURE_TRIES + tries))
  }

  private isWithinReach(key: string): boolean {
    return (this.histories.get(key)?.refusals ?? 0) < 2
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

  private weightOf(offer: Offer, state: number, from: Vector): number {
    const { key, group, target } = offer
    let { weight } = offer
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
    if (target && !this.used.has(key)) weight *= UNUSED_IN_ROOM
    return weight / (1 + metresTo(offer, from) / WALK_METRES)
  }
}
