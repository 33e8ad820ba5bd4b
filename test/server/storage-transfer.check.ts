import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { SqliteStore, writeExport } from '@diorama/server/storage'
import { freePort } from '../../scripts/cluster-services.js'
import { joinFromExplorer, sceneWithServerAt } from '../support/explorer-player.js'
import { CLI, createFolder, ROOT } from '../support/scenes.js'
import { admin, afterTest, createBot, servedScene, startServer, TOKEN, until } from '../support/servers.js'

const EXPORT = join(ROOT, 'test/released/export-1.jsonl')
const exported = readFileSync(EXPORT, 'utf8')

it('moves a storage through a running server, an export and a backup, and loses nothing', async () => {
  const [dir, folder] = [servedScene(), createFolder({})]
  const server = await startServer(dir)
  const target = ['--target', server.url]
  const post = (body, token = TOKEN) =>
    server.get('/import', {
      method: 'POST',
      body,
      headers: { authorization: `Bearer ${token}`, 'content-type': 'application/x-ndjson' }
    })
  expect((await server.get('/export')).status).toBe(401)
  expect((await post(exported, 'another-token-altogether')).status).toBe(401)
  expect(await (await post(exported.replace('"value":3', '"value":4'))).text()).toContain('damaged')
  expect(await admin('storage', 'import', EXPORT, ...target)).toMatchObject({ stdout: 'Imported 6.\n' })

  const [backup, copy] = ['arena.sqlite', 'copy.jsonl'].map((name) => join(folder, name))
  expect(await admin('storage', 'backup', backup, ...target)).toMatchObject({ code: 0 })
  expect((await admin('storage', 'export', copy, '--data', folder)).stderr).toContain('variables in the clear')
  expect(readFileSync(copy, 'utf8')).toBe(exported)
  for (const file of [backup, copy]) expect(statSync(file).mode & 0o777).toBe(0o600)
  expect((await admin('storage', 'backup', copy, '--dir', dir)).stderr).toContain('exists already')
  expect(readdirSync(folder).sort()).toEqual(['arena.sqlite', 'copy.jsonl'])
  expect((await admin('storage', 'export', '-', '--no-env', ...target)).stdout).not.toContain('ROWS')
  expect((await admin('storage', 'players', 'level', ...target)).stdout).toBe('{"address":"0xab","value":3}\n')
})

it('makes no storage from an export that is cut off', async () => {
  const dir = servedScene()
  writeFileSync(join(dir, 'cut.jsonl'), exported.slice(0, -20))
  expect((await admin('storage', 'import', join(dir, 'cut.jsonl'), '--dir', dir)).stderr).toContain('cut off')
  expect(readdirSync(join(dir, '.diorama'))).toEqual(['.gitignore'])
})

it('keeps all of an import or none when it is killed as it writes', async () => {
  const path = join(createFolder({}), 'arena.sqlite')
  const store = new SqliteStore(path)
  const entries = Array.from({ length: 20_000 }, (_, i) => ({
    scope: 'world',
    key: `k${i}`,
    json: `"${'x'.repeat(500)}"`
  }))
  const child = spawn(process.execPath, [CLI, 'storage', 'import', '-', '--data', path])
  const closed = once(child, 'close')
  afterTest(() => child.kill('SIGKILL'))
  child.stdin.end(await text(writeExport([entries])))
  // The log grows once the import's transaction has outgrown SQLite's cache.
  await until(() => child.exitCode !== null || (existsSync(`${path}-wal`) && statSync(`${path}-wal`).size > 100_000))
  child.kill('SIGKILL')
  await closed
  expect([0, entries.length]).toContain((await store.list('world', { prefix: '', limit: 0, offset: 0 })).total)
  expect(store.database.prepare('PRAGMA integrity_check').all()).toEqual([{ integrity_check: 'ok' }])
  await store.close()
})

it('kicks and bans players of both transports, also through its file, and remembers bans after a kill', async () => {
  const port = String(await freePort())
  const dir = await sceneWithServerAt(`ws://127.0.0.1:${port}`)
  const start = () => startServer(dir, ['--port', port, '--bundle', 'bin/index.js'])
  const server = await start()
  const privateKey = `0x${'7'.repeat(64)}`
  const connect = () => createBot(server.url, { privateKey }).connect()
  const [kicked, explorer] = [await connect(), await joinFromExplorer(dir)]
  const { address } = kicked
  await until(() => explorer.isReady())

  await admin('kick', address, '--reason', 'spam', '--target', server.url)
  expect(await until(() => kicked.closeReason)).toBe('you were kicked: spam')
  await admin('ban', explorer.address, '--reason', 'rude', '--target', server.url)
  await until(() => JSON.stringify(explorer.errors).includes('you are banned: rude'))
  const banned = await connect()
  await admin('ban', address.toUpperCase(), '--dir', dir)
  expect(await until(() => banned.closeReason)).toBe('you are banned')
  expect(server.lines.filter(({ event }) => event === 'joined')).toHaveLength(3)

  await server.kill('SIGKILL')
  await start()
  await expect(connect()).rejects.toThrow('you are banned')
  expect((await admin('bans', '--dir', dir)).stdout).toContain(`{"address":"${explorer.address}","reason":"rude"`)
  await admin('unban', address, '--target', server.url)
  expect((await connect()).isConnected).toBe(true)
})
