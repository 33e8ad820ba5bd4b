/**
 * A store in one SQLite file, which several processes may have open.
 *
 * Calls that wait together share one transaction, and so one flush to the disk. Each write that may be refused has a
 * savepoint of its own, so a refusal undoes no other.
 */
import type Database from 'libsql'
import { SqliteConnection, storageFailure } from './sqlite-connection.js'
import {
  BATCH_ENTRIES,
  boundsOf,
  checkPageBytes,
  checkQuota,
  conflict,
  type Entry,
  type Page,
  PLAYER_SCOPE,
  quotaFor,
  type Range,
  type Scanned,
  type Scope,
  StorageError,
  type Store
} from './store.js'

export interface SqliteOptions {
  quotaBytes?: number
  /** Opens a file that must exist, and leaves it in its format. */
  onlyReads?: boolean
  /** Decides how long calls gather. By default, until the present job ends. */
  defer?: (commit: () => void) => void
}

interface Call {
  /** A deletion is never refused. It gets no savepoint, which would keep each page that it changes in memory. */
  kind: 'read' | 'write' | 'deletion'
  run(): unknown
  resolve(result: unknown): void
  reject(error: unknown): void
}

const MAX_CALLS_PER_COMMIT = 1000

/** No UTF-8 has the byte ff, so this is every key with the prefix. */
const WITH_PREFIX = `scope = ? AND key >= ? AND key < ? || x'ff'`
/** It has one lower bound, since SQLite would search by one of two and read its way to the other. */
const KEYS_AFTER = `SELECT key AS name, json FROM entries
  WHERE scope = ?1 AND key >= max(?2, ?3) AND key <> ?2 AND key < ?3 || x'ff' ORDER BY key`
const ADDRESS = `substr(scope, ${PLAYER_SCOPE.length + 1}) AS name`
const PLAYERS_AFTER = `SELECT ${ADDRESS} FROM entries WHERE scope > ? AND scope < ? GROUP BY scope ORDER BY scope LIMIT ?`
const PLAYERS_WITH_KEY_AFTER = `SELECT ${ADDRESS}, json FROM entries WHERE scope > ? AND scope < ? AND key = ? ORDER BY scope`

type Found = Scanned['found'][number]

export class SqliteStore implements Store {
  private readonly connection: SqliteConnection
  private readonly database: Database.Database
  private readonly waiting: Call[] = []
  private isClosed = false

  constructor(
    path: string,
    private readonly options: SqliteOptions = {}
  ) {
    this.connection = new SqliteConnection(path, options.onlyReads)
    this.database = this.connection.database
  }

  get(scope: Scope, key: string): Promise<string | undefined> {
    return this.enqueue('read', () => this.read(scope, key))
  }

  list(scope: Scope, { prefix, limit, offset }: Page): Promise<{ entries: Entry[]; total: number }> {
    const { connection } = this
    const range = [scope, prefix, prefix]
    const page = `FROM entries WHERE ${WITH_PREFIX} ORDER BY key LIMIT ? OFFSET ?`
    const size = `SELECT total(size) FROM (SELECT octet_length(json) AS size ${page})`
    return this.enqueue('read', () => {
      checkPageBytes(connection.number(size, ...range, limit, offset))
      return {
        entries: connection.rows<Entry>(`SELECT scope, key, json ${page}`, ...range, limit, offset),
        total: connection.number(`SELECT count(*) FROM entries WHERE ${WITH_PREFIX}`, ...range)
      }
    })
  }

  async scan(range: Range): Promise<Scanned> {
    const { connection } = this
    const { after, limit } = range
    const { rows, isFull } = await this.enqueue('read', () => {
      if (range.scope !== 'players') return connection.batch<Found>(KEYS_AFTER, limit, range.scope, after, range.prefix)
      const [first, last] = boundsOf('players')
      if (range.key !== undefined)
        return connection.batch<Found>(PLAYERS_WITH_KEY_AFTER, limit, first + after, last, range.key)
      const players = connection.rows<Found>(PLAYERS_AFTER, first + after, last, limit)
      return { rows: players, isFull: players.length === limit }
    })
    return { found: rows, mayHaveMore: isFull }
  }

