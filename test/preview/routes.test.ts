import { once } from 'node:events'
import { readdirSync, readFileSync, symlinkSync } from 'node:fs'
import { get as httpGet } from 'node:http'
import { join } from 'node:path'
import { hashV1 } from '@dcl/hashing'
import { createSigner } from '@diorama/server/keys'
import protobuf from 'protobufjs'
import { WebSocket } from 'ws'
import { built, createFolder, createScene, diorama, ROOT, SCENE_JSON, writeFiles } from '../support/scenes.js'
import { afterTest, createBot, servedScene, startPreview, startServer, TOKEN, until } from '../support/servers.js'

const SOURCE = 'export function main() {}'
const FILES = {
  'Sounds/é b.mp3': '0123456789',
  'notes.txt': 'secret',
  '.dclignore': 'notes.txt',
  '.env': 'A=secret',
  'play.recording.json': 'secret'
}

/** The explorers' own definitions, which the preview does not use. */
const typeOf = (file, name) =>
  protobuf
    .parse(readFileSync(join(ROOT, 'node_modules/@dcl/protocol/proto/decentraland', file), 'utf8'))
    .root.lookupType(name)

async function entityOf({ get }) {
  const response = await get('/content/entities/active', { method: 'POST', body: '{"pointers":["0,0"]}' })
  return (await response.json())[0]
}

async function openSocket(url, options?) {
  const socket = new WebSocket(url.replace('http', 'ws'), options)
  const heard = []
  socket.on('message', (data, isBinary) => heard.push(isBinary ? data : String(data)))
  afterTest(() => socket.terminate())
  await once(socket, 'open')
  return { socket, heard }
}

/** `fetch` would tidy the path, and set the Host itself. */
async function statusOf(url, path, headers = {}) {
  const [response] = await once(httpGet(url, { path, headers }), 'response')
  return response.resume().statusCode
}

it('describes a realm and its scene to an explorer, and serves the files in ranges', async () => {
  const preview = await startPreview(createScene(SOURCE, FILES), ['--position', '1,2', '--hub', '--', '--debug'])
  const { url, get } = preview
  const { msg } = await preview.logged((line) => line.msg.includes('Explorer:'))
  expect(Object.fromEntries(new URLSearchParams(msg.split('://')[1]))).toMatchObject({
    realm: url,
    position: '1,2',
    hub: 'true',
    debug: 'true'
  })
  expect(await (await get('/about')).json()).toMatchObject({
    configurations: { localSceneParcels: ['0,0'] },
    content: { publicUrl: `${url}/content` },
    comms: { fixedAdapter: `ws-room:${url.replace('http', 'ws')}/mini-comms/room-1` }
  })
  // With --hub, a program that asks is given an address on the LAN, and a page is not.
  expect(await (await get('/mobile-preview', { headers: { origin: url } })).json()).toEqual({
    ok: true,
    data: {
      url: `decentraland://open?preview=${url}&position=0,0`,
      qr: expect.stringMatching(/^data:image\/svg\+xml;base64,/)
    }
  })
  const { content, metadata } = await entityOf(preview)
  expect(metadata.main).toBe('bin/index.js')
  expect(content.map(({ file }) => file).sort()).toEqual(['bin/index.js', 'scene.json', 'sounds/é b.mp3'])
  const { hash } = content.find(({ file }) => file.endsWith('.mp3'))
  const part = await get(`/content/contents/${hash}`, { headers: { range: 'bytes=2-4' } })
  expect([part.status, part.headers.get('content-range'), await part.text()]).toEqual([206, 'bytes 2-4/10', '234'])
  expect((await get(`/content/contents/${hash}`, { headers: { range: 'bytes=50-' } })).status).toBe(416)
  expect(await (await get('/content/entities/scene?pointer=5,5')).json()).toEqual([])
  expect((await get('/content/entities/active', { method: 'POST', body: '{' })).status).toBe(400)
})

it('gives Bevy a default spawn point, and 404 for a list of scenes though the scene has a server', async () => {
  const position = { x: 8, y: 0, z: 6 }
  const sceneJson = { ...SCENE_JSON, authoritativeMultiplayer: true, spawnPoints: [{ position }] }
  const preview = await startPreview(createScene(SOURCE, { 'scene.json': sceneJson }))
  const spawnPoints = [{ position, default: true }]
  expect((await entityOf(preview)).metadata).toMatchObject({ spawnPoints })
  expect(await (await preview.get('/scene.json')).json()).toMatchObject({ spawnPoints })
  expect(await statusOf(preview.url, '/scenes')).toBe(404)
  // The web build asks from another origin, and must be let read the answer.
  const fromWeb = await preview.get('/scenes', { headers: { origin: 'https://decentraland.org' } })
  expect(fromWeb.status).toBe(404)
  expect(fromWeb.headers.get('access-control-allow-origin')).toBe('*')
})

it('refuses .env, ignored files, and all that is outside the scene', async () => {
  const dir = createScene(SOURCE, FILES)
  const outside = join(createFolder({ 'private.png': 'secret' }), 'private.png')
  symlinkSync(outside, join(dir, 'link.png'))
  const { url } = await startPreview(dir)
  const byId = (path) => `/content/contents/b64-${Buffer.from(`${path}\x001-host`).toString('base64')}`
  expect(await statusOf(url, byId(join(dir, 'scene.json')))).toBe(200)
  const paths = [
    ...['.env', 'notes.txt', 'src/index.ts', 'link.png', 'bin/../.env'].map((path) => byId(`${dir}/${path}`)),
    byId(outside),
    ...[
      '/.env',
      '/content/contents/.env',
      '/content/contents/%zz',
      '/diorama/../../package.json',
      '/diorama/..%2f..%2fpackage.json'
    ]
  ]
  for (const path of paths) expect([path, Math.floor((await statusOf(url, path)) / 100)]).toEqual([path, 4])
})

