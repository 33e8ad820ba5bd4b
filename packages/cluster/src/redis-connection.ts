import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { RedisDriver } from '@colyseus/redis-driver'
import { RedisPresence } from '@colyseus/redis-presence'
import { HttpError } from '@diorama/server/storage'
import { Redis } from 'ioredis'

const RETRY_MS = 300
const PING_MS = 2000

class Presence extends RedisPresence {
  /**
   * Its own way waits for an answer, which may never come. ioredis would fail each command that is under way or is sent
   * later, and Colyseus does not catch them all, so they are left unanswered instead.
   */
  hangUp(): void {
    for (const connection of [this.sub, this.pub]) {
      Object.assign(connection, { flushQueue: () => {}, sendCommand: () => new Promise(() => {}) })
      connection.disconnect()
    }
  }
}

export class RedisConnection {
  readonly presence: Presence
  readonly driver: RedisDriver
  private readonly client: Redis
  private lastError = 'it does not answer'

  constructor(url: string) {
    // Colyseus does not catch every failed command, so commands wait for Redis to come back, and never fail.
    this.client = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => RETRY_MS, keepAlive: PING_MS })
    this.client.on('error', (error: NodeJS.ErrnoException) => (this.lastError = error.message || error.code!))
    this.presence = new Presence(this.client)
    this.driver = new RedisDriver(this.client)
  }

  async connected(): Promise<void> {
    if (this.client.status === 'ready') return
    await once(this.client, 'ready', { signal: AbortSignal.timeout(PING_MS * 2) }).catch(() => {
      throw new HttpError(503, `Redis failed: ${this.lastError}. Check --redis.`)
    })
  }

  /** Why it cannot be used, if it cannot. */
  async fault(): Promise<string | undefined> {
    if (this.client.status !== 'ready') return `Redis failed: ${this.lastError}.`
    const pong = this.client.ping().then(
      () => undefined,
      (error: Error) => `Redis failed: ${error.message}.`
    )
    return Promise.race([pong, setTimeout(PING_MS, 'Redis does not answer.', { ref: false })])
  }

  close(): void {
    this.presence.hangUp()
  }
}
