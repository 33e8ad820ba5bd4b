/** One live instance of a scene on this node, from its lease until it closes. */
import { Closure } from '@diorama/crdt'
import { MOST_PLAYERS, type Seat } from '@diorama/server'
import {
  type HostedScene,
  type VersionStore,
  type SceneServer,
  sourceOf,
  type Version,
  type Applicant
} from '@diorama/server/serve'
import { createStorageService, type Store } from '@diorama/server/storage'
import type { Identity } from '@diorama/world'

export interface InstanceOptions {
  scene: string
  /** Which of the scene's instances it is, from 1. */
  number: number
  version: Version
  store: Store
  versions: VersionStore
  server: SceneServer
  /** The instance calls this once its scene has stopped and its writes are done. */
  onClosed(): Promise<void>
}

/** A player who was promised a seat has this long to come. */
const RESERVATION_MS = 10_000

export class Instance {
  readonly hosted: HostedScene
  private readonly capacity: number
  private readonly started: Promise<void>
  /** When each reservation runs out, by the player's address. */
  private readonly reservations = new Map<string, number>()
  private usedAt = performance.now()
  private closing: Promise<void> | undefined

  constructor(readonly options: InstanceOptions) {
    const { scene, number, version, store, versions, server } = options
    this.capacity = Math.min(
      version.sceneJson.serverInstances?.players ?? MOST_PLAYERS,
      server.options.connectionLimits?.maxPlayers ?? MOST_PLAYERS
    )
    this.hosted = server.createScene(number === 1 ? scene : `${scene}.${number}`, createStorageService(store), scene)
    this.started = sourceOf(versions, version).then(
      (source) => this.hosted.load({ ...source, version: version.id }),
      (error: Error) => void this.close(error.message)
    )
  }

  get isFull(): boolean {
    return this.seatsTaken() >= this.capacity
  }

  get idleMs(): number {
    if (this.seatsTaken() > 0) this.usedAt = performance.now()
    return performance.now() - this.usedAt
  }

  reserve(address: string): 'reserved' | 'full' | 'closing' {
    if (this.closing) return 'closing'
    if (this.isFull && !this.reservations.has(address) && !this.hosted.has(address)) return 'full'
    this.usedAt = performance.now()
    this.reservations.set(address, this.usedAt + RESERVATION_MS)
    return 'reserved'
  }

  async admit(applicant: Applicant, identity: Identity, version: string | null): Promise<Seat | undefined> {
    await this.started
    const answer = this.reserve(identity.userId)
    if (answer !== 'reserved') return void applicant.close(Closure.Busy, `the room is ${answer}`)
    const seat = this.hosted.admit(applicant, identity, version)
    // One who must load another version first keeps the seat.
    if (seat) this.reservations.delete(identity.userId)
    return seat
  }

  close(reason: string): Promise<void> {
    const { server, store, onClosed } = this.options
    const { hosted } = this
    return (this.closing ??= (async () => {
      hosted.log.logger.info({ event: 'closed' }, 'The room closes: %s.', reason)
      await hosted.stop('the room is closing')
      await store.close()
      if (server.scenes.get(hosted.name) === hosted) {
        server.scenes.delete(hosted.name)
        await server.metrics.forget(hosted.name)
      }
      await onClosed()
    })())
  }

  private seatsTaken(): number {
    const now = performance.now()
    for (const [address, until] of this.reservations)
      if (until < now || this.hosted.has(address)) this.reservations.delete(address)
    return this.hosted.players + this.reservations.size
  }
}
