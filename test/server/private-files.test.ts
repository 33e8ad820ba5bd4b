import { createHash } from 'node:crypto'
import { copyFileSync, linkSync, readFileSync, renameSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { createSceneFiles, isWrittenByServer } from '@diorama/build'
import { SqliteStore } from '@diorama/server/storage'
import Database from 'libsql'
import { createFolder, execute, ROOT, writeFiles } from '../support/scenes.js'

const EXPORT = readFileSync(join(ROOT, 'test/released/export-1.jsonl'), 'utf8')
const ENTRY = { scope: 'env', key: 'KEY', json: '"secret"' }

it("lists no storage under any name, nor a server's other files, and says why", async () => {
  const dir = createFolder({
    '.env': 'KEY=secret',
    'whole pages.bin': new Uint8Array(4096),
    'level.json': { world: { width: 3 } },
    'old.json': { env: { KEY: 'secret' }, world: {}, players: {} },
    'values.txt': EXPORT,
    'from powershell.txt': Buffer.from(`\ufeff${EXPORT}`, 'utf16le'),
    'published/notes.txt': 'of an author',
    [`data/published/contents/${'a'.repeat(64)}`]: 'a source map',
    'data/published/hall.json': { format: 1, history: [] }
  })
  const path = join(dir, 'data/live.sqlite')
  const store = new SqliteStore(path)
  await store.put([ENTRY])
  await execute('cp', [path, join(dir, 'copy.png')])
  await execute('cp', [`${path}-wal`, join(dir, 'log.bin')])
  linkSync(path, join(dir, 'hard.glb'))
  symlinkSync(path, join(dir, 'soft.glb'))
  symlinkSync(join(dir, '.env'), join(dir, 'settings.txt'))
  new Database(join(dir, 'words.db')).exec('CREATE TABLE words (word)')

  const files = createSceneFiles(dir)
  expect(files.list()).toEqual(['level.json', 'published/notes.txt', 'whole pages.bin', 'words.db'])
  expect(files.whyLeftOut('copy.png')).toContain("a server's private data")
  expect(
    ['data/live.sqlite-wal', 'data/published/hall.json', 'level.json'].map((each) => isWrittenByServer(join(dir, each)))
  ).toEqual([true, true, false])

  // Another process may take the file for itself only if this one has lost its lock on it.
  const takeOver = "new (require('libsql'))(process.argv[1]).exec('PRAGMA locking_mode = EXCLUSIVE; BEGIN EXCLUSIVE')"
  expect((await execute(process.execPath, ['-e', takeOver, path], { cwd: ROOT })).stderr).toContain('locked')
  await store.close()
})

it('lists no storage that gzip has compressed, and lists other compressed files', () => {
  const noise = Array.from({ length: 500 }, (_, i) => createHash('sha256').update(String(i)).digest('hex')).join('')
  const dir = createFolder({
    'export.jsonl.gz': gzipSync(EXPORT),
    'long export.bin': gzipSync(EXPORT + noise),
    'cut export.gz': gzipSync(EXPORT + noise).subarray(0, 1024),
    'backup.sqlite.gz': gzipSync(readFileSync(join(ROOT, 'packages/server/test/storage-format-2.sqlite'))),
    'official.json.gz': gzipSync(JSON.stringify({ env: { KEY: noise }, world: {}, players: {} })),
    'level.json.gz': gzipSync(JSON.stringify({ world: { width: 3 } })),
    'not gzip.bin': new Uint8Array([0x1f, 0x8b, 1, 2, 3])
  })
  expect(createSceneFiles(dir).list()).toEqual(['level.json.gz', 'not gzip.bin'])
})

it('reads no listed file that has become a storage since', async () => {
  const dir = writeFiles(createFolder(), { 'a.bin': 'harmless' })
  const files = createSceneFiles(dir)
  expect(String(await files.read('a.bin'))).toBe('harmless')
  copyFileSync(join(ROOT, 'packages/server/test/storage-format-1.sqlite'), join(dir, '.next'))
  renameSync(join(dir, '.next'), join(dir, 'a.bin'))
  expect(await files.read('a.bin')).toBeUndefined()
})
