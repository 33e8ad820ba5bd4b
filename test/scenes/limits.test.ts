/** Crosses those limits of docs/limits.md that no test of a feature does. */
import { once } from 'node:events'
import { truncateSync } from 'node:fs'
import { join } from 'node:path'
import { SERVER_ADDRESS, Closure, PROTOCOL } from '@diorama/crdt'
import { createSceneFiles, readJson, readSceneJson } from '@diorama/build'
import { Composite, components, Engine, Schemas } from '@diorama/ecs'
import { guestIdentity, Recorder, withSender } from '@diorama/host'
import { Sandbox } from '@diorama/sandbox'
import { loadEngine } from '@diorama/sandbox/node'
import { connectAuthority } from '@diorama/sdk/network/authority/index'
import { SharedEntities } from '@diorama/sdk/network/peers/shared-entities'
import { Tombstones } from '@diorama/sdk/network/authority/state/tombstones'
import { World } from '@diorama/world'
import { Document, NodeIO } from '@gltf-transform/core'
import { WebSocket } from 'ws'
import { createRig, deserialize } from '../../packages/ecs/test/harness.js'
import { commsModules } from '../../packages/host/src/system/comms.js'
import { seal } from '../../packages/sdk/src/network/authority/messaging/envelope.js'
import { SceneAccess } from '../../packages/server/src/storage/scene-access.js'
import { createStage } from '../../packages/world/test/harness.js'
import { on, puppetRoom } from '../support/puppet.js'
import { createFolder, SCENE_JSON } from '../support/scenes.js'
import { createBot, servedScene, startServer, TOKEN, until } from '../support/servers.js'

const MB = 1024 * 1024
const times = (length, make) => Array.from({ length }, (_, i) => make(i))
const nested = (depth) => JSON.parse('['.repeat(depth) + ']'.repeat(depth))

it('rejects the host call after 10,000 unanswered ones', async () => {
  const sandbox = await Sandbox.create(await loadEngine())
  sandbox.setGlobal('ask', () => new Promise(() => {}))
  await sandbox.load('exports.run = () => { for (var i = 0; ; i++) try { ask() } catch { return i } }', 'scene.js')
  expect(await sandbox.call('run')).toBe(10_000)
})

describe('the engine and the world', () => {
  it('take 1,024 items of no bytes, and no more', () => {
    const read = (count) => deserialize(Schemas.Array(Schemas.Map({})), new Uint8Array(Uint32Array.of(count).buffer))
    expect(read(1024)).toHaveLength(1024)
    expect(() => read(1025)).toThrow('the bytes end before')
  })

  it('keep the newest 100 events', () => {
    const { VideoEvent } = createRig().core
    for (let timestamp = 0; timestamp <= 100; timestamp++)
      VideoEvent.addValue(512, { ...VideoEvent.schema.create(), timestamp })
    expect([...VideoEvent.get(512)].map(({ timestamp }) => timestamp)).toEqual(times(100, (i) => i + 1))
  })

  it('hold 224 other players', async () => {
    const { world } = await createStage()
    for (let i = 1; i <= 224; i++) world.join(guestIdentity(i))
    expect(() => world.join(guestIdentity(225))).toThrow('at most 224')
  })

  it('load no model of over 5 million vertices', async () => {
    const document = new Document()
    const points = document
      .createAccessor()
      .setType('VEC3')
      .setArray(new Float32Array(300_000))
      .setBuffer(document.createBuffer())
    const mesh = document.createMesh()
    for (let i = 0; i < 51; i++) mesh.addPrimitive(document.createPrimitive().setAttribute('POSITION', points))
    document.createScene().addChild(document.createNode().setMesh(mesh))
    const glb = await new NodeIO().writeBinary(document)
    const { add, step, diagnostics } = await createStage({ files: { readFile: async () => glb } })
    add({}, { GltfContainer: { src: 'a.glb' } })
    await step(2)
    expect(diagnostics[0].message).toContain('it has 5100000 vertices, and the limit is 5000000')
  })
})

