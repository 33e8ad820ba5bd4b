/** Crosses the limits on what a scene can make its host hold, outside its own memory. */
import { CrdtMessageType, encodeMessages } from '@diorama/crdt'
import { Catalog } from '@diorama/host'
import { Sandbox } from '@diorama/sandbox'
import { loadEngine } from '@diorama/sandbox/node'
import { createStorageService, SqliteStore } from '@diorama/server/storage'
import { loadScene } from '@diorama/testing'
import { Document, NodeIO } from '@gltf-transform/core'
import { commsModules } from '../../packages/host/src/system/comms.js'
import { Corrections } from '../../packages/sdk/src/network/authority/state/corrections.js'
import { SceneConsole } from '../../packages/server/src/node/scenes/scene-console.js'
import { slicesOf, takeTickInputs } from '../../packages/server/src/node/scenes/tick-shares.js'
import { SceneAccess } from '../../packages/server/src/storage/scene-access.js'
import { createStage } from '../../packages/world/test/harness.js'
import { on, order, puppetRoom } from '../support/puppet.js'
import { createScene } from '../support/scenes.js'

const MB = 1024 * 1024
const times = (length, make) => Array.from({ length }, (_, i) => make(i))

async function sandboxWith(body, engine = undefined, options = {}) {
  const sandbox = await Sandbox.create(await loadEngine(engine), options)
  sandbox.setGlobal('take', () => {})
  sandbox.setGlobal('ask', () => new Promise(() => {}))
  await sandbox.load(`exports.run = () => { ${body} }`, 'scene.js')
  return sandbox
}

describe.each(['quickjs', 'v8'])('in %s', (engine) => {
  it.each([
    ["'x'.repeat(2 ** 24)", '16777216 characters'],
    ['Array(500001).fill(0)', '500000 values'],
    ['Array(129).fill(new Uint8Array(2 ** 20))', '128 MB']
  ])('a host call with %s ends the scene, whatever it catches', async (value, limit) => {
    const sandbox = await sandboxWith(`try { take(${value}) } catch {}`, engine)
    await expect(sandbox.call('run')).rejects.toMatchObject({
      limit: 'memory',
      message: expect.stringContaining(limit)
    })
  })

  it('an error is cut, even if the scene has replaced what cuts it', async () => {
    for (const prelude of ['', 'String.prototype.slice = function () { return String(this) };']) {
      const sandbox = await sandboxWith(`${prelude} throw new Error('x'.repeat(1e5))`, engine)
      await expect(sandbox.call('run')).rejects.toMatchObject({ message: 'x'.repeat(8192) })
    }
  })
})

it('rejects the host call after unanswered ones hold 64 MB, and reports 1,000 rejections at once', async () => {
  const asking = await sandboxWith('for (var i = 0; ; i++) try { ask(new Uint8Array(2 ** 20)) } catch { return i }')
  expect(await asking.call('run')).toBe(64)
  let reports = 0
  const rejecting = await sandboxWith('for (let i = 0; i < 1001; i++) Promise.reject(i)', undefined, {
    onUnhandledError: () => reports++
  })
  await rejecting.call('run')
  expect(reports).toBe(1000)
})

