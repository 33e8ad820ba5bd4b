import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { readVariables } from '@diorama/build'
import { createStorageService, SqliteStore } from '@diorama/server/storage'
import { BRIEF, built, CLI, createFolder, execute } from '../support/scenes.js'
import { createBot, servedScene, startServer, TOKEN, until } from '../support/servers.js'

const run = (args, token = TOKEN) =>
  execute(process.execPath, [...BRIEF, CLI, ...args], { env: { ...process.env, DIORAMA_ADMIN_TOKEN: token } })

it.each(['its file', 'the admin routes'])("changes a running server's values and variables through %s", async (way) => {
  const dir = servedScene('', {}, { '.env': 'ROWS=file' })
  const server = await startServer(dir)
  const bot = await createBot(server.url).connect()
  const place = way === 'its file' ? ['--dir', dir] : ['--target', server.url]
  const cli = async (...args) => {
    const { code, stdout, stderr } = await run([...args, ...place])
    return code === 0 ? stdout.trimEnd() : `${code}: ${stderr.trimEnd()}`
  }

  await cli('deploy-env', 'ROWS', '--value', '8')
  expect(await bot.run("EnvVar.get('ROWS')")).toBe('8')
  expect(await cli('storage', 'env', 'list')).toBe('{"key":"ROWS"}')
  expect(await cli('deploy-env', 'ROWS=9', '--value', '9')).toMatch(/^2: .*no "="/)
  expect(await cli('deploy-env', 'ROWS', '--delete')).toBe('Deleted "ROWS".')
  expect(await cli('deploy-env', 'ROWS', '--delete')).toBe('There was no "ROWS" to delete.')
  expect(await bot.run("EnvVar.get('ROWS')")).toBe('file')

  await cli('storage', 'scene', 'set', '..', '--value', '007')
  await cli('storage', 'player', 'set', 'bag', '-v', '["key"]', '--json', '-a', '0xAB')
  expect(await bot.run("Promise.all([Storage.get('..'), Storage.player.get('0xab', 'bag')])")).toEqual(['007', ['key']])
  await bot.run("Storage.set('100%s', { a: 1 })")
  expect(await cli('storage', 'scene', 'get', '100%s')).toBe('{"a":1}')
  expect(await cli('storage', 'scene', 'list')).toBe('{"key":"..","value":"007"}\n{"key":"100%s","value":{"a":1}}')
  expect(await cli('storage', 'scene', 'clear')).toMatch(/^2: .*--confirm/)
  expect(await cli('storage', 'player', 'clear', '--confirm')).toBe('Deleted 1.')
  expect(await cli('storage', 'player', 'get', 'bag', '-a', '0xab')).toBe('1: There is no such key.')
  expect(readFileSync(join(dir, '.diorama/.gitignore'), 'utf8')).toBe('*\n')
})

it('keeps the storage from anyone without the admin token', async () => {
  const dir = servedScene("Storage.set('secret', 1)")
  const [guarded, closed] = [await startServer(dir), await startServer(dir, [], { DIORAMA_ADMIN_TOKEN: '' })]
  for (const path of ['/values/secret', '/values', '/env/A', '/players/0xa/values']) {
    expect((await guarded.get(path)).status).toBe(401)
    expect((await closed.get(path, { headers: { authorization: 'Bearer ' } })).status).toBe(403)
  }
  expect(await run(['storage', 'scene', 'get', 'secret', '-t', guarded.url], 'another-token-altogether')).toMatchObject(
    { code: 1, stderr: expect.stringContaining('The admin token is wrong') }
  )
})

it("imports the official SDK's storage, which `serve` points out", async () => {
  const official = { env: { MODE: 'hard' }, world: { board: '[1,2]' }, players: { '0xAB': { level: 3 } } }
  const dir = servedScene('', {}, { 'node_modules/@dcl/sdk-commands/.runtime-data/server-storage.json': official })
  const server = await startServer(dir)
  await server.logged(({ level, msg }) => level === 'warn' && msg.includes('diorama storage import'))
  expect(await run(['storage', 'import', '--dir', dir])).toMatchObject({ code: 0, stdout: 'Imported 3.\n' })
  const bot = await createBot(server.url).connect()
  expect(
    await bot.run("Promise.all([EnvVar.get('MODE'), Storage.get('board'), Storage.player.get('0xab', 'level')])")
  ).toEqual(['hard', '[1,2]', 3])
})

it.each([
  ['UTF-8 with a mark', Buffer.from('\ufeffA=é\r\n# note\r\nexport B="two\r\nlines"\r\n')],
  ['UTF-16', Buffer.from('\ufeffA = é # note\n\nB="two\\nlines"', 'utf16le')]
])('reads a .env in %s', (_, bytes) => {
  expect(readVariables(createFolder({ '.env': bytes }))).toEqual({ A: 'é', B: 'two\nlines' })
})

it('loses no acknowledged value to 8 kills during writes', async () => {
  const dir = await built(
    servedScene(`
    const run = Date.now()
    for (let writer = 0; writer < 8; writer++) void (async () => {
      for (let i = 0; ; i++) {
        const key = [run, writer, i].join('-')
        if (await Storage.set(key, key.repeat(1 + (i % 5) * 50))) console.log(key)
      }
    })()`)
  )
  const acknowledged = []
  for (let kills = 0; kills < 8; kills++) {
    const server = await startServer(dir, ['--bundle', 'bin/index.js'])
    const keys = () => server.lines.filter(({ event }) => event === 'console').map(({ msg }) => msg)
    await until(() => keys().length >= 16)
    await setTimeout((kills * 7) % 40)
    await server.kill('SIGKILL')
    acknowledged.push(...keys())
  }
  const store = new SqliteStore(join(dir, '.diorama/storage.sqlite'))
  const service = createStorageService(store)
  for (const key of acknowledged) {
    const { body } = await service({ method: 'GET', path: `/values/${key}`, isAdmin: true })
    expect(JSON.parse(body)).toEqual({ value: key.repeat(1 + (key.split('-')[2] % 5) * 50) })
  }
  expect(store.database.prepare('PRAGMA integrity_check').all()).toEqual([{ integrity_check: 'ok' }])
  await store.close()
}, 180_000)
