/** Reads and writes all of a scene's values, each time in one transaction that may last for minutes. */
import { randomUUID } from 'node:crypto'
import { PassThrough } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import {
  BATCH_BYTES,
  BATCH_ENTRIES,
  type Batches,
  type BulkStore,
  checkQuota,
  conflict,
  type Entry,
  ENTRY_OVERHEAD_BYTES,
  type EntryName,
  givenTwice
} from '@diorama/server/storage'
import type { Database } from './database.js'
import type { Query } from './query.js'
import { columnsOf, lockUsage } from './store.js'

/** A transfer waits for the other end between its queries. The routes cut off one that stands still. */
const ALLOW_PAUSES = "SET LOCAL idle_in_transaction_session_timeout = '5min'"
/** Fewer rows than this do not make the planner's figures wrong enough to matter. */
const ENTRIES_WORTH_ANALYSING = 10_000
/** A fetch has at least this many rows, so that one large value does not cost a round trip for every small one. */
const FEWEST_ROWS = 32

/** Each staged entry with the value that it would replace. A subquery uses the index, whatever the planner believes. */
const STAGED_AND_STORED = `SELECT scope, key, json,
    (SELECT json FROM diorama.entries WHERE scene = $1 AND scope = staged.scope AND key = staged.key) AS stored
  FROM diorama.entries AS staged WHERE scene = $2 OFFSET 0`

export class PostgresBulkStore implements BulkStore {
  constructor(
    private readonly database: Database,
    private readonly scene: string,
    private readonly quotaBytes?: number
  ) {}

  async *snapshot(): AsyncGenerator<Entry[]> {
    const batches = new PassThrough({ objectMode: true, highWaterMark: 1 })
    const ended = this.database
      .transaction((query) => pipeline(this.readAll(query), batches))
      .catch((error: Error) => batches.destroy(error))
    try {
      yield* batches
    } finally {
      await ended
    }
  }

  /**
   * The entries wait in their own table under a name that no scene can have, which needs no further right on the
   * database. Nobody else ever sees them there, since they are gone before the transaction ends.
   */
  async load(batches: Batches, { keepsOthers }: { keepsOthers: boolean }): Promise<number> {
    const staging = `staged ${randomUUID()}`
    const count = await this.database.transaction(async (query) => {
      await query(ALLOW_PAUSES)
      // A key that comes with two values is marked by an empty one.
      for await (const batch of batches)
        await query(
          `INSERT INTO diorama.entries
           SELECT $1, scope, key, CASE WHEN min(json) = max(json) THEN min(json) ELSE '' END
           FROM unnest($2::text[], $3::text[], $4::text[]) AS given (scope, key, json) GROUP BY scope, key
           ON CONFLICT (scene, scope, key) DO UPDATE SET json = '' WHERE entries.json <> excluded.json`,
          staging,
          ...columnsOf(batch)
        )
      return this.merge(query, staging, keepsOthers)
    })
    // With old figures the planner may sort the whole scene for each page of a list. They also mend themselves in time.
    if (count >= ENTRIES_WORTH_ANALYSING) await this.database.query('ANALYZE diorama.entries').catch(() => {})
    return count
  }

  private async *readAll(query: Query): AsyncGenerator<Entry[]> {
    await query(`SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY; ${ALLOW_PAUSES}`)
    const [{ largest }] = await query<{ largest: number }>(
      'SELECT coalesce(max(octet_length(json)), 1) AS largest FROM diorama.entries WHERE scene = $1',
      this.scene
    )
    const rows = Math.min(BATCH_ENTRIES, Math.max(FEWEST_ROWS, Math.floor(BATCH_BYTES / largest)))
    await query(
      'DECLARE everything NO SCROLL CURSOR FOR SELECT scope, key, json FROM diorama.entries WHERE scene = $1 ORDER BY scope, key',
      this.scene
    )
    for (let batch; (batch = await query<Entry>(`FETCH ${rows} FROM everything`)).length > 0;) yield batch
  }

  private async merge(query: Query, staging: string, keepsOthers: boolean): Promise<number> {
    const { scene } = this
    const marked = "SELECT scope, key FROM diorama.entries WHERE scene = $1 AND json = '' LIMIT 1"
    const [twice] = await query<EntryName>(marked, staging)
    if (twice) throw givenTwice(twice)

    const usedBytes = await lockUsage(query, scene)
    const [{ count, growth, other }] = await query<{ count: number; growth: number; other: string[] | null }>(
      `SELECT count(*)::integer AS count, min(ARRAY[scope, key]) FILTER (WHERE stored <> json) AS other,
         coalesce(sum(octet_length(json) + coalesce(
           -octet_length(stored), octet_length(scope) + octet_length(key) + ${ENTRY_OVERHEAD_BYTES})), 0)::float8 AS growth
       FROM (${STAGED_AND_STORED}) AS compared`,
      scene,
      staging
    )
    if (keepsOthers && other) throw conflict({ scope: other[0], key: other[1] } as EntryName)
    checkQuota(usedBytes, usedBytes + growth, this.quotaBytes)
    await query(
      `WITH counted AS (UPDATE diorama.usage SET bytes = $3 WHERE scene = $1),
         staged AS (DELETE FROM diorama.entries WHERE scene = $2 RETURNING scope, key, json)
       INSERT INTO diorama.entries SELECT $1, * FROM staged
       ON CONFLICT (scene, scope, key) DO UPDATE SET json = excluded.json WHERE entries.json <> excluded.json`,
      scene,
      staging,
      usedBytes + growth
    )
    return count
  }
}
