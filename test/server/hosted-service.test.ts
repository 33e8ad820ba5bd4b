/** A bundle as the server and as a player on hosts that are not ours, in a room that outlives its server. */
import { setImmediate } from 'node:timers/promises'
import { SERVER_ADDRESS } from '@diorama/crdt'
import { guestIdentity } from '@diorama/host'
import { startInForeignHost } from '../support/foreign-host.js'
import { built, createScene, SCENE_JSON } from '../support/scenes.js'

const SOURCE = `
  import * as ecs from '@dcl/sdk/ecs'
  import { isServer, isStateSynchronized, registerMessages, syncEntity } from '@dcl/sdk/network'
  import { setInterest, Storage, teleportPlayer } from '@dcl/sdk/server'
  const Note = ecs.engine.defineComponent('Note', { text: ecs.Schemas.String })
  const room = registerMessages({ say: ecs.Schemas.Map({ n: ecs.Schemas.Int }) })
  const heard = []
  room.onMessage('say', ({ n }) => heard.push(n))
  function share(text, id) {
    const entity = ecs.engine.addEntity()
    Note.create(entity, { text })
    syncEntity(entity, [Note], id)
    return entity
  }
  const texts = () => [...ecs.engine.getEntitiesWith(Note)].map(([, { text }]) => text).sort()
  Object.assign(globalThis, { Note, room, heard, share, texts, setInterest, Storage, teleportPlayer, isStateSynchronized, wasServerAtLoad: isServer() })`

const MAX_PACKETS_PER_CALL = 512
const MAX_CALLS_IN_FLIGHT = 32
const PLAYER = guestIdentity(1)

let dir
beforeAll(
  async () =>
    (dir = await built(createScene(SOURCE, { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } })))
)

/** The hosted storage service: it has no POST, and serves its requests side by side. */
function createStorage(turnsFor = () => 1) {
  const values = new Map()
  let inFlight = 0
  async function fetch({ url, method, body }) {
    if (inFlight >= MAX_CALLS_IN_FLIGHT) throw new Error('Too many calls are in flight.')
    inFlight++
    for (let turn = turnsFor(method, body); turn > 0; turn--) await setImmediate()
    inFlight--
    const key = new URL(url).pathname.split('/values/')[1]
    const answer = (status, json) => ({ status, statusText: '', headers: {}, body: JSON.stringify(json) })
    if (key?.length > 255) return answer(400, { error: 'Bad request', message: 'The key is over 255 characters.' })
    if (method === 'PUT') return answer(200, { value: values.set(key, JSON.parse(body).value).get(key) })
    if (method === 'GET' && !key) return answer(200, { data: Array.from(values, ([key, value]) => ({ key, value })) })
    return method === 'GET' && values.has(key)
      ? answer(200, { value: values.get(key) })
      : answer(404, { error: 'Not found' })
  }
  return { values, fetch }
}

async function startRoom(storage = createStorage()) {
  let now = Date.UTC(2026, 0, 1)
  const globals = { Date: { now: () => now } }
  const channels = {}
  let packetsInCall = 0
  const channelOf = (from, to) =>
    (channels[from] = {
      send: (packet) => ++packetsInCall <= MAX_PACKETS_PER_CALL && channels[to]?.onPacket(packet, from)
    })
  const room = {
    player: await startInForeignHost(dir, { globals, user: PLAYER, comms: channelOf(PLAYER.userId, SERVER_ADDRESS) }),
    async restart() {
      const user = { ...PLAYER, userId: SERVER_ADDRESS }
      const comms = channelOf(SERVER_ADDRESS, PLAYER.userId)
      room.server = await startInForeignHost(dir, { globals, user, comms, isServer: true, fetch: storage.fetch })
      room.server.simulation.world.join(PLAYER)
    },
    async advance(ticks) {
      for (let tick = 0; tick < ticks; tick++, now += 1000 / 30) {
        for (const { simulation } of [room.server, room.player]) {
          packetsInCall = 0
          await simulation.tick()
        }
      }
    }
  }
  await room.restart()
  return room
}

const plain = (value) => JSON.parse(JSON.stringify(value))

it('knows its role at the top level of a file', async () => {
  const { server, player } = await startRoom()
  expect([server.run('wasServerAtLoad'), player.run('wasServerAtLoad')]).toEqual([true, false])
})

