import { guestIdentity, type HostCall, type LogLine, type SceneError, SystemTimes, TICK_SECONDS } from '@diorama/host'
import type { Diagnostic, PlayedSound, Vector, World } from '@diorama/world'
import { type ClockJump, jumpMsOf } from './clock-jump.js'
import { show } from './compare.js'
import { explainMatches, matching, type Query, explainUnsynced, scopeOf } from './find.js'
import { FAILS_TEST, type Session } from './session.js'
import { snapshotOf } from './snapshot.js'
import type { CallStub, FetchStub } from './stubs.js'
import { allEntities, TestEntity } from './test-entity.js'
import { LocalPlayer, TestPlayer } from './test-player.js'
import { uiSnapshotOf } from './ui-snapshot.js'

/** Of the scene's own time, which has 30 ticks to the second. */
export type Duration =
  | {
      /** A whole number. */
      ticks: number
      /** Give one of the two. */
      seconds?: undefined
    }
  | {
      /** Rounded up to whole ticks. */
      seconds: number
      /** Give one of the two. */
      ticks?: undefined
    }

/** Another player, who has an avatar in this scene and runs no copy of it. */
export interface JoinOptions {
  /** "Player N" by default. */
  name?: string
  /** By default one that is the same on every run. */
  address?: string
  /** The spawn point by default. */
  position?: Vector
}

/** What one system cost in the ticks that were profiled, in real milliseconds. */
export interface SystemCost {
  /** The system's name, or its line if it has none. */
  name: string
  /** For each tick, also those in which it did not run. */
  meanMs: number
  /** Of its slowest run. */
  worstMs: number
}

const LOGS_SHOWN = 5

export function toTicks(duration: Duration): number {
  const ticks = duration?.ticks ?? Math.ceil(duration?.seconds / TICK_SECONDS - 1e-9)
  if (Number.isInteger(ticks) && ticks >= 0) return ticks
  throw new Error(`${show(duration)} is not a duration. Give { seconds: 1 }, or { ticks: 30 } with a whole number.`)
}

/** A running scene under test. Time passes only while one of its methods, or a player's, is awaited. */
export class TestScene {
  readonly #session: Session
  readonly #player: LocalPlayer
  #playersJoined = 1

  constructor(session: Session) {
    this.#session = session
    this.#player = new LocalPlayer(session)
  }

  /** The player for whom the scene runs. */
  get player(): LocalPlayer {
    return this.#player
  }

  /** The simulated renderer itself, for what the kit has no method for. */
  get world(): World {
    return this.#session.simulation.world
  }

  /** How many ticks have run. Loading runs two. */
  get ticks(): number {
    return this.#session.simulation.ticks
  }

  /** The scene's console lines, the oldest first. */
  get logs(): readonly LogLine[] {
    return this.#session.logs
  }

  /** Uncaught errors. They gather only with the option `allowErrors`. */
  get errors(): readonly SceneError[] {
    return this.#session.errors
  }

  /** What the world found wrong, such as an entity out of bounds or a missing model. */
  get diagnostics(): readonly Diagnostic[] {
    return this.#session.diagnostics
  }

  /** The scene's calls to `~system` functions and to `fetch`. */
  get calls(): readonly HostCall[] {
    return this.#session.calls
  }

  /** Each start of an AudioSource or an AudioStream, the oldest first. */
  get sounds(): readonly PlayedSound[] {
    return this.world.media.sounds
  }

  /** @unpublished */
  get session(): Session {
    return this.#session
  }

  /** How many bytes the scene's code holds in its sandbox, without garbage. */
  memoryBytes(): number {
    return this.#session.hostFor('memoryBytes').liveHeapBytes()
  }

