/**
 * Plays round after round, each in a new room, and hands on what looks wrong.
 *
 * A sandbox cannot be copied, but it can be played again. So the steps that led to something new are kept, and some
 * rounds begin by replaying them.
 */
import { NoPathError } from '../paths/follow-path.js'
import type { Offer, Turn } from './actions/action.js'
import { reconnections } from './actions/drop-out.js'
import { ACTION_KINDS } from './actions/kinds.js'
import { firstPlayers } from './actions/visit.js'
import type { Builds } from './builds.js'
import { Chooser, type Past } from './chooser.js'
import { Dice } from './dice.js'
import type { Action, Detector, Look, Suspicion } from './findings/finding.js'
import { Novelty } from './novelty.js'
import { Play, type Played, type PlayOptions, type Setup, type Step } from './play.js'
import { ticksIn, wait } from './step.js'

export interface SearchOptions extends Omit<PlayOptions, 'bundles'> {
  builds: Builds
  detectors: Detector[]
  seed: number
  maxPlayers: number
  maxActions: number
  /** Resolves to whether the suspicion was a new one. */
  onSuspicion(suspicion: Suspicion): Promise<boolean>
  onAction(): void
}

interface Outlook extends ReturnType<Novelty['readView']> {
  player: string
  offers: Offer[]
}

/** A way to something that was new. */
interface Trail {
  setup: Setup
  steps: Step[]
  ticks: number
  uses: number
  past: Past
}

const FIRST_ROUND_ACTIONS = 30
const ROUND_ACTIONS = [20, 40, 40, 80, 200]
const SHORT_ROUND_ACTIONS = [6, 12, 25]
/** A round goes on for this many actions after anything new. */
const ACTIONS_AFTER_NEWS = 12
const MAX_ROUND_ACTIONS = 250
/** One round in this many plays the very release, which has no counters. */
const RELEASE_EVERY = 10
/** A kind of finding may spend this share of the run's ticks on its own looks. */
const EXAMINING_SHARE = 0.2
const FREE_EXAMINING_TICKS = 600
/** A search for a way that fails costs as much as many ticks, so more than that are played before the next. */
const TICKS_AFTER_NO_PATH = { enclosed: 1500, gaveUp: 6000 }
const MAX_TRAILS = 100
/** A search is thorough once it has reached no new code and no new thing for this many actions, and for a third of its length. */
const THOROUGH_ACTIONS = 150

export class Search {
  actions = 0
  rounds = 0
  ticks = 0
  readonly novelty: Novelty
  private readonly dice: Dice
  private readonly chooser: Chooser
  private readonly words: string[]
  private readonly codes: string[][]
  private readonly trails: Trail[] = []
  private readonly examinedTicks = new Map<Detector, number>()
  /** The run's breadth, and the action after which it last grew. */
  private widest = { breadth: 0, actions: 0 }
  private farSearchesFromTick = 0
  /** Whether the scene's copies have ever talked to each other. */
  private isShared = false

  constructor(private readonly options: SearchOptions) {
    this.dice = new Dice(options.seed)
    this.chooser = new Chooser(this.dice)
    this.novelty = new Novelty(options.builds.counters)
    this.words = [...options.builds.counters.words].sort()
    this.codes = options.builds.counters.codes
  }

  get isThorough(): boolean {
    return this.actions - this.widest.actions >= Math.max(THOROUGH_ACTIONS, this.actions / 3)
  }

  /** Resolves to false if there is nothing to play, because the scene stops as it starts. */
  async playRound(): Promise<boolean> {
    const { dice, options, trails } = this
    const isFirst = this.rounds === 0
    const hasCounters = this.rounds++ % RELEASE_EVERY !== 2
    const bundles = hasCounters ? options.builds.counted : options.builds.release
    // A player who only watches shows what another's actions change for everyone.
    const isWatched = this.isShared && options.maxPlayers > 2 && dice.chance(0.3)
    const trail = !isWatched && trails.length > 0 && dice.chance(0.5) ? this.pickTrail() : undefined
    const play = await Play.start(trail?.setup ?? this.newSetup(isFirst, isWatched), { ...options, bundles })
    this.novelty.beginRound()
    this.chooser.beginRound(hasCounters, trail?.past)
    try {
      for (const step of trail?.steps ?? [wait(ticksIn(dice.pick([0.1, 1, 1, play.setup.players.length > 1 ? 6 : 1])))])
        if (!play.hasEnded) await play.perform(step)
      await this.novelty.readCounters(play)
      await this.lookAround(play)
      if (play.hasEnded) return !isFirst
      const lengths = isWatched || trail ? SHORT_ROUND_ACTIONS : ROUND_ACTIONS
      await this.playActions(play, isFirst ? FIRST_ROUND_ACTIONS : dice.pick(lengths), isWatched)
      await this.examine(play)
      return true
    } finally {
      this.isShared ||= play.room.traffic.packets > 0
      this.ticks += play.ticks
      await this.novelty.readCounters(play)
      play.room.dispose()
    }
  }

  private newSetup(isFirst: boolean, isWatched: boolean): Setup {
    const { dice, options } = this
    const isCrowded = dice.chance(this.isShared ? 0.7 : 0.3) && !isFirst
    const count = isWatched ? 2 : isCrowded ? 2 + Math.floor(dice.next() ** 2 * (options.maxPlayers - 1)) : 1
    return {
      seed: isFirst ? 1 : 1 + dice.below(1000),
      players: firstPlayers(Math.min(count, options.maxPlayers)),
      delayMs: this.isShared && dice.chance(0.5) ? [40, 200] : undefined,
      hasWallets: dice.chance(0.5)
    }
  }

