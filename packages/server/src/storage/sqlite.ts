/**
 * A store in one SQLite file, which several processes may have open.
 *
 * Calls that wait together share one transaction, and so one flush to the disk. Each has a savepoint of its own, so a
 * refusal undoes no other.
 */
import { closeSync, existsSync, mkdirSync, openSync } from 'node:fs'
import { dirname } from 'node:path'
import type Database from 'libsql'
import { loadSqlite } from './sqlite-library.js'
import {
  checkPageBytes,
  checkQuota,
  conflict,
  type Entry,
  ENTRY_OVERHEAD_BYTES,
  type Page,
  type Scope,
  StorageError,
  type Store
} from './store.js'

export interface SqliteOptions {
  quotaBytes?: number
  /** Decides how long calls gather. By default, until the present job ends. */
  defer?: (commit: () => void) => void
}

interface Call {
  writes: boolean
  run(): unknown
  resolve(result: unknown): void
  reject(error: unknown): void
}

export const IN_MEMORY = ':memory:'

/** "DIOR". */
const APPLICATION_ID = 0x44494f52
const BUSY_TIMEOUT_MS = 5000
const MAX_CALLS_PER_COMMIT = 1000

const sizeInFormat1 = (row: string): string =>
  `octet_length(${row}.key) + octet_length(${row}.json) + ${ENTRY_OVERHEAD_BYTES}`
const sizeInFormat2 = (row: string): string => `octet_length(${row}.scope) + ${sizeInFormat1(row)}`

const usageTriggers = (sizeOf: (row: string) => string): string =>
  `CREATE TRIGGER added AFTER INSERT ON entries BEGIN UPDATE usage SET bytes = bytes + ${sizeOf('new')}; END;
   CREATE TRIGGER removed AFTER DELETE ON entries BEGIN UPDATE usage SET bytes = bytes - (${sizeOf('old')}); END;
   CREATE TRIGGER changed AFTER UPDATE ON entries
     BEGIN UPDATE usage SET bytes = bytes + ${sizeOf('new')} - (${sizeOf('old')}); END;`

/** The format's version is the number of these that a file has been through. Add to the list; change none. */
const MIGRATIONS = [
  `CREATE TABLE entries (scope TEXT NOT NULL, key TEXT NOT NULL, json TEXT NOT NULL, PRIMARY KEY (scope, key)) STRICT;
   CREATE TABLE usage (bytes INTEGER NOT NULL) STRICT;
   INSERT INTO usage VALUES (0);
   ${usageTriggers(sizeInFormat1)}`,
  // A player's address counts against the quota.
  `DROP TRIGGER added; DROP TRIGGER removed; DROP TRIGGER changed;
   UPDATE usage SET bytes = (SELECT coalesce(sum(${sizeInFormat2('entries')}), 0) FROM entries);
   ${usageTriggers(sizeInFormat2)}`
]

/** No UTF-8 has the byte ff, so this is every key with the prefix. */
const WITH_PREFIX = `scope = ? AND key >= ? AND key < ? || x'ff'`

export class SqliteStore implements Store {
  private readonly database: Database.Database
  private readonly statements = new Map<string, Database.Statement>()
  private readonly waiting: Call[] = []
  private isClosed = false