  put(entries: Entry[], { keepsOthers = false } = {}): Promise<void> {
    return this.enqueue('write', () => {
      const other = keepsOthers && entries.find(({ scope, key, json }) => (this.read(scope, key) ?? json) !== json)
      if (other) throw conflict(other)
      this.write(entries)
    })
  }

  swap(entry: Entry, expected: string | undefined): Promise<boolean> {
    return this.enqueue('write', () => {
      if (this.read(entry.scope, entry.key) !== expected) return false
      this.write([entry])
      return true
    })
  }

  delete(scope: Scope, key: string): Promise<void> {
    const sql = 'DELETE FROM entries WHERE scope = ? AND key = ?'
    return this.enqueue('deletion', () => void this.connection.change(sql, scope, key))
  }

  clear(scope: Scope | 'players'): Promise<number> {
    // One statement keeps all that it deletes in memory until it ends.
    const sql = `DELETE FROM entries WHERE rowid IN
      (SELECT rowid FROM entries WHERE scope BETWEEN ? AND ? LIMIT ${BATCH_ENTRIES})`
    return this.enqueue('deletion', () => {
      for (let count = 0; ;) {
        const deleted = this.connection.change(sql, ...boundsOf(scope))
        if (deleted === 0) return count
        count += deleted
      }
    })
  }

  async close(): Promise<void> {
    if (this.isClosed) return
    while (this.waiting.length > 0) this.commit()
    this.isClosed = true
    this.connection.close()
  }

  private enqueue<T>(kind: Call['kind'], run: () => T): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw new StorageError(503, 'The storage is closed.')
      if (this.waiting.push({ kind, run, resolve, reject }) === 1) this.commitSoon()
    })
  }

  private commitSoon(): void {
    const { defer = queueMicrotask } = this.options
    defer(() => this.commit())
  }

  private commit(): void {
    const { database } = this
    const calls = this.waiting.splice(0, MAX_CALLS_PER_COMMIT)
    if (this.waiting.length > 0) this.commitSoon()
    if (calls.length === 0) return
    const writes = calls.some(({ kind }) => kind !== 'read')
    try {
      database.exec(writes ? 'BEGIN IMMEDIATE' : 'BEGIN')
      const outcomes = calls.map((call) => this.attempt(call))
      database.exec('COMMIT')
      for (const settle of outcomes) settle()
    } catch (error) {
      this.connection.rollBack()
      const failure = storageFailure(error)
      // Reads need not fail because a write did.
      const reads = writes ? calls.filter(({ kind }) => kind === 'read') : []
      for (const call of calls) if (!reads.includes(call)) call.reject(failure)
      if (reads.length > 0 && this.waiting.unshift(...reads) === reads.length) this.commitSoon()
    }
  }

  private attempt({ kind, run, resolve, reject }: Call): () => void {
    if (kind === 'write') this.database.exec('SAVEPOINT call')
    try {
      const result = run()
      if (kind === 'write') this.database.exec('RELEASE call')
      return () => resolve(result)
    } catch (error) {
      if (!(error instanceof StorageError)) throw error
      if (kind === 'write') this.database.exec('ROLLBACK TO call; RELEASE call')
      return () => reject(error)
    }
  }

  private write(entries: Entry[]): void {
    const { connection } = this
    const before = connection.usedBytes()
    for (const { scope, key, json } of entries)
      connection.change(
        'INSERT INTO entries VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET json = excluded.json',
        scope,
        key,
        json
      )
    checkQuota(before, connection.usedBytes(), quotaFor(entries, this.options.quotaBytes))
  }

  private read(scope: Scope, key: string): string | undefined {
    return this.connection.rows<Entry>('SELECT json FROM entries WHERE scope = ? AND key = ?', scope, key)[0]?.json
  }
}
