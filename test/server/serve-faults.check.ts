/** Real servers with a slow line, a locked file, a failing stdout, greedy readers and clients of an earlier release. */
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, openSync, readFileSync } from 'node:fs'
import { connect, createServer } from 'node:net'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { PROTOCOL } from '@diorama/crdt'
import { createSigner, logsHeaders } from '@diorama/server/keys'
import Database from 'libsql'
import { WebSocket } from 'ws'
import { freePort } from '../../scripts/cluster-services.js'
import { BRIEF, CLI, createFolder, execute, ROOT, runScene, writeFiles } from '../support/scenes.js'
import { afterTest, createBot, servedScene, startCli, startServer, TOKEN, until } from '../support/servers.js'

const KEY = '11'.repeat(32)
const READER = { logsPermissions: [createSigner(KEY).address] }
const times = (length, make) => Array.from({ length }, (_, i) => make(i))
const put = (server, path) =>
  server.get(path, { method: 'PUT', body: '{"value":1}', headers: { authorization: `Bearer ${TOKEN}` } })

/** A way to the server that passes on only so many bytes a second. `cut` drops its connections. */
async function startLine(server, bytesPerSecond = Infinity) {
  const sockets = []
  const line = createServer((player) => {
    const upstream = connect(server.port, '127.0.0.1')
    let dueAt = 0
    sockets.push(player, upstream)
    player.on('error', () => {}).pipe(upstream)
    upstream.on('error', () => {}).on('close', () => player.end())
    upstream.on('data', (bytes) => {
      player.write(bytes)
      upstream.pause()
      dueAt = Math.max(dueAt, Date.now() - 50) + (bytes.length * 1000) / bytesPerSecond
      setTimeout(() => upstream.resume(), dueAt - Date.now())
    })
  })
  await once(line.listen(0, '127.0.0.1'), 'listening')
  const cut = () => sockets.splice(0).forEach((socket) => socket.destroy())
  afterTest(() => (cut(), line.close()))
  return { url: server.url.replace(server.port, line.address().port), cut }
}

it('sends 16 MB once to a joiner at 2 Mbit/s while it changes, and answers others meanwhile', async () => {
  const server = await startServer(
    servedScene(`
      const entities = []
      const counters = [share('0'), share('0')]
      let tick = 0
      engine.addSystem(globalThis.change = () => {
        for (let i = 0; i < 40 && entities.length < 1600; i++) entities.push(share('x'.repeat(10000)))
        if (tick === 40) console.log('Built.')
        Note.getMutable(counters[++tick % 2]).text = String(tick)
        if (tick % 30 === 0) Note.getMutable(entities[(tick * 7) % entities.length]).text = String(tick).padEnd(10000)
      })`)
  )
  await server.logged(({ msg }) => msg === 'Built.')
  const quick = await createBot(server.url).connect()
  const slow = createBot((await startLine(server, 250_000)).url)
  const joining = slow.connect()
  await until(() => slow.bytesReceived > 1e6)
  expect([await quick.run('1 + 1'), slow.network.isStateSyncronized()]).toEqual([2, false])
  await joining
  await quick.run('engine.removeSystem(change)')
  await until(() => slow.texts().join() === quick.texts().join())
  expect(slow.texts()).toHaveLength(1602)
  expect(slow.bytesReceived).toBeLessThan(18e6)
  expect(server.lines.filter(({ event }) => event === 'joined')).toHaveLength(2)
}, 180_000)

describe('a client of version 0.1.0', () => {
  const unpack = (name) => gunzipSync(readFileSync(join(ROOT, 'test/released', `${name}.gz`)))

  it('joins as a bot, and gets one copy of a state that takes a while', async () => {
    const server = await startServer(
      servedScene(`for (let i = 0; i < 150; i++) share('x'.repeat(10000))
        const clock = share('')
        engine.addSystem(() => (Note.getMutable(clock).text = String(Date.now())))`)
    )
    const script = `
      const { Bot, Schemas } = require(process.argv[1])
      const bot = new Bot(process.argv[2])
      const Note = bot.engine.defineComponent('Note', { text: Schemas.String })
      bot.connect({ timeoutMs: 30000 }).then(() => setTimeout(() => {
        console.log(JSON.stringify([[...bot.engine.getEntitiesWith(Note)].length, bot.bytesReceived]))
        bot.close()
      }, 3000))`
    const parameters = [
      join(createFolder({ 'bot.cjs': unpack('bot.cjs') }), 'bot.cjs'),
      (await startLine(server, 300_000)).url
    ]
    const { stdout } = await execute(process.execPath, ['-e', script, ...parameters], {
      env: { NODE_PATH: join(ROOT, 'node_modules') }
    })
    const [entities, bytes] = JSON.parse(stdout)
    expect(entities).toBe(151)
    expect(bytes).toBeLessThan(1.8e6)
  })

  it('joins as a bundle, both a new server and one that runs that bundle', async () => {
    const dir = join(ROOT, 'examples/counter')
    const bundle = join(createFolder({ 'counter.js': unpack('counter.js') }), 'counter.js')
    for (const flags of [[], ['--bundle', bundle]]) {
      const server = await startServer(dir, ['--data', createFolder(), ...flags])
      const { entities, errors } = await runScene(dir, '--bundle', bundle, '--server', server.url, '--ticks', '90')
      expect([errors, Object.values(entities).flatMap((each) => each.TextShape?.text ?? [])]).toEqual([[], ['0']])
    }
  })
})

