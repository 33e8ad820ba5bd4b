/**
 * Keeps banned addresses out of the rooms that one scene has in this process.
 *
 * The storage decides, and is asked about each player who joins. A ban can also be stored by another process or by an
 * import, so the watch reads the list over and over, and sends away whom it finds. While the storage does not answer, the
 * list as it was last read stands in for it. If the list has never been read, nobody joins.
 */
import { Closure } from '@diorama/crdt'
import type { Identity } from '@diorama/world'
import type { PlayerSocket, Seat } from '../delivery/connections.js'
import type { HttpResponse } from '../http.js'
import { type Ban, isAddress } from '../storage/bans.js'
import type { StorageService } from '../storage/routes.js'
import { BATCH_ENTRIES } from '../storage/store.js'
import { closureOf, type Removal, type Removed } from './removals.js'

/** What a watch needs of a room. */
export interface WatchedRoom {
  /** Returns whether the player was there. */
  sendAway(address: string, code: Closure, reason: string): boolean
}

/** Calls `seat`, or else closes the socket and says why. */
export type Admit = (socket: PlayerSocket, seat: () => Seat | undefined) => Seat | undefined

/** The time between two pages of the list, which bounds what a long list costs. */
const PAGE_INTERVAL_MS = 1000
/** How long a joining player waits for the storage. */
const PATIENCE_MS = 2000

export class BanWatch {
  readonly rooms = new Set<WatchedRoom>()
  /** The reason for each known ban, by address. */
  private reasons = new Map<string, string>()
  /** The bans that were seen since the present reading of the list began. They replace `reasons` at its end. */
  private seen = new Map<string, string>()
  private after = ''
  private hasReadAll = false
  private timer: NodeJS.Timeout | undefined
  private isStopped = false

  constructor(private readonly storage: StorageService) {}

  /** Calls `seat` unless the player is turned away, with no pause in which a ban could come between. */
  async admit(socket: PlayerSocket, identity: Identity, seat: () => Seat | undefined): Promise<Seat | undefined> {
    return (await this.prepareAdmission(identity))(socket, seat)
  }

  /** Asks the storage about a player, and gives the rest of `admit`, for a caller that cannot wait in its midst. */
  async prepareAdmission({ userId }: Identity): Promise<Admit> {
    const address = userId.toLowerCase()
    const isAnswered = await this.lookUp(address)
    return (socket, seat) => {
      const reason = this.reasons.get(address)
      if (reason !== undefined) socket.close(...closureOf({ address, reason, isBan: true }))
      else if (!isAnswered && !this.hasReadAll) socket.close(Closure.Busy, 'the server cannot read its bans just now')
      else return seat()
    }
  }

  apply(removal: Removal): Removed {
    const { address, reason, isBan } = removal
    if (isBan) this.remember(address, reason)
    return { removed: [...this.rooms].filter((room) => room.sendAway(address, ...closureOf(removal))).length }
  }

  /** Reads the next page of the list, and sends away those who are on it. Resolves to whether the storage answered. */
  async readPage(): Promise<boolean> {
    if (this.after === '') this.seen = new Map()
    const { status, body } = await this.get(`/bans?limit=${BATCH_ENTRIES}&after=${this.after}`)
    if (status !== 200) return false
    const { data, next }: { data: Ban[]; next: string | null } = JSON.parse(body)
    for (const { address, reason } of data) {
      // A known ban has had its effect: the player was sent away then, and has not been admitted since.
      if (this.reasons.has(address)) this.remember(address, reason)
      else this.apply({ address, reason, isBan: true })
    }
    this.after = next ?? ''
    if (next === null) {
      this.reasons = this.seen
      this.hasReadAll = true
    }
    return true
  }

  /** Reads the list on the real clock until `stopReading`: at once the first time, and then a page in each interval. */
  startReading(): void {
    void this.readPage().then((isAnswered) => {
      const delayMs = isAnswered && !this.hasReadAll ? 0 : PAGE_INTERVAL_MS
      if (!this.isStopped) this.timer = setTimeout(() => this.startReading(), delayMs).unref()
    })
  }

  stopReading(): void {
    this.isStopped = true
    clearTimeout(this.timer)
  }

  /** Resolves to whether the storage answered in time. */
  private async lookUp(address: string): Promise<boolean> {
    // A test's player may have an address of another form, which cannot be banned.
    if (!isAddress(address)) return true
    const knownBefore = this.reasons.get(address)
    const response = await new Promise<HttpResponse | void>((resolve) => {
      const patience = setTimeout(resolve, PATIENCE_MS)
      void this.get(`/bans/${address}`)
        .then(resolve)
        .then(() => clearTimeout(patience))
    })
    if (response?.status === 200) {
      this.apply({ address, reason: (JSON.parse(response.body) as Ban).reason, isBan: true })
      return true
    }
    if (response?.status !== 404) return false
    // A ban that was announced while the answer was on its way is the later news.
    if (this.reasons.get(address) === knownBefore) for (const map of [this.reasons, this.seen]) map.delete(address)
    return true
  }

  private remember(address: string, reason: string): void {
    this.reasons.set(address, reason)
    this.seen.set(address, reason)
  }

  private get(path: string): Promise<HttpResponse> {
    return this.storage({ method: 'GET', path, isAdmin: true })
  }
}
