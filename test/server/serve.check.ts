import { Closure, joinText, PROTOCOL } from '@diorama/crdt'
import { once } from 'node:events'
import { createServer } from 'node:http'
import { readFileSync } from 'node:fs'
import { basename, join } from 'node:path'
import { Authenticator } from '@dcl/crypto'
import { createUnsafeIdentity } from '@dcl/crypto/dist/crypto.js'
import { encodeFrames } from '@diorama/host'
import { createSigner, logsHeaders } from '@diorama/server/keys'
import { WebSocket, WebSocketServer } from 'ws'
import { built, createFolder, createScene, diorama, ROOT, writeFiles } from '../support/scenes.js'
import { afterTest, createBot, servedScene, servedSource, startCli, startServer, until } from '../support/servers.js'

const KEY = '11'.repeat(32)
const ADDRESS = '0x19e7e376e7c213b7e7e7e46cc70a5dd086daff2a'

/** Opens a socket, and answers its challenge with what `prove` makes of the text to sign. */
async function knock(url, prove, options = {}) {
  const socket = new WebSocket(url, PROTOCOL, options)
  afterTest(() => socket.terminate())
  const closed = once(socket, 'close').then(([code]) => code)
  const [challenge] = await once(socket, 'message')
  const { host, pathname } = new URL(url)
  const { nonce } = JSON.parse(challenge)
  socket.send(
    JSON.stringify({ authChain: await prove(joinText(host, pathname, nonce), nonce), displayName: 'Knocker' })
  )
  return { socket, closed, outcome: await Promise.race([closed, once(socket, 'message').then(() => 'admitted')]) }
}

it.each(['quickjs', 'v8'])('plays over real sockets in %s, and tells of that in its metrics', async (engine) => {
  const server = await startServer(servedScene("Note.validateBeforeChange(share('locked'), () => false)"), [
    '--engine',
    engine
  ])
  const ada = await createBot(server.url, { privateKey: KEY, name: 'Ada\n' }).connect()
  const bob = await createBot(`${server.host}`).connect()
  expect(await ada.run('getPlayer({ userId: from })')).toMatchObject({ userId: ADDRESS, name: 'Ada', isGuest: false })
  expect(await bob.run('getPlayer({ userId: from })')).toMatchObject({ userId: bob.address, isGuest: true })
  expect(await bob.run('getRealm({})')).toMatchObject({ realmInfo: { isPreview: false } })
  expect(Math.abs(bob.network.serverTime() - Date.now())).toBeLessThan(5000)

  const [[locked]] = bob.engine.getEntitiesWith(bob.Note)
  bob.Note.getMutable(locked).text = 'forced'
  bob.moveTo({ x: 9, y: 0, z: 8 })
  bob.moveTo({ x: 900, y: 0, z: 8 })
  await until(() => bob.corrections === 1 && bob.texts()[0] === 'locked' && ada.others[0].position.x === 9)
  expect(bob.position).toEqual({ x: 9, y: 0, z: 8 })
  await server.logged(
    ({ event, address, msg }) => event === 'refused' && address === bob.address && /validator/.test(msg)
  )

  // An answer waits only briefly for the scene's thread, and leaves the heap to a later one.
  const metrics = await until(async () => {
    const text = await (await server.get('/metrics')).text()
    return text.includes('diorama_scene_heap_bytes{') && text
  })
  for (const line of [
    /^diorama_players{.*} 2$/m,
    /^diorama_refusals_total{.*"change"} 1$/m,
    /^diorama_refusals_total{.*"move"} 1$/m,
    /^diorama_tick_seconds_count{.*} [1-9]/m,
    /^diorama_scene_heap_bytes{.*} [1-9]/m
  ])
    expect(metrics).toMatch(line)
})

it('admits only those who prove their address to this very server', async () => {
  const { url, host } = await startServer(servedScene())
  const [mine, victim] = [createSigner(), createSigner(KEY)]
  const [owner, ephemeral] = [createUnsafeIdentity(), createUnsafeIdentity()]
  let overheard
  const attempts = {
    honest: (text) => (overheard = victim.sign(text)),
    delegated: (text) => Authenticator.createAuthChain(owner, ephemeral, 5, text),
    expired: (text) => Authenticator.createAuthChain(owner, ephemeral, -5, text),
    replayed: () => overheard,
    relayed: (_, nonce) => victim.sign(joinText('other.example', new URL(url).pathname, nonce)),
    forged: (text) => [{ ...mine.sign(text)[0], payload: ADDRESS }, mine.sign(text)[1]],
    prefixed: (text) => [victim.sign(text)[0], ...mine.sign(text)],
    unsigned: (text) => [{ type: 'SIGNER', payload: text }],
    asServer: (text) => [{ ...mine.sign(text)[0], payload: 'authoritative-server' }, mine.sign(text)[1]],
    nonsense: () => 7
  }
  const admitted = []
  for (const [name, prove] of Object.entries(attempts)) {
    const { outcome } = await knock(url, prove)
    if (outcome !== Closure.Unproven) admitted.push(`${name} ${outcome}`)
  }
  expect(admitted).toEqual(['honest admitted', 'delegated admitted'])
  await expect(createBot(`${host}/scenes/other`).connect()).rejects.toThrow('there is no scene at this path')
})

