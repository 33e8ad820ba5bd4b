import { HttpError, StorageError } from '@diorama/server/storage'
import pg from 'pg'
import { migrate } from './migrations.js'
import type { Query } from './query.js'

/** The status of a failure that says nothing about the call, only that PostgreSQL is out of reach. */
export const UNREACHABLE = 503

const INSUFFICIENT_PRIVILEGE = '42501'
const CONNECT_MS = 3000
/** A node that is paused in a transaction must not keep its locks from its successor. */
const IDLE_IN_TRANSACTION_MS = 2000

export class Database {
  private readonly pool: pg.Pool

  constructor(url: string, { connections = 10, queryMs = 10_000 } = {}) {
    this.pool = new pg.Pool({
      connectionString: url,
      max: connections,
      connectionTimeoutMillis: CONNECT_MS,
      statement_timeout: queryMs,
      query_timeout: queryMs,
      idle_in_transaction_session_timeout: IDLE_IN_TRANSACTION_MS,
      application_name: 'diorama'
    })
    // A connection that fails is dropped, and the next call finds out why.
    this.pool.on('error', () => {}).on('connect', (client) => client.on('error', () => {}))
  }

  readonly query: Query = (text, ...parameters) => this.withConnection((query) => query(text, ...parameters))

  migrate(): Promise<void> {
    return this.transaction(migrate)
  }

  transaction<T>(work: (query: Query) => Promise<T>): Promise<T> {
    return this.withConnection(async (query) => {
      await query('BEGIN')
      try {
        const result = await work(query)
        await query('COMMIT')
        return result
      } catch (error) {
        if (error instanceof HttpError) await query('ROLLBACK')
        throw error
      }
    })
  }

  close(): Promise<void> {
    return this.pool.end()
  }

  /** Rejects only with an HttpError. */
  private async withConnection<T>(work: (query: Query) => Promise<T>): Promise<T> {
    let client: pg.PoolClient | undefined
    let isBroken = false
    try {
      const connected = (client = await this.pool.connect())
      return await work(async (text, ...parameters) => (await connected.query(text, parameters)).rows)
    } catch (error) {
      if (error instanceof HttpError) throw error
      isBroken = true
      const { message, code } = error as NodeJS.ErrnoException
      if (code === INSUFFICIENT_PRIVILEGE)
        throw new StorageError(
          500,
          `PostgreSQL refused: ${message}. Create the schema "diorama", and grant the role its use.`
        )
      throw new StorageError(UNREACHABLE, `PostgreSQL failed: ${message || code}.`)
    } finally {
      client?.release(isBroken)
    }
  }
}
