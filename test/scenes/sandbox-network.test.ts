/** A scene's `fetch` and `WebSocket` against Node's own, and against real libraries. All servers are the test's, on loopback. */
import { spawn } from 'node:child_process'
import { createHash } from 'node:crypto'
import { once } from 'node:events'
import { symlinkSync } from 'node:fs'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { join } from 'node:path'
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import { createInternet } from '@diorama/host/node'
import { WebSocketServer } from 'ws'
import { createScene, execute, ROOT, runScene, SCENE_JSON } from '../support/scenes.js'
import { afterTest } from '../support/servers.js'

const BODIES = {
  gzip: gzipSync('ñ'),
  'X-GZIP': gzipSync('ñ'),
  deflate: deflateSync('ñ'),
  DEFLATE: deflateRawSync('ñ'),
  br: brotliCompressSync('ñ'),
  'gzip, br': brotliCompressSync(gzipSync('ñ')),
  unknown: 'ñ'
}
const SHOWN = ['accept', 'content-type', 'content-length', 'x-tag']

let origin
let signed
const server = createServer(async (request, response) => {
  const { pathname, searchParams: query } = new URL(request.url, 'http://localhost')
  let body = ''
  for await (const chunk of request) body += chunk
  if (pathname === '/Signed') signed = request
  if (pathname === '/go')
    return response.writeHead(query.get('status'), query.has('to') ? { location: query.get('to') } : {}).end()
  if (pathname === '/coded') return response.setHeader('content-encoding', query.get('as')).end(BODIES[query.get('as')])
  if (pathname === '/cut') return response.writeHead(200, { 'content-length': 9 }).write('a', () => response.destroy())
  if (pathname === '/unfinished') return response.write('x'.repeat(9e6))
  response.writeHead(query.get('status') ?? 200, [
    'X-B',
    '1',
    'x-a',
    '2',
    'x-b',
    '3',
    'etag',
    'a',
    'etag',
    'b',
    'x-method',
    request.method
  ])
  response.end('\ufeff' + JSON.stringify([request.url, body, SHOWN.map((name) => request.headers[name])]))
})
const sockets = new WebSocketServer({ server }).on('connection', (socket) =>
  socket.on('message', (data, binary) => {
    if (String(data) === 'close') socket.close(4001, 'adiós')
    else for (let i = 0; i < 2; i++) socket.send(data, { binary })
  })
)
beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  origin = `http://127.0.0.1:${server.address().port}`
})
afterAll(() => {
  for (const socket of sockets.clients) socket.terminate()
  server.close().closeAllConnections()
})

const run = (dir) => runScene(dir, '--ticks', '3000', '--skip-type-check', '--allow-host', '127.0.0.1')

/** Runs in a scene and in Node. It logs one line for each case. */
async function probe(origin, codings) {
  const note = async (name, act) => {
    const outcome = await (async () => act())().catch((error) => `threw ${error.name}`)
    console.log(JSON.stringify([name, outcome]))
  }
  const post = { method: 'post', body: 'ñ', headers: { 'content-type': 'a/b' } }
  const requests = [
    ['/a/../b c?d=é#e'],
    ['/?status=404'],
    ['/?status=204'],
    ['/', { method: 'HEAD' }],
    ['/', { method: 'POST' }],
    ['/', { method: 'DELETE', body: 'é' }],
    ['/', { method: 'PUT', body: { a: 1 } }],
    ['/', { method: 'PUT', body: '' }],
    ['/', { body: 'x' }],
    ['/', { method: 'TRACE' }],
    ['/', { method: 'a b' }],
    ['/', { redirect: 'never' }],
    ['/', { headers: { 'X-Tag': ' a ', 'x-tag': 2 } }],
    ['/', { headers: [['x-tag', 'é']] }],
    ['/', { headers: { 'x tag': 'a' } }],
    ['/', { headers: { 'x-tag': '€' } }],
    ['/cut'],
    ['/go?status=302'],
    ['/go?status=302&to=/end', { redirect: 'manual' }],
    ['/go?status=302&to=/end', { redirect: 'error' }],
    ['/go?status=303&to=/end', { method: 'HEAD' }],
    ['/go?status=302&to=/end', { ...post, method: 'PUT' }],
    ...[301, 302, 303, 307, 308].map((status) => [`/go?status=${status}&to=/end%23part`, post]),
    ...codings.map((coding) => [`/coded?as=${coding}`])
  ]
  for (const [path, init] of requests) {
    await note([path, init], async () => {
      const response = await fetch(origin + path, init)
      const { ok, status, statusText, redirected, url, type, headers } = response
      const all = []
      headers.forEach((value, name) => /^(x-|etag)/.test(name) && all.push([name, value]))
      return [ok, status, statusText, redirected, url, type, all, headers.get('none'), await response.text()]
    })
  }
  for (const url of ['/relative', origin.replace('//', '//user:secret@')]) await note(url, () => fetch(url))
  await note('read twice', () => fetch(origin).then((response) => response.text().then(() => response.text())))
  await note('no JSON', async () => (await fetch(`${origin}/coded?as=gzip`)).json())

  const ws = origin.replace('http', 'ws')
  for (const parameters of [['x'], ['ftp://a.test'], [`${ws}#a`], [ws, 'a b'], [ws, ['a', 'a']]])
    await note(parameters, () => new WebSocket(...parameters).url)
  const session = (name, act, url = ws, protocols = []) =>
    note(name, async () => {
      const socket = Object.assign(new WebSocket(url, protocols), { binaryType: 'arraybuffer' })
      const seen = [socket.url, socket.readyState]
      const attempt = (action) => {
        try {
          action()
        } catch (error) {
          seen.push(error.name)
        }
      }
      attempt(() => socket.send('early'))
      socket.onopen = ({ target }) => {
        seen.push(target === socket, socket.protocol)
        act(socket, attempt, seen)
        seen.push(socket.readyState)
      }
      socket.onmessage = ({ data }) => seen.push(typeof data === 'string' ? data : [...new Uint8Array(data)])
      const { code, reason, wasClean } = await new Promise((resolve) => socket.addEventListener('close', resolve))
      return [seen, code, reason, wasClean, socket.readyState]
    })
  await session(
    'echo',
    (socket, _, seen) => {
      const listener = () => seen.push('once')
      for (let i = 0; i < 2; i++) socket.addEventListener('message', listener, { once: true })
      for (const data of ['ñ😀', 7, Uint8Array.of(1, 2, 3).subarray(1), 'close']) socket.send(data)
      seen.push(socket.bufferedAmount)
    },
    origin,
    ['chat', 'other']
  )
  await session('closing', (socket, attempt) => {
    for (const parameters of [[1001], [5000], [1000, 'ñ'.repeat(62)], [3000, 'done']])
      attempt(() => socket.close(...parameters))
    socket.send('late')
  })
}

