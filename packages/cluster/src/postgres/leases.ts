/**
 * The fence. Each instance of a scene has one row, which names the room that may write.
 *
 * Colyseus decides that a node is gone, and where a room opens. It can be wrong about the first, and do the second twice,
 * so a room starts only once it has the row. It keeps the row, even past its time, until another room takes it.
 */
import { StorageError } from '@diorama/server/storage'
import type { Database } from './database.js'
import type { Query } from './query.js'

const LEASE = "clock_timestamp() + interval '3 seconds'"

export class Leases {
  constructor(private readonly database: Database) {}

  /** False while another room's lease lasts. */
  async claim(scene: string, instance: number, room: string): Promise<boolean> {
    const rows = await this.database.query(
      `INSERT INTO diorama.leases VALUES ($1, $2, $3, ${LEASE})
       ON CONFLICT (scene, instance) DO UPDATE SET room = excluded.room, expires = excluded.expires
       WHERE leases.expires < clock_timestamp() RETURNING room`,
      scene,
      instance,
      room
    )
    return rows.length > 0
  }

  /** Resolves to those that still have their lease. */
  async renew(rooms: string[]): Promise<Set<string>> {
    const rows = await this.database.query<{ room: string }>(
      `UPDATE diorama.leases SET expires = ${LEASE} WHERE room = ANY($1) RETURNING room`,
      rooms
    )
    return new Set(rows.map(({ room }) => room))
  }

  async release(room: string): Promise<void> {
    await this.database.query('DELETE FROM diorama.leases WHERE room = $1', room)
  }
}

/** In a write's transaction. The lock holds off a successor's claim until that ends, and lets renewals pass. */
export async function checkFence(query: Query, room: string): Promise<void> {
  const rows = await query('SELECT FROM diorama.leases WHERE room = $1 FOR KEY SHARE', room)
  if (rows.length === 0) throw new StorageError(409, 'This room has been replaced by another, and may write no more.')
}