  /** Later trails lead further, and short ones cost less to replay. */
  private pickTrail(): Trail {
    const { trails } = this
    const trail = this.dice.weighted(
      trails,
      (each) => (1 + trails.indexOf(each)) ** 2 / (1 + each.uses) / (600 + each.ticks)
    )
    trail.uses++
    return trail
  }

  /** What a player could do now, and whether they are shown anything new. */
  private outlookOf(play: Play, player: string, active: string[], maxPlayers: number): Outlook {
    const [scene, view] = [play.sceneOf(player), play.viewOf(player)]
    const partners = active.filter((each) => each !== player)
    const runTicks = this.ticks + play.ticks
    const maySearchFar = runTicks >= this.farSearchesFromTick
    const { words, codes, options } = this
    const { names } = options.builds.counters
    const turn: Turn = { play, player, scene, view, partners, maxPlayers, runTicks, maySearchFar, words, codes, names }
    const offers = ACTION_KINDS.flatMap((kind) => kind(turn))
    return { player, offers, ...this.novelty.readView(view, offers) }
  }

  private async playActions(play: Play, count: number, isWatched: boolean): Promise<void> {
    const { dice, chooser, novelty } = this
    const watcher = isWatched ? play.players[1] : undefined
    const maxPlayers = isWatched ? 2 : this.options.maxPlayers
    const swapShare = dice.pick([0.05, 0.2, 0.5])
    const activeIn = ({ players }: Play): string[] => players.filter((each) => each !== watcher)
    let next: Outlook | undefined
    let trace = 0
    for (let done = 0; done < Math.min(count, MAX_ROUND_ACTIONS) && this.actions < this.options.maxActions; done++) {
      const active = activeIn(play)
      if (active.length === 0) return
      const player = next && (chooser.hasPlan || !dice.chance(swapShare)) ? next.player : dice.pick(active)
      const { offers, state } = next?.player === player ? next : this.outlookOf(play, player, active, maxPlayers)
      const { offer, seed } = chooser.choose(offers, state ^ trace, play.sceneOf(player).player.position)
      const action = await this.act(play, offer, offer.steps(new Dice(seed)))
      for (const step of reconnections(play)) await play.perform(step)

      const counted = await novelty.readCounters(play)
      const goesOn = !play.hasEnded && play.players.includes(player)
      next = goesOn ? this.outlookOf(play, player, activeIn(play), maxPlayers) : undefined
      const isNew = counted.isNew || next?.isNew === true
      // What the code last did at a click tells more of its hidden state than what it does at a gesture.
      if (offer.target) trace = counted.trace
      const isCostly = (await this.lookAround(play)) || play.hasEnded
      chooser.learn(action, { ...counted, isNew }, isCostly)
      if (play.hasEnded) return
      if (isNew) this.keepTrail(play)
      if (novelty.breadth > this.widest.breadth) this.widest = { breadth: novelty.breadth, actions: this.actions }
      if (isNew || chooser.hasPlan) count = Math.max(count, done + (isNew ? ACTIONS_AFTER_NEWS : 2))
    }
  }

  private async act(play: Play, offer: Offer, steps: Step[]): Promise<Action> {
    const played: Played[] = []
    for (const step of steps) {
      played.push(await play.perform(step))
      const { refusal } = played.at(-1)!
      if (refusal instanceof NoPathError)
        this.farSearchesFromTick =
          this.ticks + play.ticks + TICKS_AFTER_NO_PATH[refusal.isEnclosed ? 'enclosed' : 'gaveUp']
      if (refusal) break
    }
    const action = { offer, steps, played }
    this.actions++
    if (!play.hasEnded) for (const detector of this.options.detectors) detector.onAction?.(action, play)
    this.options.onAction()
    return action
  }

  private keepTrail({ setup, steps, ticks }: Play): void {
    if (this.trails.push({ setup, steps, ticks, uses: 0, past: this.chooser.past }) > MAX_TRAILS) this.trails.shift()
  }

  private async examine(play: Play): Promise<void> {
    for (const detector of this.options.detectors) {
      if (play.hasEnded || play.players.length === 0) return
      const spent = (): number => this.examinedTicks.get(detector) ?? 0
      const isOverdrawn = (): boolean => spent() > (this.ticks + play.ticks) * EXAMINING_SHARE + FREE_EXAMINING_TICKS
      if (isOverdrawn()) continue
      for await (const look of detector.afterRound?.(play, this.dice) ?? []) {
        const from = play.ticks
        await this.ask(look, play)
        this.examinedTicks.set(detector, spent() + play.ticks - from)
        await this.lookAround(play)
        if (play.hasEnded) return
        if (isOverdrawn()) break
      }
    }
  }

  /** Resolves to whether anything was wrong for the first time. */
  private async lookAround(play: Play): Promise<boolean> {
    let isFresh = false
    for (const { look } of this.options.detectors) if (look && (await this.ask(look, play))) isFresh = true
    return isFresh
  }

  private async ask(look: Look, play: Play): Promise<boolean> {
    const { length } = play.played
    let isFresh = false
    for (const symptom of await look(play))
      if (await this.options.onSuspicion({ setup: play.setup, steps: play.steps.slice(0, length), look, symptom }))
        isFresh = true
    return isFresh
  }
}
