import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { CLI, createFolder, diorama, runScene, writeFiles } from '../support/scenes.js'
import { admin, createBot, servedScene, servedSource, startCli, startServer, TOKEN, until } from '../support/servers.js'

async function startEmpty(data, port = '0') {
  const cli = startCli(['serve', '--data', data, '--port', port, '--offline'], {}, CLI, createFolder())
  const { url } = await cli.logged(({ event }) => event === 'listening')
  return {
    ...cli,
    url: `${url}/scenes/hall`,
    port: new URL(url).port,
    get: (path, init?) => fetch(url.replace('ws', 'http') + path, init)
  }
}

it('sends only new files to a single server, which keeps each version, and their storage, over a restart', async () => {
  const data = createFolder()
  const server = await startEmpty(data)
  const dir = servedScene("share('one')", {}, { 'Models/a.bin': '0123456789', '.env': 'A=secret' })
  const publish = (...flags) =>
    admin('publish', '--dir', dir, '--target', server.url, '--skip-type-check', '--skip-trial', ...flags)
  expect(await publish('--restore')).toMatchObject({ code: 1, stderr: expect.stringContaining('no earlier version') })
  expect(await publish()).toMatchObject({
    stdout: expect.stringContaining('Sent 5 of 5'),
    stderr: expect.stringContaining('.env is never')
  })
  const bot = await createBot(server.url).connect()
  expect(await bot.run("Storage.set('kept', 1).then(() => EnvVar.get('A'))")).toBe('')

  const { files, ...build } = await (await server.get('/scenes/hall/build')).json()
  expect([Object.keys(build), Object.keys(files).sort()]).toEqual([
    ['version', 'sceneJson'],
    ['Models/a.bin', 'bin/index.js', 'scene.json']
  ])
  expect(
    await (await server.get(`/content/contents/${files['Models/a.bin']}`, { headers: { range: 'bytes=-3' } })).text()
  ).toBe('789')
  expect(await (await server.get(`/content/contents/${files['bin/index.js']}`)).text()).not.toContain(
    'sourceMappingURL'
  )
  expect(await (await server.get('/scenes/hall')).text()).toContain('<canvas')

  writeFiles(dir, { 'src/index.ts': servedSource("share('two'); throw new Error('traced')") })
  expect((await publish()).stdout).toContain('Sent 2 of 5')
  expect(bot.texts()).toEqual(['one'])
  bot.close()
  await server.logged(({ msg }) => /traced\n.*src\/index.ts/.test(msg))
  await server.kill('SIGTERM')
  await startEmpty(data, server.port)
  await bot.connect()
  expect([bot.texts(), await bot.run("Storage.get('kept')")]).toEqual([['two'], 1])
  await publish('--restore', '--restart')
  await until(() => bot.texts().join() === 'one')
})

it("gives players a bundle without the server's code, which still shows what the server makes", async () => {
  const server = await startEmpty(createFolder())
  const dir = servedScene(
    '',
    {},
    {
      'src/index.ts': `
      import * as network from '@dcl/sdk/network'
      import { isServer, isServer as onServer } from '@dcl/sdk/network'
      import { serve } from './server'
      const IS_SERVER = isServer()
      export async function main() {
        if (IS_SERVER) console.log('SECRET of a constant')
        console.log(network.isServer() ? 'SECRET of a namespace' : 'public')
        if (!onServer()) return
        serve()
        await import('./later.js')
      }`,
      'src/server.ts': `
      import { engine, TextShape } from '@dcl/sdk/ecs'
      import { syncEntity } from '@dcl/sdk/network'
      export function serve() {
        const sign = engine.addEntity()
        TextShape.create(sign, { text: 'SECRET of an import'.slice(0, 1) })
        syncEntity(sign, [TextShape])
      }`,
      'src/later.js': "console.log('SECRET of a later import')"
    }
  )
  await admin('publish', '--dir', dir, '--target', server.url, '--skip-type-check')
  await server.logged(({ msg }) => msg === 'SECRET of a later import')
  const { files } = await (await server.get('/scenes/hall/build')).json()
  const code = await (await server.get(`/content/contents/${files['bin/index.js']}`)).text()
  expect([Object.keys(files), code.match(/SECRET[ \w]*/g)]).toEqual([['bin/index.js', 'scene.json'], null])
  writeFiles(dir, { 'players.js': code })
  const { lines, entities } = await runScene(dir, '--bundle', 'players.js', '--server', server.url, '--ticks', '60')
  expect([lines, Object.values(entities).flatMap((each) => each.TextShape?.text ?? [])]).toEqual([['public'], ['S']])
})

it('prunes old versions, but not one that a room runs, nor a file that another scene has', async () => {
  const data = createFolder()
  const server = await startEmpty(data)
  const dir = servedScene()
  const publish = async (text, ...flags) => {
    writeFiles(dir, { 'a.txt': text })
    return (await admin('publish', '--dir', dir, '--target', server.url, '--skip-type-check', '--skip-trial', ...flags))
      .stdout
  }
  await publish('one')
  await createBot(server.url).connect()
  await publish('two', '--name', 'other')
  await publish('two')
  await publish('three')
  const count = () => readdirSync(join(data, 'published/contents')).length
  const before = count()
  expect(await publish('four', '--keep', '1')).toContain('Deleted 2 old versions, and 2 files')
  expect(count()).toBe(before)
  await publish('', '--restore')
  const { files } = await (await server.get('/scenes/hall/build')).json()
  expect(await (await server.get(`/content/contents/${files['a.txt']}`)).text()).toBe('one')
})

it('refuses what is not for publishing', async () => {
  const dir = servedScene()
  const { url, get } = await startServer(dir)
  const send = async (method, path, body, token = TOKEN) =>
    (await get(path, { method, body, headers: { authorization: `Bearer ${token}` } })).status
  expect([
    await send('POST', '/scenes/new/publish', '{}', 'wrong'),
    await send('POST', '/scenes/new/restore', '', 'wrong'),
    await send('PUT', `/content/contents/${'0'.repeat(64)}`, 'x', 'wrong'),
    await send('PUT', `/content/contents/${'0'.repeat(64)}`, 'x'),
    await send('POST', '/scenes/new/publish', '{"format":1}'),
    await send('POST', '/scenes/..%2fup/publish', '{}'),
    await send('GET', '/content/contents/..%2f..%2fstorage.sqlite')
  ]).toEqual([401, 401, 401, 400, 400, 400, 404])
  expect((await admin('publish', '--dir', dir, '--target', url, '--skip-type-check')).stderr).toContain('from a folder')
})

it.each([
  [['--redis', 'redis://127.0.0.1:1'], 2, 'needs all of'],
  [
    ['--redis', 'localhost', '--postgres', 'postgres://127.0.0.1:1/a', '--public-address', 'a.test'],
    2,
    'redis://HOST:PORT'
  ],
  [
    ['--redis', 'redis://127.0.0.1:1', '--postgres', 'postgres://u:secret@127.0.0.1:1/a', '--public-address', 'a.test'],
    1,
    'PostgreSQL failed: connect ECONNREFUSED'
  ]
])('joins no cluster with %j', async (flags, code, message) => {
  const result = await diorama('serve', '--port', '0', ...flags)
  expect(result).toMatchObject({ code, stderr: expect.stringContaining(message) })
  expect(result.stderr).not.toContain('secret')
})
