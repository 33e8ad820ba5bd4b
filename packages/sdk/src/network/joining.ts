/** Who asks for the room's state, who answers, and when the wait is over. Addresses are in lower case. */

export interface JoiningHost {
  me(): string
  /** The other players whom the renderer reports. */
  others(): string[]
  request(): void
  answer(requester: string): void
  /** The wait is over: with the room's state for a joiner, and with none to be had for a founder. */
  settle(role: 'founder' | 'joiner'): void
}

/** In seconds from the first request. Every peer answers a repeated one. */
const RETRIES = [1, 5]
const PATIENCE_ALONE = 5
const PATIENCE = 10
/** How many peers answer a first request: two, in case one is leaving. */
const ANSWERERS = 2

export class Joining {
  hasState = false
  private now = 0
  /** When the open request was first made. */
  private askedAt: number | undefined
  private retries = 0
  private askedAlone = false
  /** When each peer last asked. */
  private readonly requests = new Map<string, number>()

  constructor(private readonly host: JoiningHost) {}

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
    if (isAlone || !(waited >= RETRIES[this.retries])) return
    this.retries++
    this.host.request()
  }

  onRequest(requester: string): void {
    const { host, requests } = this
    for (const [peer, at] of requests) if (this.now - at > PATIENCE) requests.delete(peer)
    const isRepeated = requests.has(requester)
    requests.set(requester, this.now)
    const before = host.others().filter((peer) => peer < host.me())
    if (this.hasState) {
      if (isRepeated || before.filter((peer) => peer !== requester).length < ANSWERERS) host.answer(requester)
    } else if (host.others().every((peer) => requests.has(peer)) && (this.askedAlone || before.length === 0)) {
      // Everyone is waiting, so the first to come founds the room; or, of those who came together, the lowest address.
      this.finish('founder')
    }
  }

  onAnswer(): void {
    this.finish('joiner')
  }

  private finish(role: 'founder' | 'joiner'): void {
    this.askedAt = undefined
    if (this.hasState) return
    this.hasState = true
    this.host.settle(role)
    if (role === 'founder') for (const peer of this.requests.keys()) this.host.answer(peer)
  }
}