it('gives a player the whole state and each message once, though the host overwrites its buffers and drops long sends', async () => {
  const room = await startRoom()
  room.server.run(`for (let i = 0; i < 300; i++) share('entity ' + i + '.'.repeat(200))`)
  await room.advance(10)
  room.server.run(`for (let n = 0; n < 700; n++) room.send('say', { n })`)
  await room.advance(10)
  expect(plain(room.player.run('texts()'))).toEqual(plain(room.server.run('texts()')))
  expect(room.player.run('texts().length')).toBe(300)
  expect(plain(room.player.run('heard'))).toEqual([...Array(700).keys()])
  expect([...room.player.errors, ...room.server.errors]).toEqual([])
})

it('withholds entities by a rule, from the state and afterwards', async () => {
  const room = await startRoom()
  room.server.run(
    `setInterest({ rule: (entity) => Note.get(entity).text !== 'secret' }); card = share('secret'); share('open')`
  )
  await room.advance(10)
  expect(plain(room.player.run('texts()'))).toEqual(['open'])
  room.server.run(`Note.getMutable(card).text = 'shown'`)
  await room.advance(10)
  expect(plain(room.player.run('texts()'))).toEqual(['open', 'shown'])
})

it("takes a restarted server's state, though the room stayed up", async () => {
  const room = await startRoom()
  room.server.run(`share('old'); fixed = share('old fixed', 1)`)
  for (let i = 0; i < 10; i++) await room.advance(1).then(() => room.server.run(`Note.getMutable(fixed).text += '!'`))
  expect(room.player.run('texts().length')).toBe(2)

  await room.restart()
  room.server.run(`share('new'); fixed = share('new fixed', 1)`)
  await room.advance(10)
  room.server.run(`Note.getMutable(fixed).text = 'new fixed, changed'`)
  await room.advance(3)
  expect(plain(room.player.run('[texts(), isStateSynchronized()]'))).toEqual([['new', 'new fixed, changed'], true])
})

it('teleports a player by asking their scene', async () => {
  const room = await startRoom()
  await room.advance(5)
  const teleport = (address) => room.server.run(`teleportPlayer('${address}', { x: 3, y: 0, z: 4 })`)
  expect([await teleport(PLAYER.userId), await teleport(guestIdentity(2).userId)]).toEqual([true, false])
  await room.advance(3)
  expect(room.player.simulation.world.players.local.position).toEqual({ x: 3, y: 0, z: 4 })
})

describe('storage', () => {
  it('keeps the order of calls about one key, and of a list, though one is slow', async () => {
    const storage = createStorage((_, body) => (body === '{"value":1}' ? 20 : 1))
    const { server } = await startRoom(storage)
    const calls = `const writes = Promise.all([1, 2, 3, 4, 5].map((n) => Storage.set('n', n)))
      Promise.all([Storage.get('n'), Storage.getValues(), Storage.set('n', 6), Storage.get('n'), writes])`
    expect(plain(await server.run(calls)).slice(0, 4)).toEqual([5, { data: [{ key: 'n', value: 5 }] }, true, 6])
    expect(storage.values.get('n')).toBe(6)
  })

  it('stays within the calls that the host allows at once', async () => {
    const storage = createStorage(() => 3)
    const { server } = await startRoom(storage)
    const results = await server.run(`Promise.all(Array.from({ length: 100 }, (_, i) => Storage.set('key' + i, i)))`)
    expect([plain(results), storage.values.size]).toEqual([Array(100).fill(true), 100])
  })

  it('updates a value with no route for that, and lets no other write come between', async () => {
    const { server } = await startRoom()
    const calls = `const add = () => Storage.update('n', (n) => (n ?? 0) + 1)
      Promise.all([add(), add(), Storage.set('n', 10), add(), Storage.get('n')])`
    expect(plain(await server.run(calls))).toEqual([1, 2, true, 11, 11])
  })

  it("fails aloud, with the service's reason", async () => {
    const { server } = await startRoom()
    expect(await server.run(`Storage.update('k'.repeat(256), () => 1)`)).toBeNull()
    expect(server.errors).toEqual([expect.stringContaining('The key is over 255 characters.')])
  })
})
