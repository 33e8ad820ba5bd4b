import {
  BATCH_BYTES,
  boundsOf,
  checkPageBytes,
  checkQuota,
  MAX_KEY_BYTES,
  MAX_PAGE_BYTES,
  conflict,
  type Entry,
  ENTRY_OVERHEAD_BYTES,
  type Page,
  PLAYER_SCOPE,
  quotaFor,
  type Range,
  type Scanned,
  type Scope,
  sizeOf,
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

/** A statement must end within the time that a query has, so `clear` deletes this many rows in each. */
const ROWS_PER_DELETE = 20_000
const SIZE = `octet_length(scope) + octet_length(key) + octet_length(json) + ${ENTRY_OVERHEAD_BYTES}`
const ADDRESS = `substr(scope, ${PLAYER_SCOPE.length + 1}) AS name`

const totalSizeOf = (entries: Entry[]): number => entries.reduce((sum, entry) => sum + sizeOf(entry), 0)

export const columnsOf = (entries: Entry[]): string[][] =>
  (['scope', 'key', 'json'] as const).map((column) => entries.map((entry) => entry[column]))

/** Locks the scene's row of usage, so that the writes of all its instances take turns. Resolves to the bytes in use. */
export async function lockUsage(query: Query, scene: string): Promise<number> {
  const [{ bytes }] = await query<{ bytes: string }>(
    'INSERT INTO diorama.usage VALUES ($1, 0) ON CONFLICT (scene) DO UPDATE SET bytes = usage.bytes RETURNING bytes',
    scene
  )
  return Number(bytes)
}

/** The query for a range's names and values, and its parameters after the scene, `$1`, and the limit, `$2`. */
function selectionOf(range: Range): [sql: string, ...parameters: string[]] {
  const from = 'FROM diorama.entries WHERE scene = $1'
  if (range.scope !== 'players') {
    // Every key with the prefix is at most the prefix and then the highest character, as often as a key has room for.
    const last = range.prefix + '\u{10ffff}'.repeat(MAX_KEY_BYTES / 4)
    const sql = `SELECT key AS name, json ${from} AND scope = $3 AND key > $4 AND key BETWEEN $5 AND $6 ORDER BY key`
    return [sql, range.scope, range.after, range.prefix, last]
  }
  const [first, last] = boundsOf('players')
  const players = `${from} AND scope > $3 AND scope < $4`
  return range.key === undefined
    ? [`SELECT ${ADDRESS}, NULL AS json ${players} GROUP BY scope ORDER BY scope`, first + range.after, last]
    : [`SELECT ${ADDRESS}, json ${players} AND key = $5 ORDER BY scope`, first + range.after, last, range.key]
}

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

  scan(range: Range): Promise<Scanned> {
    const [selection, ...parameters] = selectionOf(range)
    return this.inTurn(async () => {
      const rows = await this.database.query<{ name: string; json: string | null; selected: number }>(
        `SELECT name, json, selected FROM (
           SELECT *, count(*) OVER ()::integer AS selected,
             sum(octet_length(json)) OVER (ORDER BY name) - octet_length(json) AS bytes_before
           FROM (${selection} LIMIT $2) AS page) AS sized
         WHERE coalesce(bytes_before, 0) < ${BATCH_BYTES} ORDER BY name`,
        this.scene,
        range.limit,
        ...parameters
      )
      return {
        found: rows.map(({ name, json }) => ({ name, json: json ?? undefined })),
        mayHaveMore: rows.length === range.limit || rows.length < (rows[0]?.selected ?? 0)
      }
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
    await this.change((query) => this.remove(query, 'scene = $1 AND scope = $2 AND key = $3', scope, key))
  }

  clear(scope: Scope | 'players'): Promise<number> {
    const [first, last] = boundsOf(scope)
    // Each statement starts where the one before ended, since it would otherwise read through all that is deleted.
    const next = `ctid = ANY(ARRAY(SELECT ctid FROM diorama.entries
      WHERE scene = $1 AND (scope, key) > ($2, $3) AND scope <= $4 ORDER BY scope, key LIMIT ${ROWS_PER_DELETE}))`
    return this.change(async (query) => {
      for (let deleted = 0, after = [first, '']; ;) {
        const { count, highest } = await this.remove(query, next, ...after, last)
        deleted += count
        if (count < ROWS_PER_DELETE) return deleted
        after = highest
      }
    })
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
      checkQuota(usedBytes, bytes, quotaFor(entries, this.options.quotaBytes))
      await query(
        `WITH counted AS (UPDATE diorama.usage SET bytes = $2 WHERE scene = $1)
         INSERT INTO diorama.entries SELECT $1, * FROM unnest($3::text[], $4::text[], $5::text[])
         ON CONFLICT (scene, scope, key) DO UPDATE SET json = excluded.json`,
        this.scene,
        bytes,
        ...columnsOf(entries)
      )
      return true
    })
  }

  /** `highest` is the scope and the key of the last entry that went. */
  private async remove(
    query: Query,
    condition: string,
    ...parameters: string[]
  ): Promise<{ count: number; highest: string[] }> {
    const [removed] = await query<{ count: number; highest: string[] }>(
      `WITH gone AS (DELETE FROM diorama.entries WHERE ${condition} RETURNING scope, key, ${SIZE} AS size)
       UPDATE diorama.usage SET bytes = bytes - (SELECT coalesce(sum(size), 0) FROM gone) WHERE scene = $1
       RETURNING (SELECT count(*)::integer FROM gone) AS count, (SELECT max(ARRAY[scope, key]) FROM gone) AS highest`,
      this.scene,
      ...parameters
    )
    return removed
  }

  private change<T>(work: (query: Query, usedBytes: number) => Promise<T>): Promise<T> {
    const { room } = this.options
    return this.inTurn(() =>
      this.database.transaction(async (query) => {
        if (room !== undefined) await checkFence(query, room)
        return work(query, await lockUsage(query, this.scene))
      })
    )
  }

  private inTurn<T>(call: () => Promise<T>): Promise<T> {
    const done = this.calls.run(this.scene, this.turn, call)
    this.turn = done.catch(() => {})
    return done
  }
}
