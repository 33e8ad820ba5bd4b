/** Every connection here goes to a server that the test itself starts on loopback. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { gzipSync } from 'node:zlib'
import { Authenticator } from '@dcl/crypto'
import { isPublicAddress, refusalOf } from '@diorama/host'
import { createInternet } from '@diorama/host/node'
import { loadScene, matchers } from '@diorama/testing'
import { WebSocketServer } from 'ws'
import { createScene, runScene } from '../support/scenes.js'

expect.extend(matchers)

describe('the address rule, as a pure function', () => {
  it.each(
    `127.0.0.1 127.1 0.0.0.0 10.1.2.3 172.16.0.1 192.168.1.1 169.254.1.1 100.64.0.1 198.18.0.1 224.0.0.1 255.255.255.255 0x7f000001
    ::1 [::1] :: fe80::1 fc00::1 ff02::1 ::ffff:10.0.0.1 ::a00:1 64:ff9b::a00:1 2002:a00:1:: 2001:db8::1 example.org`.split(
      /\s+/
    )
  )('counts %s as not public', (address) => {
    expect(isPublicAddress(address)).toBe(false)
  })

  it.each(['93.184.216.34', '172.32.0.1', '2606:2800:220:1::1', '::ffff:93.184.216.34'])(
    'counts %s as public',
    (address) => {
      expect(isPublicAddress(address)).toBe(true)
    }
  )

  it('lifts the rule for the named hosts alone', () => {
    const policy = { allowedHosts: ['Dev.Local', '::1'] }
    expect([refusalOf('dev.local.', '10.0.0.1', policy), refusalOf('[::1]', '[::1]', policy)]).toEqual([
      undefined,
      undefined
    ])
    expect(refusalOf('my.dev.local', '10.0.0.1', policy)).toMatch(/^my.dev.local leads to 10.0.0.1, a private address/)
  })
})

let port
let requests = []
const server = createServer((request, response) => {
  requests.push(request)
  const { pathname, searchParams } = new URL(request.url, 'http://localhost')
  if (pathname === '/slow') return
  if (pathname === '/zipped')
    return response.setHeader('content-encoding', 'gzip').end(gzipSync('x'.repeat(searchParams.get('size'))))
  if (pathname === '/large') return response.end('x'.repeat(2000))
  if (pathname === '/go') return response.writeHead(302, { location: searchParams.get('to') ?? '/go' }).end()
  let body = ''
  request
    .on('data', (chunk) => (body += chunk))
    .on('end', () => response.setHeader('X-Kind', 'echo').end(JSON.stringify({ method: request.method, body })))
})
const sockets = new WebSocketServer({ server }).on('connection', (socket, request) => {
  requests.push(request)
  socket.on('message', (data, binary) => socket.send(String(data) === 'large' ? 'x'.repeat(2000) : data, { binary }))
})

beforeAll(async () => {
  await once(server.listen(0, '127.0.0.1'), 'listening')
  port = server.address().port
})
beforeEach(() => (requests = []))
afterAll(() => {
  for (const socket of sockets.clients) socket.terminate()
  server.close().closeAllConnections()
})

const POLICY = { allowedHosts: ['127.0.0.1'], maxBytes: 1000 }
const get = (policy, path, extra = {}, host = '127.0.0.1') =>
  createInternet(policy).fetch({ url: `http://${host}:${port}${path}`, method: 'GET', headers: {}, ...extra })

describe('a request', () => {
  it.each(['127.0.0.1', 'localhost', '2130706433'])('to %s is refused before it connects', async (host) => {
    await expect(get({}, '/', {}, host)).rejects.toThrow(
      /a private address. To let the scene reach it, add --allow-host/
    )
    expect(requests).toEqual([])
  })

  it('is decompressed', async () => {
    expect((await get(POLICY, '/zipped?size=3')).body).toBe('xxx')
  })

  it('is checked again after a redirect', async () => {
    await expect(
      get({ allowedHosts: ['localhost'] }, `/go?to=http://127.0.0.1:${port}/`, {}, 'localhost')
    ).rejects.toThrow('127.0.0.1 is a private address')
    expect(requests).toHaveLength(1)
  })

  it('loses its credentials when redirected to another origin', async () => {
    const response = await get(POLICY, `/go?to=http://localhost:${port}/end`, {
      headers: { authorization: 'secret', 'x-tag': 'kept' }
    })
    expect([response.url, requests[1].headers.authorization, requests[1].headers['x-tag']]).toEqual([
      `http://localhost:${port}/end`,
      undefined,
      'kept'
    ])
  })

  it.each([
    ['/slow', { timeout: 50 }, 'it took over 50 ms'],
    ['/zipped?size=5000', {}, 'the response is over the limit of 1000 bytes'],
    ['/large', {}, 'the response is over the limit of 1000 bytes'],
    ['/', { method: 'POST', body: 'x'.repeat(1001) }, 'its body is over the limit of 1000 bytes'],
    ['/go', {}, 'redirected more than 5 times'],
    ['/go', { redirect: 'error' }, 'it was redirected'],
    ['/go?to=data:,text', {}, 'its scheme is not https or http'],
    ['/', { headers: { a: 'b\r\nc: d' } }, 'Invalid character in header']
  ])('to %s with %j fails clearly', async (path, extra, message) => {
    await expect(get(POLICY, path, extra)).rejects.toThrow(message)
  })

  it('is refused while too many are open', async () => {
    const internet = createInternet({ ...POLICY, maxConnections: 1 })
    const slow = () => internet.fetch({ url: `http://127.0.0.1:${port}/slow`, method: 'GET', headers: {} })
    const first = slow()
    expect(slow).toThrow('1 requests and sockets open')
    internet.close()
    await expect(first).rejects.toThrow('aborted')
  })
})

it('lets a scene fetch and sign, once its host is allowed', async () => {
  const dir = createScene(`
    import { signedFetch } from '~system/SignedFetch'
    export async function main() {
      const response = await fetch('http://127.0.0.1:${port}/a', { method: 'post', body: 'ñ' })
      console.log(response.status, response.headers.get('x-KIND'), await response.json())
      console.log((await signedFetch({ url: 'http://127.0.0.1:${port}/Signed?q', init: { headers: {} } })).ok)
    }`)
  expect((await runScene(dir, '--ticks', '1000')).errors).toMatchObject([
    { message: expect.stringContaining('--allow-host 127.0.0.1') }
  ])
  expect((await runScene(dir, '--offline', '--allow-host', '127.0.0.1')).errors).toMatchObject([
    { message: expect.stringContaining('no network') }
  ])
  expect((await runScene(dir, '--ticks', '1000', '--allow-host', '127.0.0.1')).lines).toEqual([
    '200 echo { method: "POST", body: "ñ" }',
    'true'
  ])

  const { headers } = requests[1]
  const chain = [0, 1, 2].map((i) => JSON.parse(headers[`x-identity-auth-chain-${i}`]))
  const payload = `get:/signed:${headers['x-identity-timestamp']}:${headers['x-identity-metadata']}`.toLowerCase()
  expect(await Authenticator.validateSignature(payload, chain, null)).toMatchObject({ ok: true })
})

it('says when a run ends before an answer', async () => {
  const dir = createScene(`export const main = () => fetch('http://127.0.0.1:${port}/slow')`)
  const { stderr } = await runScene(dir, '--ticks', '2', '--allow-host', '127.0.0.1')
  expect(stderr).toContain('1 request or socket was still open')
})

it('gives a scene a WebSocket under the same policy', async () => {
  const dir = createScene(`
    export function main() {
      const socket = new WebSocket('ws://127.0.0.1:${port}', 'chat')
      socket.onopen = () => [socket.protocol, Uint8Array.of(1, 2), 'large'].forEach((data) => socket.send(data as string))
      socket.onmessage = ({ data }) => console.log(typeof data === 'string' ? data : new Uint8Array(data).join())
      socket.onerror = (event) => console.log((event as any).message)
      socket.onclose = () => console.log('closed', socket.readyState === WebSocket.CLOSED)
    }`)
  const linesUnder = async (internet) => {
    const scene = await loadScene(dir, { internet })
    await scene.advanceUntil(() => scene.logs.at(-1)?.text.startsWith('closed'), { seconds: 40 })
    expect(scene).toHaveCalled('WebSocket', { protocols: ['chat'] })
    scene.dispose()
    return scene.logs.map(({ text }) => text)
  }
  expect(await linesUnder(undefined)).toEqual([expect.stringContaining('this host has no network'), 'closed true'])
  expect(await linesUnder({})).toEqual([expect.stringContaining('a private address'), 'closed true'])
  expect(requests).toEqual([])
  expect(await linesUnder(POLICY)).toEqual(['chat', '1,2', 'Max payload size exceeded', 'closed true'])
})
