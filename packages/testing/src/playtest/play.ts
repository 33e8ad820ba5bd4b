/** One room of a playtest, with the steps that were played in it. The same setup and steps always give the same room. */
import { TICK_SECONDS } from '@diorama/host'
import type { Bundles } from '../bundle-cache.js'
import { type RoomOptions, openRoom } from '../load.js'
import { isRefusedStep } from '../session.js'
import type { ClientOptions, TestRoom } from '../test-room.js'
import type { TestScene } from '../test-scene.js'
import type { FetchStub } from '../stubs.js'
import { survey, type View } from './view.js'

export interface Setup {
  seed: number
  /** The variables of those who start together. */
  players: string[]
  delayMs?: [least: number, most: number]
  hasWallets: boolean
}

/** One thing that happens in a play, in three forms: to run, as a test's code, and in words. */
export interface Step {
  /** Throws, as the kit does, if a player could not do it. */
  run(play: Play): unknown
  /** The lines of a test that do the same. */
  code: string[]
  words: string
  /** The variable of the player who acts. A step of the room's has none, and no fix can take it away. */
  actor?: string
  /** The variable that the step's first line gives a value. */
  declares?: string
  /** What a loop plays, one by one. */
  unrolled?: () => Step[]
  /** Steps that do less, the least first, for shrinking. */
  simpler?: () => Step[]
}

/** What came of a step. */
export interface Played {
  step: Step
  ticks: number
  /** Why it could not be done, or not to its end. */
  refusal?: Error
}

export interface PlayOptions {
  dir: string
  bundles: Bundles
  hasServer: boolean
  parsedModels: RoomOptions['parsedModels']
  /** Once this is true, the next step throws `OutOfTime`. */
  isOver(): boolean
  /** Answers every request. Without it they fail, as in a test. */
  answer?: FetchStub
  limits?: RoomOptions['limits']
}

/** A step is for a player who is not in the room, as after the step in which they joined was dropped. */
export class AbsentError extends Error {}

export class OutOfTime extends Error {
  override name = 'OutOfTime'
}

/** A long wait looks at the real clock this often. */
const TICKS_BETWEEN_LOOKS = 15

/** A player's variable is their name in lower case, with a number for each later visit. */
export const nameOf = (player: string): string => player[0].toUpperCase() + player.slice(1).replace(/\d+$/, '')

export const clientOptionsOf = (player: string, hasWallet: boolean): ClientOptions => ({
  user: { displayName: nameOf(player), ...(hasWallet && { isGuest: false }) }
})

/** The options of `loadRoom` for a setup. */
export const roomOptionsOf = ({ seed, players, delayMs, hasWallets }: Setup): RoomOptions => ({
  explorer: 'desktop',
  release: true,
  ...(seed !== 1 && { seed }),
  players: players.map((player) => (hasWallets ? clientOptionsOf(player, true) : nameOf(player))),
  ...(delayMs && { network: { delayMs } })
})

export class Play {
  readonly played: Played[] = []
  /** All who have been in the room, by their variables. */
  readonly visitors = new Map<string, TestScene>()
  /** What the scenes of those who started together held at first. */
  readonly firstStates = new Map<string, Uint8Array>()
  /** The tick at which each player who is cut off lost their connection. */
  readonly offlineSince = new Map<string, number>()
  room!: TestRoom
  ticks = 0
  /** How many requests the scenes have made to the internet. */
  requests = 0
  private readonly views = new Map<TestScene, View>()

  private constructor(
    readonly setup: Setup,
    private readonly options: PlayOptions
  ) {}

  static async start(setup: Setup, options: PlayOptions): Promise<Play> {
    const play = new Play(setup, options)
    const { dir, bundles, answer, limits, parsedModels } = options
    const stub: FetchStub = (request) => {
      play.requests++
      if (!answer) throw new Error(`Tests have no network, and ${request.method} ${request.url} has no stub.`)
      return typeof answer === 'function' ? answer(request) : answer
    }
    play.room = await openRoom(dir, {
      ...roomOptionsOf(setup),
      built: bundles,
      limits,
      parsedModels,
      allowErrors: true,
      fetch: { '': stub }
    })
    // A scene that stops as it starts cannot advance, and its error says why.
    await play.room.attempt(() => play.room.settle())
    for (const [i, scene] of play.room.clients.entries()) {
      play.visitors.set(setup.players[i], scene)
      play.firstStates.set(setup.players[i], scene.world.state.dump())
    }
    const { clock } = play.room.clients[0].session
    const { tick } = clock
    clock.tick = () => (play.ticks++, play.views.clear(), tick())
    return play
  }

  get seconds(): number {
    return this.ticks * TICK_SECONDS
  }

  get hasServer(): boolean {
    return this.options.hasServer
  }

  /** The variables of those who are in the room. */
  get players(): string[] {
    const { clients } = this.room
    return [...this.visitors].flatMap(([player, scene]) => (clients.includes(scene) ? player : []))
  }

  /** Each running copy of the scene, by the code with which a test names it. */
  get scenes(): Map<string, TestScene> {
    const scenes = new Map(this.players.map((player) => [player, this.sceneOf(player)]))
    return this.hasServer ? scenes.set('room.server', this.room.server) : scenes
  }

  get steps(): Step[] {
    return this.played.map(({ step }) => step)
  }

  /** Whether a copy of the scene has stopped for good. */
  get hasEnded(): boolean {
    return [...this.scenes.values()].some(({ session }) => session.simulation.ended)
  }

  sceneOf(player: string): TestScene {
    const scene = this.visitors.get(player)
    if (!scene || !this.room.clients.includes(scene)) throw new AbsentError(`${nameOf(player)} is not in the room.`)
    return scene
  }

  /** What a player has before them now. */
  viewOf(player: string): View {
    const scene = this.sceneOf(player)
    if (!this.views.has(scene)) this.views.set(scene, survey(scene))
    return this.views.get(scene)!
  }

  /** Plays a step, and keeps it unless it was refused before anything happened. */
  async perform(step: Step): Promise<Played> {
    const from = this.ticks
    let refusal: Error | undefined
    try {
      await this.run(step)
    } catch (error) {
      if (!isRefusedStep(error)) throw error
      refusal = error
    }
    const played = { step, ticks: this.ticks - from, refusal }
    if (!refusal || played.ticks > 0) this.played.push(played)
    return played
  }

  /** Plays a part of a larger step. */
  async run(step: Step): Promise<void> {
    if (this.options.isOver()) throw new OutOfTime()
    await step.run(this)
  }

  async advance(ticks: number): Promise<void> {
    for (let left = ticks; left > 0; left -= TICKS_BETWEEN_LOOKS) {
      if (this.options.isOver()) throw new OutOfTime()
      await this.room.advance({ ticks: Math.min(left, TICKS_BETWEEN_LOOKS) })
    }
  }
}
