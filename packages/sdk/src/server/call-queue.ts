/** Makes calls to the hosted storage service take turns, since its host sends them side by side and refuses too many. */

/** The host allows 32 requests at once and 40 calls of all kinds, and the scene needs some of those for itself. */
const MAX_RUNNING = 12

export class CallQueue {
  /** The last call for each path, until it has ended. A list's path is without its query, and ends in a slash. */
  private readonly latest = new Map<string, Promise<unknown>>()
  private readonly waiting: (() => void)[] = []
  private running = 0

  /** A call waits for the earlier ones about its value. A list counts as being about every value that it could hold. */
  run<T>(path: string, call: () => Promise<T>): Promise<T> {
    const { latest } = this
    const key = path.replace(/\?.*/, '/')
    const earlier = key.endsWith('/')
      ? [...latest].flatMap(([other, done]) => (other.startsWith(key) ? done : []))
      : [latest.get(key), latest.get(key.slice(0, key.lastIndexOf('/') + 1))]
    const result = Promise.all(earlier).then(() => this.whenUnderLimit(call))
    const forget = (): unknown => latest.get(key) === done && latest.delete(key)
    const done: Promise<unknown> = result.then(forget, forget)
    latest.set(key, done)
    return result
  }

  private async whenUnderLimit<T>(call: () => Promise<T>): Promise<T> {
    if (this.running < MAX_RUNNING) this.running++
    else await new Promise<void>((resolve) => this.waiting.push(resolve))
    try {
      return await call()
    } finally {
      const next = this.waiting.shift()
      if (next) next()
      else this.running--
    }
  }
}