describe('a scene', () => {
  const load = (code) => loadScene(createScene('', { 'a.js': code }), { bundle: 'a.js', allowErrors: true })
  const put = `(entity, size) => {
    const data = new Uint8Array(24 + size)
    data.set(new Uint8Array(Uint32Array.of(24 + size, 1, entity, 99999, 1, size).buffer))
    return require('~system/EngineApi').crdtSendToRenderer({ data })
  }`

  it('has a line of its console cut at a million characters', async () => {
    const scene = await load("exports.onStart = () => console.log('x'.repeat(6e5), ['y'.repeat(4e7)], 'z')")
    expect(scene.logs.map(({ text }) => [text.length, text.at(-1)])).toEqual([[1e6, 'y']])
  })

  it('ends when its components take 256 MB in the world, and not for those that it has replaced', async () => {
    const scene = await load(
      `let tick = 0; exports.onUpdate = () => (${put})(512 + Math.max(0, ++tick - 30), 1e7).catch(() => {})`
    )
    await scene.advance({ ticks: 50 })
    expect(scene.errors).toEqual([])
    await scene.advance({ ticks: 10 }).catch(() => {})
    expect(scene.errors).toMatchObject([{ fatal: true, message: expect.stringContaining("world's limit of 256 MB") }])
  })

  it("ends when 64 MB of the renderer's batches lie unread", async () => {
    const scene = await load('exports.onUpdate = () => {}')
    for (let tick = 0; tick < 6; tick++) {
      scene.world.setRealm({ baseUrl: 'x'.repeat(15 * MB), realmName: '', commsAdapter: '' })
      await scene.advance({ ticks: 1 }).catch(() => {})
    }
    expect(scene.errors).toMatchObject([{ fatal: true, message: expect.stringContaining('left unread') }])
  })

  it('ends when it sends its players 64 MB in a tick', async () => {
    const { room, server } = await puppetRoom({ players: 1, allowErrors: true })
    order(server, () => sendBinary({ data: Array(65).fill(new Uint8Array(2 ** 20)) }).catch(() => {}))
    await room.advance({ ticks: 5 }).catch(() => {})
    expect(server.errors).toMatchObject([
      { fatal: true, message: expect.stringContaining('67108864 bytes in one tick') }
    ])
  })
})

it('corrects a player by 64 KB a tick', async () => {
  const { room, server, ada } = await puppetRoom({ players: 1 })
  await on(server, () => {
    NetworkEntity.validateBeforeChange(() => false)
    for (let id = 0; id < 100; id++) share('x'.repeat(12_000), id)
  })
  await room.advance({ seconds: 1 })
  const before = room.traffic.bytes
  const removals = (ids) =>
    sendBinary({
      data: [Uint8Array.of(7, ...new Uint8Array(Uint32Array.from(ids.flatMap((id) => [16, 7, id, 0])).buffer))]
    })
  await on(
    ada,
    removals,
    times(100, (id) => id)
  )
  await room.advance({ ticks: 5 })
  expect(room.traffic.bytes - before).toBeLessThan(8 * 80_000)
  await room.advance({ seconds: 1 })
  expect(room.traffic.bytes - before).toBeGreaterThan(100 * 12_000)
})

it('counts a player as far behind while more than 20,000 corrections wait', () => {
  const corrections = new Corrections({ find() {} }, () => {})
  const owe = (entityId) => corrections.add('0xa', { networkId: 0, entityId }, [1])
  times(10_000, owe)
  const atLimit = corrections.isFarBehind('0xa')
  owe(10_000)
  const beyond = corrections.isFarBehind('0xa')
  corrections.send()
  expect([atLimit, beyond, corrections.isFarBehind('0xa')]).toEqual([false, true, false])
})

describe('the world', () => {
  it('ignores a core value over 1 MB, and answers many outdated writes with one correction', async () => {
    const { world, add, step, diagnostics } = await createStage()
    add({}, { Name: { value: 'x'.repeat(MB) } })
    await step()
    expect(diagnostics[0].message).toContain('more than the limit of 1048576 bytes')
    const write = (timestamp, size) => ({
      type: CrdtMessageType.PUT_COMPONENT,
      entityId: 900,
      componentId: 99_999,
      timestamp,
      data: new Uint8Array(size)
    })
    world.receive(encodeMessages([write(9, 10_000), ...times(100, () => write(1, 0))]))
    expect(world.takeMessages().length).toBe(10_024)
  })

  async function modelOf(primitives, vertices, triangles) {
    const document = new Document()
    const buffer = document.createBuffer()
    const points = document
      .createAccessor()
      .setType('VEC3')
      .setArray(new Float32Array(vertices * 3))
      .setBuffer(buffer)
    const indices = document
      .createAccessor()
      .setArray(new Uint8Array(triangles * 3))
      .setBuffer(buffer)
    const mesh = document.createMesh()
    for (let i = 0; i < primitives; i++)
      mesh.addPrimitive(document.createPrimitive().setAttribute('POSITION', points).setIndices(indices))
    document.createScene().addChild(document.createNode().setMesh(mesh))
    const glb = await new NodeIO().writeBinary(document)
    return createStage({ files: { readFile: async () => glb } })
  }

  it('loads no model of over 10 million triangles', async () => {
    const { add, step, diagnostics } = await modelOf(101, 3, 100_000)
    add({}, { GltfContainer: { src: 'a.glb' } })
    await step(2)
    expect(diagnostics[0].message).toContain('it has 10100000 triangles, and the limit is 10000000')
  })

  it('holds 256 MB of models, and drops those that are no longer used', async () => {
    const { engine, add, step, diagnostics } = await modelOf(80, 3, 100_000)
    const load = async (src) => {
      const entity = add({}, { GltfContainer: { src } })
      await step(2)
      return entity
    }
    const [first] = [await load('a.glb'), await load('b.glb'), await load('c.glb')]
    engine.removeEntity(first)
    await load('d.glb')
    expect(diagnostics.map(({ message }) => message)).toEqual([
      expect.stringMatching(/c.glb.*limit of 268435456 bytes/)
    ])
  })
})

