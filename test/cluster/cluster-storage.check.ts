import { readFileSync } from 'node:fs'
import { setTimeout } from 'node:timers/promises'
import { Database, Leases, PostgresBulkStore, PostgresStore, SceneCalls } from '@diorama/cluster/postgres'
import { keepsTheBulkContract } from '../../packages/server/test/bulk-contract.js'
import { keepsTheContract } from '../../packages/server/test/store-contract.js'
import { startPostgres } from '../../scripts/cluster-services.js'

let postgres, database
beforeAll(async () => {
  postgres = await startPostgres()
  database = new Database(postgres.url)
  await Promise.all([database.migrate(), database.migrate()])
})
afterAll(async () => {
  await database.close()
  await postgres.remove()
})

let scenes = 0
keepsTheContract((options) => new PostgresStore(database, `scene-${scenes++}`, options))
keepsTheBulkContract(({ quotaBytes }) => ({
  store: new PostgresStore(database, `scene-${scenes}`, { quotaBytes }),
  bulk: new PostgresBulkStore(database, `scene-${scenes++}`, quotaBytes)
}))

it('keeps nothing of an import whose connection is lost', async () => {
  const rows = () => database.query('SELECT count(*) FROM diorama.entries')
  const before = await rows()
  async function* batches() {
    yield [{ scope: 'world', key: 'k', json: '1' }]
    await database.query(
      "SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE state = 'idle in transaction'"
    )
  }
  await expect(new PostgresBulkStore(database, 'lost').load(batches(), {})).rejects.toThrow('PostgreSQL failed')
  expect(await rows()).toEqual(before)
})

it('clears more values than one statement takes, and no others', async () => {
  await database.query(`INSERT INTO diorama.entries
    SELECT 'large', scope, i, '1' FROM generate_series(1, 11000) AS i, unnest('{player:a,player:b,world}'::text[]) AS scope`)
  const store = new PostgresStore(database, 'large')
  expect(await store.clear('players')).toBe(22_000)
  expect(await store.clear('world')).toBe(11_000)
})

it('gives a lease to one room at a time, and fences the writes of one that has lost it', async () => {
  const leases = new Leases(database)
  const claims = await Promise.all(['a', 'b', 'c'].map((room) => leases.claim('fenced', 1, room)))
  expect(claims.filter(Boolean)).toHaveLength(1)
  const first = 'abc'[claims.indexOf(true)]
  const write = (room) =>
    new PostgresStore(database, 'fenced', { room }).put([{ scope: 'world', key: 'k', json: `"${room}"` }])
  while (!(await leases.claim('fenced', 1, 'next'))) await write(first).then(() => setTimeout(200))
  await write('next')
  await expect(write(first)).rejects.toThrow('replaced by another')
  await expect(new PostgresStore(database, 'fenced', { room: first }).clear('world')).rejects.toThrow('replaced')
  expect([await leases.renew([first, 'next']), await new PostgresStore(database, 'fenced').get('world', 'k')]).toEqual([
    new Set(['next']),
    '"next"'
  ])
})

it("leaves connections for other scenes while one scene's rows are locked", async () => {
  const calls = new SceneCalls()
  const write = (scene) => new PostgresStore(database, scene, { calls }).put([{ scope: 'world', key: 'k', json: '1' }])
  await write('locked')
  let waiting
  await database.transaction(async (query) => {
    await query(
      "SET LOCAL idle_in_transaction_session_timeout = 0; SELECT FROM diorama.usage WHERE scene = 'locked' FOR UPDATE"
    )
    waiting = Array.from({ length: 20 }, () => write('locked'))
    await write('free')
  })
  expect(await Promise.all(waiting)).toHaveLength(20)
})

it.each([
  ['owns an empty schema', 'CREATE SCHEMA diorama AUTHORIZATION node', []],
  [
    'may only use the tables of schema 1',
    `${readFileSync(new URL('../released/schema-1.sql', import.meta.url))}
     GRANT USAGE ON SCHEMA diorama TO node;
     GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA diorama TO node`,
    [{ scope: 'player:0xab', key: 'level', json: '3' }]
  ]
])('works for a role that %s', async (_, setUp, stored) => {
  for (const sql of [
    'DROP DATABASE IF EXISTS modest',
    'DROP ROLE IF EXISTS node',
    'CREATE ROLE node LOGIN',
    'CREATE DATABASE modest'
  ])
    await database.query(sql)
  const url = postgres.url.replace(/postgres$/, 'modest')
  const [owner, node] = [new Database(url), new Database(url.replace('diorama@', 'node@'))]
  await expect(node.migrate()).rejects.toThrow('Create the schema "diorama"')
  await owner.query(setUp)
  await node.migrate()
  const store = new PostgresStore(node, 'hall')
  expect((await store.list('player:0xab', { prefix: '', limit: 9, offset: 0 })).entries).toEqual(stored)
  await store.put([{ scope: 'player:0xcd', key: 'k', json: '1' }])
  await store.clear('players')
  expect(await node.query('SELECT bytes FROM diorama.usage')).toEqual([{ bytes: '0' }])
  await Promise.all([owner.close(), node.close()])
})

it('refuses a schema from a later Diorama', async () => {
  expect(await database.query('SELECT version FROM diorama.migrations')).toEqual([{ version: 1 }, { version: 2 }])
  await database.query('INSERT INTO diorama.migrations VALUES (99)')
  await expect(database.migrate()).rejects.toThrow('has schema 99')
})
