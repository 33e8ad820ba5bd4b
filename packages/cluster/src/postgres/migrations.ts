import { ENTRY_OVERHEAD_BYTES, StorageError } from '@diorama/server/storage'
import type { Query } from './query.js'

/** The schema's version is the number of these that a database has been through. Add to the list; change none. */
const MIGRATIONS = [
  `CREATE TABLE diorama.entries (
     scene text, scope text COLLATE "C", key text COLLATE "C", json text NOT NULL, PRIMARY KEY (scene, scope, key));
   CREATE TABLE diorama.usage (scene text PRIMARY KEY, bytes bigint NOT NULL);
   CREATE TABLE diorama.leases (
     scene text, instance integer, room text NOT NULL UNIQUE, expires timestamptz NOT NULL, PRIMARY KEY (scene, instance));
   CREATE TABLE diorama.contents (id text PRIMARY KEY, bytes bytea NOT NULL);
   CREATE TABLE diorama.versions (
     scene text, manifest text REFERENCES diorama.contents, turn bigserial, PRIMARY KEY (scene, manifest));`,
  // A player's address counts against the quota. And new files are stored uncompressed, so that a part of one can be
  // read without all before it; that needs the table's owner, and only makes downloads quicker.
  `UPDATE diorama.usage SET bytes = (
     SELECT coalesce(sum(octet_length(scope) + octet_length(key) + octet_length(json) + ${ENTRY_OVERHEAD_BYTES}), 0)
     FROM diorama.entries WHERE scene = usage.scene);
   DO $$ BEGIN ALTER TABLE diorama.contents ALTER bytes SET STORAGE EXTERNAL;
   EXCEPTION WHEN insufficient_privilege THEN NULL; END $$;`
]

/** "DIOR". Nodes that start together take turns. */
const LOCK = 0x44494f52

/** The caller runs this in a transaction. */
export async function migrate(query: Query): Promise<void> {
  const [{ encoding }] = await query<{ encoding: string }>(
    "SELECT current_setting('server_encoding') AS encoding, pg_advisory_xact_lock($1)",
    LOCK
  )
  if (encoding !== 'UTF8')
    throw new StorageError(500, `The database's encoding is ${encoding}. Create one with ENCODING 'UTF8'.`)
  // Even with IF NOT EXISTS, these would need the right to create what is there already.
  const [{ hasSchema, hasTable }] = await query<{ hasSchema: boolean; hasTable: boolean }>(
    `SELECT to_regnamespace('diorama') IS NOT NULL AS "hasSchema", to_regclass('diorama.migrations') IS NOT NULL AS "hasTable"`
  )
  if (!hasSchema) await query('CREATE SCHEMA diorama')
  if (!hasTable) await query('CREATE TABLE diorama.migrations (version integer PRIMARY KEY)')
  const [{ version }] = await query<{ version: number }>(
    'SELECT coalesce(max(version), 0) AS version FROM diorama.migrations'
  )
  if (version > MIGRATIONS.length)
    throw new StorageError(
      500,
      `The database has schema ${version}, and this Diorama knows only ${MIGRATIONS.length}. Upgrade Diorama.`
    )
  for (let done = version; done < MIGRATIONS.length; done++) {
    await query(MIGRATIONS[done])
    await query('INSERT INTO diorama.migrations VALUES ($1)', done + 1)
  }
}