it('believes no Host header once it has a public address', async () => {
  const { url } = await startServer(servedScene(), ['--public-address', 'play.example:443'])
  const as = async (host) => {
    const prove = (_, nonce) => createSigner().sign(joinText(host, new URL(url).pathname, nonce))
    return (await knock(url, prove, { headers: { host } })).outcome
  }
  expect([await as('relay.example'), await as('play.example')]).toEqual([Closure.Unproven, 'admitted'])
})

it('drops a player who does not read, or sends too much at once, and no other', async () => {
  const server = await startServer(servedScene())
  const bot = await createBot(server.url, { keepsState: false }).connect()
  const [slow, loud] = [await knock(server.url, createSigner(KEY).sign), await knock(server.url, createSigner().sign)]
  loud.socket.send(encodeFrames([{ type: 'binary', data: new Uint8Array(70_000) }]))
  expect(await loud.closed).toBe(1009)

  slow.socket.pause()
  await bot.run(`void Array.from({ length: 12 }, () => share('')).forEach((entity) => {
    const text = 'x'.repeat(10000)
    engine.addSystem(() => void Note.createOrReplace(entity, { text }))
  })`)
  await server.logged(({ address, reason }) => address === ADDRESS && reason === 'the connection cannot keep up')
  expect(await bot.run('1 + 1')).toBe(2)
})

it.each([
  ['loops', 'quickjs', 'for (;;);', 'time limit of 1000 ms'],
  ['fills its memory', 'quickjs', 'for (const kept = []; ; ) kept.push(new Uint8Array(1 << 24))', 'memory limit'],
  ['loops', 'v8', 'for (;;);', 'time limit of 1000 ms'],
  ['chains promises', 'v8', '(function next() { Promise.resolve().then(next) })()', 'time limit of 1000 ms'],
  ['waits for ever', 'v8', 'engine.addTransport({ send: () => new Promise(() => {}) })', 'for waiting'],
  [
    'is stuck inside a built-in',
    'quickjs',
    'for (const list = Array(2 ** 32 - 1); ; ) list.indexOf(1)',
    'The scene hung'
  ]
])('restarts a scene that %s in %s, while another plays on', async (_, engine, fault, reason) => {
  const [frail, steady] = [servedScene("share('born ' + Date.now())"), servedScene()]
  const server = await startServer(frail, [
    '--engine',
    engine,
    // The limit also holds for loading a scene, which takes over 150 ms on a busy machine.
    '--time-limit',
    '1000',
    '--memory-limit',
    '64',
    frail,
    steady
  ])
  const nameOf = (dir) => basename(dir).toLowerCase()
  const [victim, bystander] = await Promise.all(
    [frail, steady].map((dir) => createBot(`${server.host}/scenes/${nameOf(dir)}`).connect())
  )
  const [born] = victim.texts()
  await victim.run(`Storage.set('kept', 1)`)
  await victim.run(`void setTimeout(() => { ${fault} }, 300)`)

  let answers = 0
  await until(async () => (answers += await bystander.run('1')) && server.lines.some(({ event }) => event === 'died'))
  expect(server.lines.filter(({ event }) => event === 'died')).toMatchObject([
    { scene: nameOf(frail), level: 'error', msg: expect.stringContaining(reason) }
  ])
  await until(() => victim.network.isStateSyncronized() && victim.texts()[0] !== born)
  expect(victim.texts()).toHaveLength(1)
  expect(await victim.run(`Storage.get('kept')`)).toBe(1)
  expect(server.lines.filter(({ event }) => event === 'left')).toMatchObject([{ address: victim.address }])
  expect(await (await server.get('/health')).json()).toMatchObject({ healthy: true })
})

it('is unhealthy while a scene cannot start, and keeps the reason to its log', async () => {
  const dir = servedScene()
  writeFiles(dir, { 'src/index.ts': "throw new Error('a secret')" })
  const server = await startServer(dir)
  const response = await server.get('/health')
  expect([response.status, await response.json()]).toEqual([
    503,
    { healthy: false, scenes: { [basename(dir).toLowerCase()]: { state: 'restarting', players: 0 } } }
  ])
  await server.logged(({ event, msg }) => event === 'died' && /a secret\n.*src\/index.ts:1/.test(msg))
})

it('loads changed code and variables with --watch, and outlives a syntax error', async () => {
  const dir = servedScene("share('one')")
  const server = await startServer(dir, ['--watch'])
  const bot = await createBot(server.url).connect()
  writeFiles(dir, { 'src/index.ts': 'let = = 1' })
  await server.logged(({ event, msg }) => event === 'build-failed' && msg.includes('src/index.ts:1'))
  expect(await bot.run('getRealm({})')).toMatchObject({ realmInfo: { isPreview: true } })
  writeFiles(dir, { 'src/index.ts': servedSource("EnvVar.get('WORD').then(share)"), '.env': 'WORD=two' })
  await until(() => bot.texts().join() === 'two')
  writeFiles(dir, { '.env': 'WORD=three' })
  await until(() => bot.texts().join() === 'three')
})