  /** The entity with an id, whether or not it exists. 0 is the root, 1 the player and 2 the camera. */
  entity(id: number): TestEntity {
    return new TestEntity(this.#session.simulation, id)
  }

  /** The entities that meet every part of the query. With none, all that the scene has made. */
  findAll(query: Query = {}): TestEntity[] {
    return matching(this.#entities(), query)
  }

  /** Fails unless exactly one entity matches. */
  find(query: Query): TestEntity {
    const found = this.findAll(query)
    if (found.length === 1) return found[0]
    const others = this.#session.clock.sessions().filter((session) => session !== this.#session)
    const elsewhere = found.length > 0 ? [] : others.flatMap(({ simulation }) => allEntities(simulation))
    throw new Error(explainMatches(scopeOf(this.#entities(), query), query, found) + explainUnsynced(elsewhere, query))
  }

  /** Runs that much of the scene's time, as fast as it can be computed. */
  async advance(duration: Duration): Promise<void> {
    await this.#session.advance(toTicks(duration))
  }

  /** Advances until `condition` returns something truthy, and fails after `limit`. A throw counts as "not yet". */
  async advanceUntil(condition: () => unknown, limit: Duration = { seconds: 10 }): Promise<void> {
    const ticks = toTicks(limit)
    for (let waited = 0; ; waited++) {
      let seen: string
      try {
        const result = await condition()
        if (result) return
        seen = `It last gave ${show(result)}.`
      } catch (error) {
        if (FAILS_TEST in Object(error)) throw error
        seen = `It last threw: ${(error as Error).message}`
      }
      if (waited === ticks) {
        const logs = this.logs.slice(-LOGS_SHOWN).map(({ text }) => `\n  ${text}`)
        throw new Error(
          `After ${ticks} ticks this still does not hold: ${condition}\n${seen}${logs.length > 0 ? `\nThe scene's last lines:${logs.join('')}` : ''}`
        )
      }
      await this.#session.advance(1)
    }
  }

  /**
   * Sets `Date.now()` forward at once, by a length of time or to a date, for everyone in the room. Two ticks follow.
   * Systems get no longer `dt` for it, so timers and tweens go on from where they were.
   */
  async jumpClock(jump: ClockJump | Date): Promise<void> {
    const { clock } = this.#session
    const ms = jumpMsOf(jump, this.#session.hostFor('jumpClock').clockMs)
    clock.jumpedMs += ms
    for (const session of clock.sessions()) session.hostFor('jumpClock').jumpClock(ms)
    await this.#session.settle()
  }

  /** Times this scene's systems while `play` runs, and gives the costliest first. */
  async profile(play: () => unknown): Promise<SystemCost[]> {
    const [host, times, from] = [this.#session.hostFor('profile'), new SystemTimes(), this.ticks]
    host.watchSystems(times)
    try {
      await play()
    } finally {
      host.watchSystems(undefined)
    }
    return times.perTick(this.ticks - from)
  }

  /** Brings another player into the scene. */
  async join({ name, address, position }: JoinOptions = {}): Promise<TestPlayer> {
    const guest = guestIdentity(++this.#playersJoined, name)
    const player = new TestPlayer(
      this.#session,
      this.world.join({ ...guest, userId: address ?? guest.userId }, position)
    )
    await this.#session.settle()
    return player
  }

  /** Answers `fetch` and `signedFetch` for URLs that start with `url`, or match it. */
  stubFetch(url: string | RegExp, response: FetchStub): void {
    this.#session.fetchStubs.add(url, response)
  }

  /** Stands in for a `~system` function, such as `openExternalUrl`. */
  stub(name: string, answer: CallStub): void {
    this.#session.checkFunction(name)
    this.#session.callStubs.set(name, answer)
  }

  /** The calls to one function. */
  callsTo(name: string): HostCall[] {
    this.#session.checkFunction(name)
    return this.calls.filter((call) => call.name === name)
  }

  /** The scene's entities, as text for `toMatchSnapshot`. */
  snapshot(): string {
    return snapshotOf(this.#entities())
  }

  /** The screen UI, or one element and all inside it, as a tree of the props that differ from their defaults. */
  uiSnapshot(top?: TestEntity): string {
    if (top && !top.has('UiTransform')) throw new Error(`${top} is not an element of the screen UI.`)
    return uiSnapshotOf(this.#entities(), top)
  }

  /** Frees the sandbox now. The garbage collector does it otherwise. */
  dispose(): void {
    this.#session.simulation.dispose()
  }

  #entities(): TestEntity[] {
    return allEntities(this.#session.simulation)
  }
}