it("has fetch and WebSocket do what Node's own do", async () => {
  const code = `void (${probe})(...${JSON.stringify([origin, Object.keys(BODIES)])})`
  const { stdout } = await execute(process.execPath, ['--experimental-websocket', '-e', code])
  const theirs = stdout.trim().split('\n')
  const { lines, errors } = await run(createScene(`export function main() { ${code} }`))
  expect(theirs).toHaveLength(45)
  expect([lines, errors]).toEqual([theirs, []])
})

it('fails a response while 64 MB of others are under way', async () => {
  const internet = createInternet({ allowedHosts: ['127.0.0.1'] })
  const responses = Array.from({ length: 8 }, () =>
    internet.fetch({ url: `${origin}/unfinished`, method: 'GET', headers: {} })
  )
  await expect(Promise.race(responses)).rejects.toThrow('responses under way are over the limit of 67108864')
  internet.close()
})

it("signs a request with the scene's metadata, in a way that both middlewares accept", async () => {
  const source = `import { signedFetch } from '~system/SignedFetch'
    export const main = () => signedFetch({ url: '${origin}/Signed?q', init: { method: 'POST', headers: {}, body: 'ñ' } })`
  await run(createScene(source, { 'scene.json': { ...SCENE_JSON, scene: { base: '52,-68', parcels: ['52,-68'] } } }))
  const require = createRequire(import.meta.url)
  for (const verify of [
    require('@dcl/crypto-middleware').verify,
    require('decentraland-crypto-middleware/lib/verify').default
  ]) {
    expect((await verify('POST', '/Signed', signed.headers, {})).authMetadata).toEqual({
      sceneId: 'local',
      parcel: '52,-68',
      tld: 'org',
      network: 'mainnet',
      isGuest: true,
      signer: 'decentraland-kernel-scene',
      realm: { hostname: 'localhost', protocol: 'v3', serverName: 'LocalPreview' },
      hashPayload: createHash('sha256').update('ñ').digest('hex')
    })
    await expect(verify('PUT', '/Signed', signed.headers, {})).rejects.toThrow('Invalid signature')
  }
})

it('lets the Colyseus client join a Colyseus room, and follow its state', async () => {
  const room = spawn(process.execPath, [join(ROOT, 'test/support/colyseus-room.js')], {
    stdio: ['ignore', 'ignore', 'inherit', 'ipc']
  })
  afterTest(() => room.kill())
  const [port] = await once(room, 'message')
  const dir = createScene(`
    import { Client } from '@colyseus/sdk'
    export async function main() {
      const room = await new Client('ws://127.0.0.1:${port}').joinOrCreate('counter', { name: 'Zoë' })
      room.onMessage('greeting', (text) => console.log(text))
      room.onStateChange(({ count }) => {
        if (count === 0) return room.send('add', 7)
        console.log('count', count)
        room.leave()
      })
    }`)
  symlinkSync(join(ROOT, 'node_modules'), join(dir, 'node_modules'))
  expect(await run(dir)).toMatchObject({ errors: [], lines: ['Hello, Zoë', 'count 7'] })
})