describe('files', () => {
  it('are read up to their sizes', async () => {
    const dir = createFolder({ 'scene.json': SCENE_JSON, 'film.mp4': '' })
    const files = createSceneFiles(dir)
    truncateSync(join(dir, 'film.mp4'), 50 * MB)
    expect((await files.read('film.mp4')).length).toBe(50 * MB)
    truncateSync(join(dir, 'film.mp4'), 50 * MB + 1)
    await expect(files.read('film.mp4')).rejects.toThrow('limit of 50 MB')
    truncateSync(join(dir, 'scene.json'), 32 * MB + 1)
    expect(() => readSceneJson(dir)).toThrow('limit of 32 MB')
  })

  it('are read up to their depths', () => {
    const read = (depth) => readJson(join(createFolder({ 'a.json': { list: nested(depth - 1) } }), 'a.json'), 'a.json')
    expect(read(500).value.list).toHaveLength(1)
    expect(() => read(501)).toThrow('within 500 levels')
    const binary = (depth) =>
      Composite.toBinary(Composite.fromJson({ components: [{ jsonSchema: nested(depth + 1) }] }))
    expect(Composite.fromBinary(binary(100)).components).toHaveLength(1)
    expect(() => Composite.fromBinary(binary(101))).toThrow('more than 100 levels')
  })

  it('have coordinates up to a billion', () => {
    const read = (parcel, x) =>
      readSceneJson(
        createFolder({
          'scene.json': {
            ...SCENE_JSON,
            scene: { base: parcel, parcels: [parcel] },
            spawnPoints: [{ position: { x, y: 0, z: 0 } }]
          }
        })
      )
    expect(read('-1000000000,0', 1e9).scene.base).toBe('-1000000000,0')
    expect(() => read('1000000001,0', 0)).toThrow('is not a parcel')
    expect(() => read('0,0', 1e9 + 1)).toThrow('up to a billion')
  })

  it('end a recording after 10 million characters', async () => {
    const world = await World.create({ user: guestIdentity(1) })
    const recorder = new Recorder({ user: guestIdentity(1), seed: 1, startTimeMs: 0, isAuthoritative: false })
    for (let tick = 1; tick <= 12; tick++) {
      recorder.add(tick, { type: 'type', entity: 512, text: 'x'.repeat(1e6), submits: false })
      recorder.ticked(tick, world)
    }
    const { ticks, inputs } = JSON.parse(recorder.toText(12, world))
    expect([ticks, inputs.length]).toEqual([10, 10])
  })
})