it("starts the scene's server, and keeps other origins from its storage and sockets", async () => {
  const { url } = await startPreview(servedScene())
  const bot = await createBot(url.replace('http', 'ws')).connect()
  await bot.run("Storage.set('a', 1)")
  const admin = { authorization: `Bearer ${TOKEN}` }
  const origin = 'http://elsewhere.test'
  const asked = [admin, {}, { ...admin, origin }, { ...admin, host: 'elsewhere.test' }]
  expect(await Promise.all(asked.map((headers) => statusOf(url, '/values/a', headers)))).toEqual([200, 401, 403, 403])
  for (const path of ['/diorama/control', '/diorama/room'])
    await expect(openSocket(url + path, { origin })).rejects.toThrow('403')
})

it('gives its scene to `serve --realm`', async () => {
  const dir = servedScene("share('from the preview')")
  const { url } = await startPreview(dir)
  const server = await startServer(dir, ['--realm', new URL(url).host, '--data', createFolder()])
  const bot = await createBot(server.url).connect()
  expect(bot.texts()).toEqual(['from the preview'])
})

it('tells explorers once to reload the scene, or only a model if no other has changed', async () => {
  const Reload = typeOf('sdk/development/local_development.proto', 'WsSceneMessage')
  const dir = createScene(SOURCE)
  const preview = await startPreview(dir)
  const { id: sceneId } = await entityOf(preview)
  const { heard } = await openSocket(preview.url)
  const updates = () => heard.filter(Buffer.isBuffer).map((bytes) => Reload.toObject(Reload.decode(bytes)))
  writeFiles(dir, { 'src/index.ts': `${SOURCE}; console.log(1)` })
  await until(() => heard.length >= 3)
  writeFiles(dir, { 'tree.glb': 'new' })
  await until(() => heard.length >= 6)
  writeFiles(dir, { 'tree.glb': 'newer', 'rock.glb': 'new' })
  await until(() => heard.length >= 9)
  const scene = { updateScene: { sceneId } }
  expect(updates()).toMatchObject([scene, { updateModel: { sceneId, src: 'tree.glb' } }, scene])
  expect(JSON.parse(heard[2])).toEqual({ type: 'SCENE_UPDATE', payload: { sceneId, sceneType: 'scene' } })
})

it('joins explorers in a room, once each has signed its challenge', async () => {
  const Packet = typeOf('kernel/comms/rfc5/ws_comms.proto', 'WsPacket')
  const { url } = await startPreview(createScene(SOURCE))
  async function enter(signs = (challenge) => challenge) {
    const signer = createSigner()
    const { socket, heard } = await openSocket(`${url}/mini-comms/room-1`)
    const send = (packet) => socket.send(Packet.encode(packet).finish())
    const next = (kind) => until(() => heard.map((bytes) => Packet.decode(bytes)[kind]).find(Boolean))
    send({ peerIdentification: { address: signer.address } })
    const { challengeToSign } = await next('challengeMessage')
    send({ signedChallengeForServer: { authChainJson: JSON.stringify(signer.sign(signs(challengeToSign))) } })
    return { socket, send, next, address: signer.address }
  }
  const ada = await enter()
  const { alias } = await ada.next('welcomeMessage')
  await once((await enter(() => 'something else')).socket, 'close')
  const bob = await enter()
  expect((await bob.next('welcomeMessage')).peerIdentities).toEqual({ [alias]: ada.address })
  ada.send({ peerUpdateMessage: { fromAlias: 99, body: Buffer.from('hi') } })
  expect(await bob.next('peerUpdateMessage')).toMatchObject({ fromAlias: alias, body: Buffer.from('hi') })
  ada.socket.close()
  expect(await bob.next('peerLeaveMessage')).toMatchObject({ alias })
})

it('exports each file under its content id, the same on every run', async () => {
  const dir = await built(createScene(SOURCE, FILES))
  const out = join(dir, 'out')
  const flags = [
    '--destination',
    out,
    '--timestamp',
    '2026-01-01T00:00:00Z',
    '--realmName',
    'mine',
    '--baseUrl',
    'https://a.test/x'
  ]
  const { stdout, stderr } = await diorama('export-static', '--dir', dir, ...flags)
  expect(stderr).toMatch(/^warning: bin\/index.js is a development build.*\n$/)
  expect((await diorama('export-static', '--dir', dir, ...flags)).stdout).toBe(stdout)
  const ids = readdirSync(out).filter((name) => name !== 'mine')
  expect(await Promise.all(ids.map((id) => hashV1(readFileSync(join(out, id)))))).toEqual(ids)
  const read = (name) => JSON.parse(readFileSync(join(out, name), 'utf8'))
  const urn = stdout.trim()
  expect(
    read(urn.split(':').at(-1))
      .content.map(({ file }) => file)
      .sort()
  ).toEqual(['bin/index.js', 'scene.json', 'sounds/é b.mp3'])
  expect(read('mine/about').configurations.scenesUrn).toEqual([`${urn}?=&baseUrl=https://a.test/x/`])
})

it('exports a bundle with no inline source map, and warns of nothing', async () => {
  const dir = createScene('', { 'bin/index.js': 'exports.onUpdate = () => {}' })
  const result = await diorama('export-static', '--dir', dir, '--destination', join(dir, 'export'))
  expect(result).toMatchObject({ code: 0, stderr: '' })
})