it('stops on SIGTERM once the scene has saved, and its players come back to the next server', async () => {
  const dir = servedScene(`
    onLeaveScene(async (address) => Storage.set('last', (await Storage.get('last')) ?? address))
    Storage.get('last').then((last) => share('last: ' + last))`)
  const first = await startServer(dir)
  const bot = await createBot(first.url).connect()
  await until(() => bot.texts().length > 0)
  expect(await first.kill('SIGTERM')).toEqual({ code: 0, stderr: '' })
  expect(first.lines.at(-1)).toMatchObject({ event: 'stopped' })
  await startServer(dir, ['--port', first.port])
  await until(() => bot.texts().join() === `last: ${bot.address}`)
})

it('gives its log to the addresses of logsPermissions alone', async () => {
  const server = await startServer(
    servedScene('console.log(\'%s "quoted"\\n{}\')', { logsPermissions: [ADDRESS.toUpperCase()] })
  )
  const url = new URL(`${server.url.replace('ws', 'http')}/logs`)
  const statusWith = async (headers) => (await fetch(url, { headers })).status
  expect(await statusWith({})).toBe(401)
  expect(await statusWith(logsHeaders(createSigner(), url))).toBe(403)
  expect(await statusWith(logsHeaders(createSigner(KEY), new URL(url.pathname, 'http://other.example')))).toBe(401)
  expect(
    await statusWith({ ...logsHeaders(createSigner(KEY), url), 'x-identity-timestamp': String(Date.now() + 5) })
  ).toBe(401)

  const reader = startCli(['logs', '--target', server.url], { DCL_PRIVATE_KEY: KEY })
  await reader.logged(({ event, msg }) => event === 'console' && msg === '%s "quoted"\n{}')
  const bot = await createBot(server.url).connect()
  await reader.logged(({ event, address }) => event === 'joined' && address === bot.address)
})

it('is joined by whole scenes, with `run --server`', async () => {
  const dir = join(ROOT, 'examples/counter')
  const server = await startServer(dir, ['--data', createFolder()])
  const { code, stdout } = await diorama(
    'run',
    '--dir',
    dir,
    '--skip-type-check',
    '--json',
    '--server',
    server.url,
    '--players',
    '2',
    '--ticks',
    '90'
  )
  expect(code).toBe(0)
  for (const { entities } of JSON.parse(stdout).players) {
    expect(Object.values(entities).filter((entity) => entity.PlayerIdentityData)).toHaveLength(2)
    expect(Object.values(entities).find((entity) => entity.TextShape).TextShape.text).toBe('0')
  }
})

it('takes its scene from a preview with --realm, again when that says so', async () => {
  let dir = await built(servedScene("share('one')"))
  const preview = createServer((request, response) => {
    const content = [{ file: 'bin/index.js', hash: 'b64-a/b' }]
    if (request.url === '/content/entities/active') response.end(JSON.stringify([{ content }]))
    else
      response.end(
        readFileSync(join(dir, request.url === '/content/contents/b64-a%2Fb' ? 'bin/index.js' : 'scene.json'))
      )
  })
  const sockets = new WebSocketServer({ server: preview })
  await once(preview.listen(0, '127.0.0.1'), 'listening')
  afterTest(() => preview.close())
  const server = await startServer(createFolder(), [`--realm=127.0.0.1:${preview.address().port}`])
  const bot = await createBot(server.url).connect()
  expect(bot.texts()).toEqual(['one'])
  dir = await built(servedScene("share('two')"))
  for (const socket of sockets.clients) socket.send('update')
  await until(() => bot.texts().join() === 'two')
})

it('says why it cannot start', async () => {
  const { port } = await startServer(servedScene())
  const failure = (args, env) => startCli(['serve', '--port', '0', ...args], env).exited
  const fails = (code, text) => ({ code, stderr: expect.stringContaining(text) })
  expect(await failure([createScene('')])).toEqual(fails(1, 'Add "authoritativeMultiplayer": true'))
  expect(await failure([servedScene(), '--port', port])).toEqual(fails(1, 'Choose another with --port'))
  expect(await failure([servedScene(), servedScene(), '--data', createFolder()])).toEqual(fails(1, 'would share'))
  expect(await failure([servedScene('', {}, { '.env': 'A=1\nB 2' })])).toEqual(
    fails(1, '.env:2: this line sets no variable')
  )
  expect(await failure([servedScene('', { serverMovement: { speed: 3 } })])).toEqual(
    fails(1, '"speed" in "serverMovement"')
  )
  expect(await failure([servedScene()], { DIORAMA_ADMIN_TOKEN: 'short' })).toEqual(fails(2, '16 or more'))
})