  constructor(
    private readonly path: string,
    private readonly options: SqliteOptions = {}
  ) {
    const Sqlite = loadSqlite(path)
    try {
      if (path !== IN_MEMORY) {
        mkdirSync(dirname(path), { recursive: true })
        // It holds the server's secrets, and SQLite gives its other files the same mode. One that exists is not opened
        // here, since closing it would drop the locks of another store in this process.
        if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600))
      }
      this.database = new Sqlite(path)
      this.database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`)
      this.migrate()
      this.database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL')
    } catch (error) {
      if (error instanceof StorageError) throw error
      throw new StorageError(
        500,
        `Cannot open ${path}: ${(error as Error).message}. Check its permissions, restore it from a backup, or choose another folder with --data.`
      )
    }
  }

  get(scope: Scope, key: string): Promise<string | undefined> {
    return this.enqueue(false, () => this.read(scope, key))
  }

  list(scope: Scope, { prefix, limit, offset }: Page): Promise<{ entries: Entry[]; total: number }> {
    const range = [scope, prefix, prefix]
    const page = `FROM entries WHERE ${WITH_PREFIX} ORDER BY key LIMIT ? OFFSET ?`
    return this.enqueue(false, () => {
      checkPageBytes(
        this.number(`SELECT total(size) FROM (SELECT octet_length(json) AS size ${page})`, ...range, limit, offset)
      )
      return {
        entries: this.rows<Entry>(`SELECT scope, key, json ${page}`, ...range, limit, offset),
        total: this.number(`SELECT count(*) FROM entries WHERE ${WITH_PREFIX}`, ...range)
      }
    })
  }

  put(entries: Entry[], { keepsOthers = false } = {}): Promise<void> {
    return this.enqueue(true, () => {
      const other = keepsOthers && entries.find(({ scope, key, json }) => (this.read(scope, key) ?? json) !== json)
      if (other) throw conflict(other)
      this.write(entries)
    })
  }

  swap(entry: Entry, expected: string | undefined): Promise<boolean> {
    return this.enqueue(true, () => {
      if (this.read(entry.scope, entry.key) !== expected) return false
      this.write([entry])
      return true
    })
  }

  /** Every value, of every scope. */
  everything(): Promise<Entry[]> {
    return this.enqueue(false, () => this.rows<Entry>('SELECT scope, key, json FROM entries ORDER BY scope, key'))
  }

  delete(scope: Scope, key: string): Promise<void> {
    return this.enqueue(true, () => void this.change('DELETE FROM entries WHERE scope = ? AND key = ?', scope, key))
  }

  clear(scope: Scope | 'players'): Promise<number> {
    return this.enqueue(true, () =>
      scope === 'players'
        ? this.change(`DELETE FROM entries WHERE scope GLOB 'player:*'`)
        : this.change('DELETE FROM entries WHERE scope = ?', scope)
    )
  }

  async close(): Promise<void> {
    if (this.isClosed) return
    while (this.waiting.length > 0) this.commit()
    this.isClosed = true
    // Statements keep the connection until they are collected, so closing alone would leave the log unmerged.
    this.database.exec('PRAGMA wal_checkpoint(TRUNCATE)')
    this.statements.clear()
    this.database.close()
  }

  private migrate(): void {
    const { database, path } = this
    const version = (): number => this.number('PRAGMA user_version')
    const isEmpty = this.number('SELECT count(*) FROM sqlite_schema') === 0
    if (!isEmpty && this.number('PRAGMA application_id') !== APPLICATION_ID)
      throw new StorageError(
        500,
        `${path} is another program's database. Move it, or choose another folder with --data.`
      )
    if (version() > MIGRATIONS.length)
      throw new StorageError(
        500,
        `${path} has storage format ${version()}, and this Diorama knows only ${MIGRATIONS.length}. Upgrade Diorama.`
      )
    if (version() === MIGRATIONS.length) return
    database.exec('BEGIN IMMEDIATE')
    // Asked again, since another process may have been first.
    for (const migration of MIGRATIONS.slice(version())) database.exec(migration)
    database.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${MIGRATIONS.length}; COMMIT`)
  }

  private enqueue<T>(writes: boolean, run: () => T): Promise<T> {
    return new Promise((resolve, reject) => {
      if (this.isClosed) throw new StorageError(503, 'The storage is closed.')
      if (this.waiting.push({ writes, run, resolve, reject }) === 1) this.commitSoon()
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
    try {
      database.exec(calls.some(({ writes }) => writes) ? 'BEGIN IMMEDIATE' : 'BEGIN')
      const outcomes = calls.map((call) => this.attempt(call))
      database.exec('COMMIT')
      for (const settle of outcomes) settle()
    } catch (error) {
      if (database.inTransaction) database.exec('ROLLBACK')
      const failure = new StorageError(500, `The storage failed: ${(error as Error).message}.`)
      // Reads need not fail because a write did.
      const reads = calls.some(({ writes }) => writes) ? calls.filter(({ writes }) => !writes) : []
      for (const call of calls) if (!reads.includes(call)) call.reject(failure)
      if (reads.length > 0 && this.waiting.unshift(...reads) === reads.length) this.commitSoon()
    }
  }

  private attempt({ run, resolve, reject }: Call): () => void {
    this.database.exec('SAVEPOINT call')
    try {
      const result = run()
      this.database.exec('RELEASE call')
      return () => resolve(result)
    } catch (error) {
      if (!(error instanceof StorageError)) throw error
      this.database.exec('ROLLBACK TO call; RELEASE call')
      return () => reject(error)
    }
  }

  private write(entries: Entry[]): void {
    const before = this.number('SELECT bytes FROM usage')
    for (const { scope, key, json } of entries)
      this.change(
        'INSERT INTO entries VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET json = excluded.json',
        scope,
        key,
        json
      )
    checkQuota(before, this.number('SELECT bytes FROM usage'), this.options.quotaBytes)
  }

  private read(scope: Scope, key: string): string | undefined {
    return this.rows<Entry>('SELECT json FROM entries WHERE scope = ? AND key = ?', scope, key)[0]?.json
  }

  private statement(sql: string): Database.Statement {
    if (!this.statements.has(sql)) this.statements.set(sql, this.database.prepare(sql))
    return this.statements.get(sql)!
  }

  private rows<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.statement(sql).all(parameters) as Row[]
  }

  private number(sql: string, ...parameters: unknown[]): number {
    return Object.values(this.rows<Record<string, number>>(sql, ...parameters)[0])[0]
  }

  private change(sql: string, ...parameters: unknown[]): number {
    return this.statement(sql).run(parameters).changes
  }
}
