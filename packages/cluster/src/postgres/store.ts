import {
  checkPageBytes,
  checkQuota,
  MAX_PAGE_BYTES,
  conflict,
  type Entry,
  ENTRY_OVERHEAD_BYTES,
  type Page,
  type Scope,
  type Store
} from '@diorama/server/storage'
import type { Database } from './database.js'
import { checkFence } from './leases.js'
import type { Query } from './query.js'
import { SceneCalls } from './scene-calls.js'

export interface PostgresStoreOptions {
  quotaBytes?: number
  /** The room whose lease each write needs. An admin's store has none. */
  room?: string
  /** All stores that use one pool of connections share it. */
  calls?: SceneCalls
}

const sizeOf = ({ scope, key, json }: Entry): number =>
  Buffer.byteLength(scope + key) + Buffer.byteLength(json) + ENTRY_OVERHEAD_BYTES
const totalSizeOf = (entries: Entry[]): number => entries.reduce((sum, entry) => sum + sizeOf(entry), 0)

/** One scene's values, which all its instances share. */
export class PostgresStore implements Store {
  private turn: Promise<unknown> = Promise.resolve()
  private readonly calls: SceneCalls

  constructor(
    private readonly database: Database,
    private readonly scene: string,
    private readonly options: PostgresStoreOptions = {}
  ) {
    this.calls = options.calls ?? new SceneCalls()
  }

  get(scope: Scope, key: string): Promise<string | undefined> {
    return this.inTurn(async () => (await this.stored(this.database.query, [{ scope, key }]))[0]?.json)
  }

  list(scope: Scope, { prefix, limit, offset }: Page): Promise<{ entries: Entry[]; total: number }> {
    return this.inTurn(async () => {
      const [{ bytes, ...page }] = await this.database.query<{ entries: Entry[]; total: number; bytes: number }>(
        `WITH found AS NOT MATERIALIZED (
           SELECT scope, key, json FROM diorama.entries WHERE scene = $1 AND scope = $2 AND starts_with(key, $3)),
         page AS (SELECT * FROM found ORDER BY key LIMIT $4 OFFSET $5),
         size AS (SELECT coalesce(sum(octet_length(json)), 0)::float8 AS bytes FROM page)
         SELECT bytes, (SELECT count(*)::integer FROM found) AS total,
           (SELECT coalesce(json_agg(page ORDER BY key), '[]') FROM page WHERE bytes <= $6) AS entries FROM size`,
        this.scene,
        scope,
        prefix,
        limit,
        offset,
        MAX_PAGE_BYTES
      )
      checkPageBytes(bytes)
      return page
    })
  }

  async put(entries: Entry[], { keepsOthers = false } = {}): Promise<void> {
    await this.write(entries, (stored) => {
      const given = new Set(keepsOthers ? entries.map(({ scope, key, json }) => `${scope}\0${key}\0${json}`) : [])
      const other = keepsOthers && stored.find(({ scope, key, json }) => !given.has(`${scope}\0${key}\0${json}`))
      if (other) throw conflict(other)
      return true
    })
  }

  swap(entry: Entry, expected: string | undefined): Promise<boolean> {
    return this.write([entry], ([stored]) => stored?.json === expected)
  }

  async delete(scope: Scope, key: string): Promise<void> {
    await this.remove('scope = $2 AND key = $3', scope, key)
  }

  clear(scope: Scope | 'players'): Promise<number> {
    return scope === 'players' ? this.remove('starts_with(scope, $2)', 'player:') : this.remove('scope = $2', scope)
  }

  async close(): Promise<void> {
    await this.turn
  }

  private stored(query: Query, places: Omit<Entry, 'json'>[]): Promise<Entry[]> {
    return query<Entry>(
      `SELECT scope, key, json FROM diorama.entries
       WHERE scene = $1 AND (scope, key) IN (SELECT * FROM unnest($2::text[], $3::text[]))`,
      this.scene,
      places.map(({ scope }) => scope),
      places.map(({ key }) => key)
    )
  }

  private write(entries: Entry[], allows: (stored: Entry[]) => boolean): Promise<boolean> {
    return this.change(async (query, usedBytes) => {
      const stored = await this.stored(query, entries)
      if (!allows(stored)) return false
      const bytes = usedBytes + totalSizeOf(entries) - totalSizeOf(stored)
      checkQuota(usedBytes, bytes, this.options.quotaBytes)
      await query(
        `WITH counted AS (UPDATE diorama.usage SET bytes = $2 WHERE scene = $1)
         INSERT INTO diorama.entries SELECT $1, * FROM unnest($3::text[], $4::text[], $5::text[])
         ON CONFLICT (scene, scope, key) DO UPDATE SET json = excluded.json`,
        this.scene,
        bytes,
        ...(['scope', 'key', 'json'] as const).map((column) => entries.map((entry) => entry[column]))
      )
      return true
    })
  }

  private remove(condition: string, ...parameters: string[]): Promise<number> {
    return this.change(async (query) => {
      const [{ count }] = await query<{ count: number }>(
        `WITH gone AS (DELETE FROM diorama.entries WHERE scene = $1 AND ${condition}
           RETURNING octet_length(scope) + octet_length(key) + octet_length(json) + ${ENTRY_OVERHEAD_BYTES} AS size)
         UPDATE diorama.usage SET bytes = bytes - (SELECT coalesce(sum(size), 0) FROM gone) WHERE scene = $1
         RETURNING (SELECT count(*)::integer FROM gone) AS count`,
        this.scene,
        ...parameters
      )
      return count
    })
  }

  /** It locks the scene's row of usage, so the writes of all its instances take turns. */
  private change<T>(work: (query: Query, usedBytes: number) => Promise<T>): Promise<T> {
    const { room } = this.options
    return this.inTurn(() =>
      this.database.transaction(async (query) => {
        if (room !== undefined) await checkFence(query, room)
        const [{ bytes }] = await query<{ bytes: string }>(
          'INSERT INTO diorama.usage VALUES ($1, 0) ON CONFLICT (scene) DO UPDATE SET bytes = usage.bytes RETURNING bytes',
          this.scene
        )
        return work(query, Number(bytes))
      })
    )
  }

  private inTurn<T>(call: () => Promise<T>): Promise<T> {
    const done = this.calls.run(this.scene, this.turn, call)
    this.turn = done.catch(() => {})
    return done
  }
}
