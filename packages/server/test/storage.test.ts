import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync, copyFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { MemoryStore, SqliteStore } from '@diorama/server/storage'
import Database from 'libsql'
import { keepsTheContract, withRoutes } from './store-contract.js'

const folder = mkdtempSync(join(tmpdir(), 'diorama storage '))
afterAll(() => rmSync(folder, { recursive: true, force: true }))
let files = 0
const newPath = () => join(folder, `${files++}.sqlite`)

const open = (path) => withRoutes(new SqliteStore(path))

keepsTheContract((options) => new SqliteStore(':memory:', options))

describe('in memory, without SQLite', () => {
  keepsTheContract((options) => new MemoryStore(options))
})

it('fails a write that the database cannot make, answers the reads beside it, and recovers', async () => {
  const path = newPath()
  const { store, ask } = open(path)
  await ask('PUT', '/values/a', { value: 'old' })
  store.database.exec('PRAGMA max_page_count = 8')
  const big = { value: 'x'.repeat(100_000) }
  expect(await Promise.all([ask('PUT', '/values/a', big), ask('GET', '/values/a')])).toEqual([
    { status: 500, error: expect.stringContaining('full') },
    { status: 200, value: 'old' }
  ])
  store.database.exec('PRAGMA max_page_count = 1000')
  expect(await ask('PUT', '/values/a', big)).toMatchObject({ status: 200 })
})

describe('the file', () => {
  it.each([1, 2])('of format %d opens whole, and is counted as a new one would be', async (format) => {
    const path = newPath()
    copyFileSync(new URL(`storage-format-${format}.sqlite`, import.meta.url), path)
    const { store, ask } = open(path)
    expect((await ask('GET', '/values')).data).toEqual([
      { key: 'board', value: [{ name: 'Zoë', score: 7 }] },
      { key: 'text', value: '12' }
    ])
    expect(await ask('GET', '/players/0xAB/values/level')).toMatchObject({ value: 3 })
    expect(await ask('GET', '/env/ROWS')).toMatchObject({ value: '8' })
    const fresh = new SqliteStore(':memory:')
    await fresh.put(store.database.prepare('SELECT scope, key, json FROM entries').all())
    const usageOf = ({ database }) => database.prepare('SELECT bytes FROM usage').all()
    expect(usageOf(store)).toEqual(usageOf(fresh))
  })

  it('is for its owner alone, and whole without its log once closed', async () => {
    const [path, copy] = [newPath(), newPath()]
    const { store, ask } = open(path)
    void ask('PUT', '/values/a', { value: 1 })
    await store.close()
    copyFileSync(path, copy)
    expect(await open(copy).ask('GET', '/values/a')).toMatchObject({ value: 1 })
    expect(statSync(path).mode & 0o777).toBe(0o600)
  })

  it.each([
    [
      'from a later Diorama',
      'PRAGMA application_id = 1145655122; PRAGMA user_version = 99; CREATE TABLE t (x)',
      'has storage format 99'
    ],
    ["another program's", 'CREATE TABLE t (x)', "another program's database"],
    ['no database', undefined, 'restore it from a backup']
  ])('is left as it is if it is %s', (_, sql, message) => {
    const path = newPath()
    if (sql) new Database(path).exec(sql)
    else writeFileSync(path, 'not a database, '.repeat(100))
    const before = readFileSync(path)
    expect(() => new SqliteStore(path)).toThrow(message)
    expect(readFileSync(path)).toEqual(before)
  })
})
