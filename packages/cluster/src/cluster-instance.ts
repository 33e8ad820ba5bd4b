/** A live instance of a scene on this node, from its lease until it closes: a `SupervisedScene` and its reserved seats. */
import { Closure } from '@diorama/crdt'
import { MOST_PLAYERS, type Seat } from '@diorama/server'
import {
  type SupervisedScene,
  type VersionStore,
  type SceneServer,
  sourceOf,
  type Version,
  type Applicant
} from '@diorama/server/serve'
import { type BanWatch, createStorageService, type Store } from '@diorama/server/storage'
import type { Identity } from '@diorama/world'
import type { ClusterModeration } from './cluster-moderation.js'

export interface ClusterInstanceOptions {
  scene: string
  /** The instance's number among those of its scene, from 1. */
  number: number
  version: Version
  store: Store
  versions: VersionStore
  server: SceneServer
  moderation: ClusterModeration
  /** The instance calls this once its scene has stopped and its writes are done. */
  onClosed(): Promise<void>
}

/** A player who was promised a seat has this long to come. */
const RESERVATION_MS = 10_000

export class ClusterInstance {
  readonly supervised: SupervisedScene
  /** Whether a version of the scene has been published or restored since this instance opened. */
  isOutdated = false
  private readonly bans: BanWatch
  private readonly capacity: number
  private readonly started: Promise<void>
  /** When each reservation runs out, by the player's address. */
  private readonly reservations = new Map<string, number>()
  private usedAt = performance.now()
  private closing: Promise<void> | undefined

  constructor(readonly options: ClusterInstanceOptions) {
    const { scene, number, version, store, versions, server } = options
    this.capacity = Math.min(
      version.sceneJson.serverInstances?.players ?? MOST_PLAYERS,
      server.options.connectionLimits?.maxPlayers ?? MOST_PLAYERS
    )
    this.supervised = server.createScene(
      number === 1 ? scene : `${scene}.${number}`,
      options.moderation.moderated(scene, createStorageService(store)),
      scene
    )
    this.bans = options.moderation.watch(scene, this.supervised)
    this.started = sourceOf(versions, version).then(
      (source) => this.supervised.load({ ...source, version: version.id }),
      (error: Error) => void this.close(error.message)
    )
  }

  get isFull(): boolean {
    return this.seatsTaken() >= this.capacity
  }

  /** Whether nobody is here, and nobody has been promised a seat. */
  get isEmpty(): boolean {
    return this.seatsTaken() === 0
  }

  get idleMs(): number {
    if (!this.isEmpty) this.usedAt = performance.now()
    return performance.now() - this.usedAt
  }

  reserve(address: string): 'reserved' | 'full' | 'closing' {
    if (this.closing) return 'closing'
    if (this.isFull && !this.reservations.has(address) && !this.supervised.has(address)) return 'full'
    this.usedAt = performance.now()
    this.reservations.set(address, this.usedAt + RESERVATION_MS)
    return 'reserved'
  }

  async admit(applicant: Applicant, identity: Identity, version: string | null): Promise<Seat | undefined> {
    await this.started
    const admit = await this.bans.prepareAdmission(identity)
    // A banned player must not keep the seat that they were promised.
    this.reservations.delete(identity.userId)
    return admit(applicant, () => this.seat(applicant, identity, version))
  }

  private seat(applicant: Applicant, identity: Identity, version: string | null): Seat | undefined {
    const answer = this.reserve(identity.userId)
    if (answer !== 'reserved') return void applicant.close(Closure.Busy, `the room is ${answer}`)
    const seat = this.supervised.admit(applicant, identity, version)
    // `admit` gives no seat to a player who must first load another version. Keep their reservation until they return.
    if (seat) this.reservations.delete(identity.userId)
    return seat
  }

  close(reason: string): Promise<void> {
    const { server, store, onClosed } = this.options
    const { supervised } = this
    return (this.closing ??= (async () => {
      supervised.log.logger.info({ event: 'closed' }, 'The room closes: %s.', reason)
      await supervised.stop('the room is closing')
      this.options.moderation.forget(this.options.scene, supervised)
      await store.close()
      if (server.scenes.get(supervised.name) === supervised) {
        server.scenes.delete(supervised.name)
        await server.metrics.forget(supervised.name)
      }
      await onClosed()
    })())
  }

  private seatsTaken(): number {
    const now = performance.now()
    for (const [address, until] of this.reservations)
      if (until < now || this.supervised.has(address)) this.reservations.delete(address)
    return this.supervised.players + this.reservations.size
  }
}
