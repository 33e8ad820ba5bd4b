import type { VersionStore } from '@diorama/server/serve'
import { HttpError } from '@diorama/server/storage'
import pLimit from 'p-limit'
import type { Database } from './database.js'
import type { Query } from './query.js'

/** A download takes a connection for one piece at a time, and holds no more than that. */
const PIECE_BYTES = 128 * 1024
/** "SHLF". Publishing and pruning take turns under it, on all nodes. */
const LOCK = 0x53484c46

/**
 * When a version was published is noted in a row of `contents`, as JSON of this format. No download can name that row's
 * id, and nodes of earlier releases never look for it, so the schema stays as they know it.
 */
const NOTE_FORMAT = 1
const notePrefixOf = (name: string): string => `published:${name}:`

export class PostgresVersionStore implements VersionStore {
  private constructor(
    private readonly query: Query,
    private readonly transaction: Database['transaction']
  ) {}

  /** It uses no more than `connections` at once. Further calls wait for their turn here, where they cannot time out. */
  static on(database: Database, connections: number): PostgresVersionStore {
    const limit = pLimit(connections)
    return new PostgresVersionStore(
      (text, ...parameters) => limit(() => database.query(text, ...parameters)),
      (work) => limit(() => database.transaction(work))
    )
  }

  async missing(ids: string[]): Promise<string[]> {
    const rows = await this.query<{ id: string }>(
      'SELECT id FROM unnest($1::text[]) AS wanted (id) WHERE NOT EXISTS (SELECT FROM diorama.contents WHERE id = wanted.id)',
      ids
    )
    return rows.map(({ id }) => id)
  }

  /** In pieces, since decoding one large row would hold up the node's sockets. */
  async content(id: string): Promise<Uint8Array | undefined> {
    const size = await this.sizeOf(id)
    if (size === undefined) return
    const pieces: Uint8Array[] = []
    for await (const piece of this.read(id, 0, size, 8 * PIECE_BYTES)) pieces.push(piece)
    return Buffer.concat(pieces)
  }

  async sizeOf(id: string): Promise<number | undefined> {
    const [row] = await this.query<{ size: number }>(
      'SELECT octet_length(bytes) AS size FROM diorama.contents WHERE id = $1',
      id
    )
    return row?.size
  }

  async *read(id: string, start: number, end: number, pieceBytes = PIECE_BYTES): AsyncIterable<Uint8Array> {
    for (let at = start; at < end; at += pieceBytes) {
      const [row] = await this.query<{ piece: Buffer }>(
        'SELECT substring(bytes FROM $2 FOR $3) AS piece FROM diorama.contents WHERE id = $1',
        id,
        at + 1,
        Math.min(pieceBytes, end - at)
      )
      if (!row) throw new HttpError(404, `The published file ${id} was pruned while it was being read.`)
      yield row.piece
    }
  }

  async addContent(id: string, bytes: Uint8Array): Promise<void> {
    await this.query('INSERT INTO diorama.contents VALUES ($1, $2) ON CONFLICT DO NOTHING', id, bytes)
  }

  async removeContents(ids: string[]): Promise<void> {
    await this.query('DELETE FROM diorama.contents WHERE id = ANY($1)', ids)
  }

  async names(): Promise<string[]> {
    return (await this.query<{ scene: string }>('SELECT DISTINCT scene FROM diorama.versions')).map(
      ({ scene }) => scene
    )
  }

  async history(name: string): Promise<string[]> {
    const rows = await this.query<{ manifest: string }>(
      'SELECT manifest FROM diorama.versions WHERE scene = $1 ORDER BY turn DESC',
      name
    )
    return rows.map(({ manifest }) => manifest)
  }

  async publishedTimes(name: string): Promise<Map<string, string>> {
    const rows = await this.query<{ manifest: string; bytes: Buffer }>(
      'SELECT manifest, bytes FROM diorama.versions JOIN diorama.contents ON id = $2 || manifest WHERE scene = $1',
      name,
      notePrefixOf(name)
    )
    const notes = rows.map(({ manifest, bytes }) => ({ manifest, ...JSON.parse(String(bytes)) }))
    return new Map(
      notes.flatMap(({ manifest, format, publishedAt }) => (format === NOTE_FORMAT ? [[manifest, publishedAt]] : []))
    )
  }

  async makeCurrent(name: string, manifestId: string): Promise<void> {
    if (!(await this.history(name)).includes(manifestId)) {
      const note = JSON.stringify({ format: NOTE_FORMAT, publishedAt: new Date().toISOString() })
      await this.addContent(notePrefixOf(name) + manifestId, Buffer.from(note))
    }
    await this.query(
      'INSERT INTO diorama.versions VALUES ($1, $2) ON CONFLICT (scene, manifest) DO UPDATE SET turn = excluded.turn',
      name,
      manifestId
    )
  }

  async forget(name: string, manifestIds: string[]): Promise<void> {
    await this.query('DELETE FROM diorama.versions WHERE scene = $1 AND manifest = ANY($2)', name, manifestIds)
    await this.removeContents(manifestIds.map((id) => notePrefixOf(name) + id))
  }

  exclusively<T>(work: (versions: VersionStore) => Promise<T>): Promise<T> {
    return this.transaction(async (query) => {
      await query('SELECT pg_advisory_xact_lock($1)', LOCK)
      return work(new PostgresVersionStore(query, (inner) => inner(query)))
    })
  }
}
