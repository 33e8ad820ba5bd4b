/**
 * Carries kicks and bans to every node of a cluster.
 *
 * A node announces each one through Redis, and the others answer with how many players they sent away. A ban does not
 * depend on that, since it is in PostgreSQL first, where each node's `BanWatch` finds it.
 */
import { randomUUID } from 'node:crypto'
import {
  BanWatch,
  type Removal,
  type Removed,
  type StorageService,
  type WatchedRoom,
  withRemovals
} from '@diorama/server/storage'
import type { RedisConnection } from './redis-connection.js'

export interface ClusterModerationOptions {
  redis: RedisConnection
  /** This node's public address. */
  address: string
  /** The public addresses of all nodes, or nothing while Redis is out of reach. */
  nodes(): string[] | undefined
  storageOf(scene: string): StorageService
}

type Order = { type: 'order'; id: string; scene: string; removal: Removal }
type Report = { type: 'report'; id: string; node: string; removed: number }

const CHANNEL = 'diorama:removals'
const REPORTS_MS = 2000

export class ClusterModeration {
  /** The watch of each scene that has a room on this node. */
  private readonly watches = new Map<string, BanWatch>()
  /** What takes the reports for each of this node's orders that are under way, by the order's id. */
  private readonly listeners = new Map<string, (report: Report) => void>()
  /** An order's id starts with this, by which a node knows its own. */
  private readonly idPrefix = randomUUID()
  private orders = 0

  constructor(private readonly options: ClusterModerationOptions) {}

  async start(): Promise<void> {
    await this.options.redis.presence.subscribe(CHANNEL, (message: Order | Report) => {
      const { id } = message
      if (message.type === 'report') return this.listeners.get(id)?.(message)
      if (id.startsWith(this.idPrefix)) return
      this.announce({ type: 'report', id, node: this.options.address, removed: this.removeHere(message) })
    })
  }

  /** Makes the kicks and bans that go through this storage of the scene's reach all of its rooms. */
  moderated(scene: string, storage: StorageService): StorageService {
    return withRemovals(storage, (removal) => this.removeEverywhere(scene, removal))
  }

  /** Keeps a room free of banned players until `forget`. The room admits players through the watch that this returns. */
  watch(scene: string, room: WatchedRoom): BanWatch {
    let watch = this.watches.get(scene)
    if (!watch) {
      this.watches.set(scene, (watch = new BanWatch(this.options.storageOf(scene))))
      watch.startReading()
    }
    watch.rooms.add(room)
    return watch
  }

  forget(scene: string, room: WatchedRoom): void {
    const watch = this.watches.get(scene)
    if (!watch?.rooms.delete(room) || watch.rooms.size > 0) return
    watch.stopReading()
    this.watches.delete(scene)
  }

  private removeHere({ scene, removal }: Order): number {
    return this.watches.get(scene)?.apply(removal).removed ?? 0
  }

  private async removeEverywhere(scene: string, removal: Removal): Promise<Removed> {
    const order: Order = { type: 'order', id: `${this.idPrefix}-${++this.orders}`, scene, removal }
    const nodes = this.options.nodes()
    let removed = this.removeHere(order)
    // Redis would keep the order until it is back, and by then the player may be welcome again.
    if (!nodes) return { removed, isIncomplete: true }

    const silent = new Set(nodes.filter((node) => node !== this.options.address))
    this.announce(order)
    if (silent.size === 0) return { removed }
    await new Promise<void>((resolve) => {
      const patience = setTimeout(resolve, REPORTS_MS)
      this.listeners.set(order.id, (report) => {
        removed += report.removed
        silent.delete(report.node)
        if (silent.size === 0) resolve(clearTimeout(patience))
      })
    })
    this.listeners.delete(order.id)
    return silent.size === 0 ? { removed } : { removed, isIncomplete: true }
  }

  private announce(message: Order | Report): void {
    // A node that the message does not reach is missed among the reports.
    this.options.redis.presence.publish(CHANNEL, message).catch(() => {})
  }
}
