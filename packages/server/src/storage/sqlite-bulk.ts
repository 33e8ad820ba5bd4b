/** Reads and writes all of a SQLite storage, over connections that its `SqliteStore` does not use. */
import { IN_MEMORY, SqliteConnection, storageFailure, upgradeFrom } from './sqlite-connection.js'
import { loadSqlite } from './sqlite-library.js'
import type { SqliteOptions } from './sqlite.js'
import {
  BATCH_ENTRIES,
  type Batches,
  type BulkStore,
  checkQuota,
  conflict,
  type Entry,
  type EntryName,
  givenTwice
} from './store.js'

const ENTRIES_AFTER = 'SELECT scope, key, json FROM entries WHERE (scope, key) > (?, ?) ORDER BY scope, key'

/** Runs SQLite's part of a transfer, so that its errors are told apart from those of the other end. */
function explained<T>(work: () => T): T {
  try {
    return work()
  } catch (error) {
    throw storageFailure(error)
  }
}

/** Fills an empty table, and returns its number of rows. A key that comes with two values is marked by an empty one. */
async function fill(connection: SqliteConnection, table: string, batches: Batches): Promise<number> {
  const insert = `INSERT INTO ${table} SELECT value ->> 0, value ->> 1, value ->> 2 FROM json_each(?) WHERE true
    ON CONFLICT DO UPDATE SET json = '' WHERE json <> excluded.json`
  for await (const batch of batches)
    explained(() => connection.change(insert, JSON.stringify(batch.map(({ scope, key, json }) => [scope, key, json]))))
  return explained(() => {
    const [twice] = connection.rows<EntryName>(`SELECT scope, key FROM ${table} WHERE json = '' LIMIT 1`)
    if (twice) throw givenTwice(twice)
    return connection.number(`SELECT count(*) FROM ${table}`)
  })
}

export class SqliteBulkStore implements BulkStore {
  /** Connections are used again, since the library frees a closed one only when it is collected. */
  private readonly spare: SqliteConnection[] = []

  constructor(
    private readonly path: string,
    private readonly options: Pick<SqliteOptions, 'quotaBytes' | 'onlyReads'> = {}
  ) {}

  async *snapshot(): AsyncGenerator<Entry[]> {
    const connection = this.connect()
    try {
      connection.database.exec('BEGIN')
      for (let after = ['', '']; ;) {
        const { rows } = explained(() => connection.batch<Entry>(ENTRIES_AFTER, BATCH_ENTRIES, ...after))
        const last = rows.at(-1)
        if (!last) return
        after = [last.scope, last.key]
        yield rows
      }
    } finally {
      connection.rollBack()
      this.spare.push(connection)
    }
  }

  /** The entries wait in a temporary file, which the system removes however the process ends. */
  async load(batches: Batches, { keepsOthers }: { keepsOthers: boolean }): Promise<number> {
    const connection = this.connect()
    try {
      explained(() =>
        connection.database.exec(`PRAGMA temp_store = FILE;
          CREATE TEMP TABLE staged (scope TEXT, key TEXT, json TEXT, PRIMARY KEY (scope, key))`)
      )
      const count = await fill(connection, 'staged', batches)
      explained(() => this.merge(connection, keepsOthers))
      return count
    } finally {
      connection.rollBack()
      // A change of this setting drops the temporary table, with its file.
      connection.database.exec('PRAGMA temp_store = DEFAULT')
      this.spare.push(connection)
    }
  }

  close(): void {
    for (const connection of this.spare.splice(0)) connection.close()
  }

  private connect(): SqliteConnection {
    return this.spare.pop() ?? new SqliteConnection(this.path, this.options.onlyReads)
  }

  private merge(connection: SqliteConnection, keepsOthers: boolean): void {
    const { database } = connection
    database.exec('BEGIN IMMEDIATE')
    const differing = `SELECT scope, key FROM staged CROSS JOIN entries USING (scope, key)
      WHERE staged.json <> entries.json LIMIT 1`
    const [other] = keepsOthers ? connection.rows<EntryName>(differing) : []
    if (other) throw conflict(other)
    const before = connection.usedBytes()
    database.exec(`INSERT INTO entries SELECT * FROM staged WHERE true
      ON CONFLICT DO UPDATE SET json = excluded.json WHERE json <> excluded.json`)
    checkQuota(before, connection.usedBytes(), this.options.quotaBytes)
    database.exec('COMMIT')
  }
}

/**
 * Makes an empty file into a whole storage with these entries, and returns their number. The file has no journal, so
 * after a failure it is of no use. Nothing holds it open afterwards, which Windows needs to rename it.
 */
export async function writeSqliteFile(path: string, batches: Batches): Promise<number> {
  const empty = new (loadSqlite(path))(path)
  explained(() => empty.exec(`PRAGMA journal_mode = OFF; ${upgradeFrom(0)}`))
  empty.close()
  // A connection with statements stays open until it is collected, but it does let go of a file that it detaches.
  const connection = new SqliteConnection(IN_MEMORY)
  connection.change('ATTACH ? AS copy', path)
  try {
    connection.database.exec('PRAGMA copy.journal_mode = OFF; BEGIN')
    const count = await fill(connection, 'copy.entries', batches)
    explained(() => connection.database.exec('COMMIT'))
    return count
  } finally {
    connection.rollBack()
    connection.database.exec('DETACH copy')
    connection.close()
  }
}