it('keeps 16 million characters of unread text, 1,000 topics, and 4 million characters of schemas', () => {
  const link = { send() {} }
  const { CommsApi } = commsModules(link)
  for (let i = 0; i < 1000; i++) CommsApi.subscribeToTopic({ topic: String(i) })
  expect(() => CommsApi.subscribeToTopic({ topic: 'more' })).toThrow('1000 topics')
  const fill = () => {
    for (let i = 0; i < 20; i++) link.onPacket({ bus: 'topic', topic: String(i), data: 'x'.repeat(MB - 128) }, '0xa')
    return times(20, (i) => CommsApi.consumeMessages({ topic: String(i) }).messages).flat().length
  }
  expect([fill(), fill()]).toEqual([16, 16])

  const catalog = new Catalog()
  for (let id = 5001; id <= 5005; id++) catalog.add({ id, name: 'x'.repeat(1e6), schema: {} })
  expect([5004, 5005].map((id) => catalog.nameOf(id)?.length)).toEqual([1e6, undefined])
})

describe("a server's scene", () => {
  it('has 32 MB of answers from its storage under way, and its calls keep their order', async () => {
    const started = []
    const access = new SceneAccess(
      ({ path }) => new Promise((resolve) => started.push({ path, resolve })),
      'http://local',
      {}
    )
    const call = (method, path) => access.answer({ url: `http://local${path}`, method })
    const reads = times(65, (i) => call('GET', `/values/${i}`))
    void call('DELETE', '/values/later')
    expect(started).toHaveLength(64)
    started[0].resolve({ status: 200, body: '' })
    await reads[0]
    expect(started.slice(64).map(({ path }) => path)).toEqual(['/values/64', '/values/later'])
  })

  it('is told of a body that no value could fill, before it is parsed', async () => {
    const request = { method: 'PUT', path: '/values/a', body: '['.repeat(2 * MB + 1), isAdmin: false }
    expect(await createStorageService(new SqliteStore(':memory:'))(request)).toMatchObject({ status: 413 })
  })

  it('prints 512 KB a second, with two seconds at once', () => {
    const sceneConsole = new SceneConsole()
    const tick = () => (
      times(100, () => sceneConsole.add({ level: 'log', text: 'x'.repeat(8192) })),
      sceneConsole.take()
    )
    expect(tick()).toHaveLength(100)
    expect(tick().at(-1).text).toContain('characters a second were left out')
  })

  it('takes 4 MB of messages in a tick, and hands the main thread as much at a time', () => {
    const queue = times(100, () => ({ type: 'message', message: new Uint8Array(64 * 1024) }))
    expect([takeTickInputs(queue).length, queue.length]).toEqual([64, 36])
    const deliveries = times(100, () => ({ to: 'all', message: new Uint8Array(1) }))
    const slices = slicesOf(deliveries, 200)
    expect([slices.length, slices.flat()]).toEqual([5, deliveries])
  })
})