it("stores for one scene while another's file is locked", async () => {
  const [locked, free] = [servedScene(), servedScene()]
  const cli = startCli(['serve', locked, free, '--port', '0'])
  await until(() => cli.lines.filter(({ event }) => event === 'listening').length === 2)
  const [first, second] = cli.lines
    .filter(({ event }) => event === 'listening')
    .map(({ url, storage }) => ({
      storage,
      get: (path, init) => fetch(url.replace('ws', 'http') + path, init)
    }))
  const holder = new Database(first.storage)
  holder.exec('BEGIN IMMEDIATE')
  const waiting = put(first, '/values/a')
  for (const key of 'abc') expect((await put(second, `/values/${key}`)).status).toBe(200)
  holder.exec('ROLLBACK')
  expect((await waiting).status).toBe(200)
})

it.each([
  ...(existsSync('/dev/full') ? [['a full disk', () => openSync('/dev/full', 'w'), () => {}]] : []),
  ['a closed pipe', () => 'pipe', (stdout) => stdout.destroy()],
  ['a pipe that nobody reads', () => 'pipe', (stdout) => stdout.pause()]
])('goes on, and stops when told to, with %s as its stdout', async (_, open, spoil) => {
  const port = await freePort()
  const dir = servedScene("engine.addSystem(() => console.log('x'.repeat(8000)))")
  const child = spawn(process.execPath, [...BRIEF, CLI, 'serve', dir, '--port', String(port)], {
    stdio: ['ignore', open(), 'inherit']
  })
  afterTest(() => child.kill('SIGKILL'))
  spoil(child.stdout)
  const bot = await createBot(`ws://127.0.0.1:${port}`).connect()
  expect(await bot.run('new Promise((resolve) => setTimeout(() => resolve(7), 1500))')).toBe(7)
  child.kill('SIGTERM')
  expect(await once(child, 'exit')).toEqual([0, null])
})

it('has `logs` go on from its last line after a lost connection, and exit with 1 when it gives up', async () => {
  const server = await startServer(servedScene('', READER))
  const line = await startLine(server)
  const reader = startCli(['logs', '--target', line.url, '--retry-seconds', '3'], { DCL_PRIVATE_KEY: KEY })
  const bot = await createBot(server.url).connect()
  for (const word of ['one', 'two', 'three']) {
    await bot.run(`console.log('${word}')`)
    await reader.logged(({ msg }) => msg === word)
    line.cut()
  }
  expect(reader.lines.map(({ msg }) => msg).filter((text) => text.length < 6)).toEqual(['one', 'two', 'three'])
  await server.kill()
  expect(await reader.exited).toEqual({ code: 1, stderr: expect.stringContaining('Gave up after 3 seconds') })
})

it("bounds a log's readers, connections, requests sent ahead and a player's pings", async () => {
  const server = await startServer(servedScene('', READER))
  const url = new URL(`${server.url.replace('ws', 'http')}/logs`)
  const readers = []
  for (let i = 0; i < 17; i++) readers.push(await fetch(url, { headers: logsHeaders(createSigner(KEY), url) }))
  expect(readers.map(({ status }) => status)).toEqual([...times(16, () => 200), 503])

  const player = new WebSocket(server.url, PROTOCOL)
  await once(player, 'open')
  times(1001, () => player.ping())
  expect((await once(player, 'close'))[0]).toBe(1006)

  const sockets = []
  afterTest(() => sockets.forEach((socket) => socket.destroy()))
  const open = () => sockets[sockets.push(connect(server.port, '127.0.0.1').on('error', () => {})) - 1]
  async function answersTo(count) {
    const socket = open()
    let text = ''
    socket.on('data', (bytes) => (text += bytes)).write('GET /metrics HTTP/1.1\r\nhost: a\r\n\r\n'.repeat(count))
    await until(() => socket.destroyed || text.split('HTTP/1.1 200').length > count)
    return text.split('HTTP/1.1 200').length - 1
  }
  expect([await answersTo(17), await answersTo(18)]).toEqual([17, 0])
  for (let batch = 0; batch < 20; batch++) await Promise.all(times(100, () => once(open(), 'connect')))
  expect(await answersTo(1)).toBe(0)
})

it.each(['published-1', 'published-2'])('runs what was published as %s', async (name) => {
  const data = createFolder()
  const files = JSON.parse(gunzipSync(readFileSync(join(ROOT, 'test/released', `${name}.json.gz`))))
  writeFiles(join(data, 'published'), files)
  const cli = startCli(['serve', '--data', data, '--port', '0'], {}, CLI, createFolder())
  await cli.logged(({ msg, scene }) => msg === 'Served.' && scene === 'hall')
  const { url } = await cli.logged(({ event }) => event === 'listening')
  expect(await (await fetch(`${url.replace('ws', 'http')}/scenes/hall/build`)).json()).toHaveProperty([
    'files',
    'bin/index.js'
  ])
})

it('holds through a short soak', async () => {
  const flags = ['--import', 'tsx', 'scripts/soak/main.ts', '--seed', '7', '--seconds', '45', '--untimed']
  const report = JSON.parse((await execute(process.execPath, flags, { cwd: ROOT })).stdout)
  expect(report).toMatchObject({ faults: [], lostWrites: 0 })
  expect(report.kills).toBeGreaterThan(1)
  expect(Object.keys(report.acts).length).toBeGreaterThan(12)
}, 180_000)
