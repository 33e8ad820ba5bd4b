/** Who asks for the room's state, who answers, and when the wait is over. Addresses are in lower case. */

export interface JoiningHost {
  me(): string
  /** The other players whom the renderer reports. */
  others(): string[]
  request(): void
  answer(requester: string): void
  /** Tells everyone all that this peer has. */
  catchUp(): void
  /** The wait is over: with the room's state for a joiner, and with none to be had for a founder. */
  settle(role: 'founder' | 'joiner'): void
}

/** In seconds from the first request, or from when there was someone to ask. Every peer answers a repeated one. */
const RETRIES = [1, 5]
const PATIENCE_ALONE = 5
const PATIENCE = 10
/** How many peers answer a first request: two, in case one is leaving. */
const ANSWERERS = 2
/** For this many seconds after a peer has asked, its state is not relied on. */
const CATCHING_UP = 2

export class Joining {
  hasState = false
  private now = 0
  /** When the open request was first made. */
  private askedAt: number | undefined
  private retries = 0
  private askedAlone = false
  private aloneAt = 0
  /** Whether this peer took itself for the room's first, and has not been shown otherwise. */
  private isFounder = false
  /** When each peer last asked. */
  private readonly requests = new Map<string, { at: number; isRepeated: boolean; isAnswered: boolean }>()

  constructor(private readonly host: JoiningHost) {}

  /** Whether an answer has had the time that it usually takes. */
  get isOverdue(): boolean {
    return this.askedAt !== undefined && this.now - this.askedAt >= RETRIES[0]
  }

  connected(): void {
    this.askedAt = this.now
    this.retries = 0
    this.askedAlone = this.host.others().length === 0
    this.host.request()
  }

  disconnected(): void {
    this.askedAt = undefined
  }

  advance(seconds: number): void {
    this.now += seconds
    if (this.askedAt === undefined) return
    const waited = this.now - this.askedAt
    const isAlone = this.host.others().length === 0
    if (waited >= (isAlone ? PATIENCE_ALONE : PATIENCE)) return this.finish('founder')
    if (isAlone) this.aloneAt = this.now
    if (!(this.now - Math.max(this.askedAt, this.aloneAt) >= RETRIES[this.retries])) return
    this.retries++
    this.host.request()
  }

  onRequest(requester: string): void {
    const { host, requests, now } = this
    for (const [peer, { at }] of requests) if (now - at > PATIENCE) requests.delete(peer)
    requests.set(requester, { at: now, isRepeated: requests.has(requester), isAnswered: false })
    const before = host.others().filter((peer) => peer < host.me())
    if (!this.hasState) {
      // If everyone is waiting, the first to come founds the room; or, of those who came together, the lowest address.
      const isFirst = this.askedAlone || before.length === 0
      if (isFirst && host.others().every((peer) => requests.has(peer))) this.finish('founder')
      return
    }
    // Each request shows one more peer to be behind, which can leave an earlier one to this peer after all.
    const isRecent = (peer: string): boolean => now - (requests.get(peer)?.at ?? -Infinity) < CATCHING_UP
    const isElected = before.filter((peer) => !isRecent(peer)).length < ANSWERERS
    for (const [peer, request] of requests) {
      if (!request.isAnswered && isRecent(peer) && (isElected || request.isRepeated)) this.answer(peer, request)
    }
  }

  onAnswer(): void {
    if (this.isFounder) this.host.catchUp()
    this.isFounder = false
    this.finish('joiner')
  }

  private answer(peer: string, request: { isAnswered: boolean }): void {
    request.isAnswered = true
    this.host.answer(peer)
  }

  private finish(role: 'founder' | 'joiner'): void {
    this.askedAt = undefined
    if (this.hasState) return
    this.hasState = true
    this.isFounder = role === 'founder'
    this.host.settle(role)
    if (role === 'founder') for (const [peer, request] of this.requests) this.answer(peer, request)
  }
}
