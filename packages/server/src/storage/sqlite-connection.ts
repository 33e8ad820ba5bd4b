/** One connection to a storage's SQLite file, and that file's format. */
import { accessSync, closeSync, constants, existsSync, mkdirSync, openSync } from 'node:fs'
import { dirname } from 'node:path'
import { pathToFileURL } from 'node:url'
import type Database from 'libsql'
import { loadSqlite } from './sqlite-library.js'
import { BATCH_BYTES, ENTRY_OVERHEAD_BYTES, StorageError } from './store.js'

export const IN_MEMORY = ':memory:'

/** "DIOR". */
const APPLICATION_ID = 0x44494f52
const BUSY_TIMEOUT_MS = 5000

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

/** The statements that bring a file of this format up to date. */
export const upgradeFrom = (format: number): string =>
  `${MIGRATIONS.slice(format).join('\n')}
   PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${MIGRATIONS.length};`

/** SQLite reads a logged file through an index beside it. Where it cannot make one, it must be told that nobody writes. */
function addressForReading(path: string): string {
  try {
    for (const each of [path, dirname(path)]) accessSync(each, constants.W_OK)
    return path
  } catch {
    return `${pathToFileURL(path)}?${existsSync(`${path}-wal`) ? 'mode=ro' : 'immutable=1'}`
  }
}

export class SqliteConnection {
  readonly database: Database.Database
  private readonly statements = new Map<string, Database.Statement>()

  /** With `onlyReads`, the file must exist, and keeps its format: all formats so far have the same table of entries. */
  constructor(
    private readonly path: string,
    private readonly onlyReads = false
  ) {
    const Sqlite = loadSqlite(path)
    try {
      if (onlyReads) {
        accessSync(path, constants.R_OK)
      } else if (path !== IN_MEMORY) {
        mkdirSync(dirname(path), { recursive: true })
        // It holds the server's secrets, and SQLite gives its other files the same mode. One that exists is not opened
        // here, since closing it would drop the locks of another store in this process.
        if (!existsSync(path)) closeSync(openSync(path, 'a', 0o600))
      }
      this.database = new Sqlite(onlyReads ? addressForReading(path) : path)
      this.database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`)
      this.checkFormat()
      if (!onlyReads) this.prepareForWrites()
    } catch (error) {
      if (error instanceof StorageError) throw error
      throw new StorageError(
        500,
        `Cannot open ${path}: ${(error as Error).message}. Check its permissions, restore it from a backup, or choose another folder with --data.`
      )
    }
  }

  rows<Row>(sql: string, ...parameters: unknown[]): Row[] {
    return this.statement(sql).all(parameters) as Row[]
  }

  /**
   * The first rows of an ordered query that has a column `json`: up to `limit`, and fewer if they are large. `isFull` says
   * that there were as many as were asked for.
   */
  batch<Row>(sql: string, limit: number, ...parameters: unknown[]): { rows: Row[]; isFull: boolean } {
    const size = `SELECT total(size) FROM (SELECT octet_length(json) AS size FROM (${sql} LIMIT ?))`
    while (limit > 1 && this.number(size, ...parameters, limit) > BATCH_BYTES) limit = Math.ceil(limit / 4)
    const rows = this.rows<Row>(`${sql} LIMIT ?`, ...parameters, limit)
    return { rows, isFull: rows.length === limit }
  }

  number(sql: string, ...parameters: unknown[]): number {
    return Object.values(this.rows<Record<string, number>>(sql, ...parameters)[0])[0]
  }

  /** Returns the number of rows that changed. */
  change(sql: string, ...parameters: unknown[]): number {
    return this.statement(sql).run(parameters).changes
  }

  usedBytes(): number {
    return this.number('SELECT bytes FROM usage')
  }

  /** SQLite has rolled back by itself after some errors, such as a full disk. */
  rollBack(): void {
    if (this.database.inTransaction) this.database.exec('ROLLBACK')
  }

  close(): void {
    // Statements keep the connection until they are collected, so closing alone would leave the log unmerged.
    if (!this.onlyReads) this.database.exec('PRAGMA wal_checkpoint(TRUNCATE)')
    this.statements.clear()
    this.database.close()
  }

  private format(): number {
    return this.number('PRAGMA user_version')
  }

  private checkFormat(): void {
    const { path } = this
    const isEmpty = this.number('SELECT count(*) FROM sqlite_schema') === 0
    if (isEmpty && this.onlyReads) throw new Error('it is empty')
    if (!isEmpty && this.number('PRAGMA application_id') !== APPLICATION_ID)
      throw new StorageError(
        500,
        `${path} is another program's database. Move it, or choose another folder with --data.`
      )
    if (this.format() > MIGRATIONS.length)
      throw new StorageError(
        500,
        `${path} has storage format ${this.format()}, and this Diorama knows only ${MIGRATIONS.length}. Upgrade Diorama.`
      )
  }

  private prepareForWrites(): void {
    const { database } = this
    if (this.format() < MIGRATIONS.length) {
      database.exec('BEGIN IMMEDIATE')
      // The format is read again, since another process may have been first.
      database.exec(`${upgradeFrom(this.format())} COMMIT`)
    }
    database.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL')
  }

  private statement(sql: string): Database.Statement {
    if (!this.statements.has(sql)) this.statements.set(sql, this.database.prepare(sql))
    return this.statements.get(sql)!
  }
}

export const storageFailure = (error: unknown): StorageError =>
  error instanceof StorageError ? error : new StorageError(500, `The storage failed: ${(error as Error).message}.`)