describe('a room', () => {
  it('keeps 1,000 messages for a server, and 10,000 from one before its state', async () => {
    const engine = Engine()
    const inbox = []
    const sendBinary = async () => ({ data: inbox.splice(0) })
    const host = {
      sendBinary,
      hooks: {},
      isServer: () => false,
      getUserData: async () => ({ data: { userId: '0xa' } })
    }
    const room = connectAuthority(engine, host).registerMessages({ ping: Schemas.Int })
    const heard = []
    room.onMessage('ping', (number) => heard.push(number))
    const errors = []
    engine.onError(({ message }) => errors.push(message))
    for (let i = 0; i < 1000; i++) await room.send('ping', i)
    expect(errors).toEqual([])
    await room.send('ping', 0)
    expect(errors).toEqual([expect.stringContaining('1000 messages wait')])

    const [EVENT, STATE] = [6, 9]
    components.RealmInfo(engine).create(0, { isConnectedSceneRoom: true })
    for (const packets of [
      [],
      times(10_001, (i) => seal(EVENT, 'ping', 0, Schemas.Int, i)),
      [Uint8Array.of(STATE)],
      [],
      []
    ]) {
      inbox.push(...packets.map((packet) => withSender(SERVER_ADDRESS, packet)))
      await engine.update(0.1)
    }
    expect([heard.length, heard.at(-1)]).toEqual([10_000, 9999])
  })

  it('keeps only so much that a scene has not read', () => {
    const link = { send() {} }
    const { CommsApi, CommunicationsController, EngineApi } = commsModules(link)
    EngineApi.subscribe({ eventId: 'comms' })
    CommsApi.subscribeToTopic({ topic: 'news' })
    for (let i = 0; i <= 10_000; i++) {
      link.onPacket({ bus: 'text', message: 'hello' }, '0xa')
      link.onPacket({ bus: 'topic', topic: 'news', data: 'none' }, '0xa')
    }
    const data = new Uint8Array(MB - 128)
    for (let i = 0; i <= 80; i++) link.onPacket({ bus: 'binary', data }, '0xa')
    const read = [
      EngineApi.sendBatch().events,
      CommsApi.consumeMessages({ topic: 'news' }).messages,
      CommunicationsController.sendBinary({}).data
    ]
    expect(read.map(({ length }) => length)).toEqual([10_000, 10_000, 80])
  })

  it('remembers 2,000 removed entities', () => {
    const [ofPeers, ofServer] = [new SharedEntities(), new Tombstones()]
    for (let entityId = 0; entityId <= 2000; entityId++) {
      ofPeers.markDeleted({ networkId: 7, entityId })
      ofServer.add({ networkId: 7, entityId })
    }
    const kept = times(2000, (i) => i + 1)
    for (const deletes of [ofPeers.deletes(), ofServer.all()])
      expect([...deletes].map(({ entityId }) => entityId)).toEqual(kept)
  })

  it("bounds a player's lists and bytes, a reason, a stored value and an update", async () => {
    const { server, ada, everyone, reasons } = await puppetRoom({
      players: 1,
      allowErrors: true,
      server: { limits: { bytes: 3000 } }
    })
    await on(ada, () => {
      for (const length of [64, 65])
        share(
          `of ${length}`,
          undefined,
          Array.from({ length }, (_, i) => Note.componentId + i)
        )
      share('x'.repeat(3000))
    })
    expect(await everyone(() => texts())).toEqual([['of 64'], ['of 64']])
    expect(reasons()).toEqual([
      expect.stringContaining('up to 64 components'),
      expect.stringContaining("3000 bytes on players'")
    ])

    await on(server, () => void requests.onRequest('ask', () => Promise.reject(new RequestError('x'.repeat(1001)))))
    expect(await on(ada, () => requests.request('ask', { text: '' }).catch(({ message }) => message.length))).toBe(1000)

    const store = (size) => on(server, (size) => Storage.set('big', 'x'.repeat(size - 2)), size)
    expect([await store(512 * 1024), await store(512 * 1024 + 1)]).toEqual([true, false])
    const contend = async () => {
      let attempts = 0
      return [await Storage.update('count', () => (void Storage.set('count', ++attempts), 0)), attempts]
    }
    expect(await on(server, contend)).toEqual([null, 100])
  })
})

it('fails a write while 32 MB are under way', async () => {
  const access = new SceneAccess(() => new Promise(() => {}), 'http://local', {})
  const write = (size) => access.answer({ url: 'http://local/values/a', method: 'PUT', body: 'x'.repeat(size) })
  void write(32 * MB)
  expect(await write(1)).toMatchObject({ status: 429 })
})

it("bounds a server's names, console, admin requests and unproven connections", async () => {
  const server = await startServer(servedScene())
  const bot = await createBot(server.url, { name: '🌍'.repeat(31) }).connect()
  expect(await bot.run('getPlayer({ userId: from }).name')).toBe('🌍'.repeat(30))

  await bot.run("Array.from({ length: 101 }, () => console.log('x'.repeat(8193))).length")
  await server.logged(({ msg }) => msg.includes('Lines past 100'))
  expect(server.lines.filter(({ msg }) => msg[0] === 'x').map(({ msg }) => msg.length)).toEqual(times(100, () => 8192))

  const init = { method: 'PUT', body: new Uint8Array(64 * MB + 1), headers: { authorization: `Bearer ${TOKEN}` } }
  expect((await server.get('/values/a', init)).status).toBe(413)

  const closures = []
  const connect = () => {
    const socket = new WebSocket(server.url, PROTOCOL).on('close', (code) => closures.push(code))
    return once(socket, 'open')
  }
  for (let batch = 0; batch < 11; batch++) await Promise.all(times(91, connect))
  await until(() => closures.length === 1001)
  expect(closures).toEqual([Closure.Busy, ...times(1000, () => Closure.TooSlow)])
})
