/** A bundle as the server and as a player on hosts that are not ours, in a room that outlives its server. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { setImmediate } from 'node:timers/promises'
import { gunzipSync } from 'node:zlib'
import { PacketKind, SERVER_ADDRESS } from '@diorama/crdt'
import { guestIdentity } from '@diorama/host'
import { startInForeignHost } from '../support/foreign-host.js'
import { built, createFolder, createScene, ROOT, SCENE_JSON } from '../support/scenes.js'

const SOURCE = `
  import * as ecs from '@dcl/sdk/ecs'
  import { isServer, isStateSynchronized, registerMessages, syncEntity } from '@dcl/sdk/network'
  import { getStoredPlayers, kickPlayer, setInterest, Storage, teleportPlayer } from '@dcl/sdk/server'
  import { MessageBus } from '@dcl/sdk/message-bus'
  const Note = ecs.engine.defineComponent('Note', { text: ecs.Schemas.String })
  const room = registerMessages({ say: ecs.Schemas.Map({ n: ecs.Schemas.Int }) })
  const heard = []
  room.onMessage('say', ({ n }) => heard.push(n))
  const bus = new MessageBus()
  bus.on('say', ({ n }, sender) => sender === 'self' || heard.push('text ' + n))
  function share(text, id) {
    const entity = ecs.engine.addEntity()
    Note.create(entity, { text })
    syncEntity(entity, [Note], id)
    return entity
  }
  const texts = () => [...ecs.engine.getEntitiesWith(Note)].map(([, { text }]) => text).sort()
  Object.assign(globalThis, { Note, bus, room, heard, share, texts, getStoredPlayers, kickPlayer, setInterest, Storage, teleportPlayer, isStateSynchronized, wasServerAtLoad: isServer() })`

const MAX_SENDS_PER_TICK = 512
const MAX_RECEIVED_PER_SECOND = 300
const MAX_ROWS = 100
const MAX_CALLS_IN_FLIGHT = 32
const PLAYER = guestIdentity(1)

let dir
beforeAll(
  async () =>
    (dir = await built(createScene(SOURCE, { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true } })))
)

/** The hosted storage service: it has no POST, serves its requests side by side, and cuts a long list short. */
function createStorage(turnsFor = () => 1) {
  const values = new Map()
  let inFlight = 0
  async function fetch({ url, method, body }) {
    if (inFlight >= MAX_CALLS_IN_FLIGHT) throw new Error('Too many calls are in flight.')
    inFlight++
    for (let turn = turnsFor(method, body); turn > 0; turn--) await setImmediate()
    inFlight--
    const { pathname, searchParams: query } = new URL(url)
    const [owner, name] = pathname.split(/\/values\/?/)
    const key = owner ? `${owner}/${name}` : name
    const answer = (status, json) => ({ status, statusText: '', headers: {}, body: JSON.stringify(json) })
    if (pathname === '/players') {
      const addresses = [...new Set([...values.keys()].flatMap((each) => each.split('/')[2] ?? []))].sort()
      const offset = Number(query.get('offset'))
      return answer(200, { data: addresses.slice(offset, offset + MAX_ROWS) })
    }
    if (name.length > 255) return answer(400, { error: 'Bad request', message: 'The key is over 255 characters.' })
    if (method === 'PUT') return answer(200, { value: values.set(key, JSON.parse(body).value).get(key) })
    if (method === 'GET' && !name) {
      const [limit, offset] = [Math.min(Number(query.get('limit')) || MAX_ROWS, MAX_ROWS), Number(query.get('offset'))]
      if (offset >= storage.failsFrom) return answer(500, { error: 'The database is away.' })
      const rows = [...values.keys()]
        .filter((each) => each.startsWith(key + (query.get('prefix') ?? '')) && !each.includes('/', key.length))
        .sort()
        .map((each) => ({ key: each.slice(key.length), value: values.get(each) }))
      return answer(200, {
        data: rows.slice(offset, offset + limit),
        pagination: { limit, offset, total: rows.length }
      })
    }
    return method === 'GET' && values.has(key)
      ? answer(200, { value: values.get(key) })
      : answer(404, { error: 'Not found' })
  }
  const storage = { values, fetch, failsFrom: Infinity }
  return storage
}

/** Joins two hosts under the limits that Bevy has as a sender and as a receiver. */
function createLink(nowMs) {
  const channels = {}
  let sendsInTick = 0
  function channelOf(from, to) {
    const arrivals = []
    return (channels[from] = {
      send(packet) {
        if (++sendsInTick > MAX_SENDS_PER_TICK) throw new Error('The budget of this tick is spent.')
        if (arrivals.at(-MAX_RECEIVED_PER_SECOND) >= nowMs() - 1000) return
        arrivals.push(nowMs())
        channels[to]?.onPacket(packet, from)
      }
    })
  }
  function tick({ simulation }) {
    sendsInTick = 0
    return simulation.tick()
  }
  return { channelOf, tick }
}

async function startRoom(storage = createStorage()) {
  let now = Date.UTC(2026, 0, 1)
  const globals = { Date: { now: () => now } }
  const link = createLink(() => now)
  const { channelOf } = link
  const room = {
    player: await startInForeignHost(dir, { globals, user: PLAYER, comms: channelOf(PLAYER.userId, SERVER_ADDRESS) }),
    channelOf,
    async restart() {
      const user = { ...PLAYER, userId: SERVER_ADDRESS }
      const comms = channelOf(SERVER_ADDRESS, PLAYER.userId)
      room.server = await startInForeignHost(dir, { globals, user, comms, isServer: true, fetch: storage.fetch })
      room.server.simulation.world.join(PLAYER)
    },
    async advance(ticks, hosts = [room.server, room.player]) {
      for (let tick = 0; tick < ticks; tick++, now += 1000 / 30) for (const host of hosts) await link.tick(host)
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

it("takes a flood of a player's messages and texts to the server, each kind in order", async () => {
  const room = await startRoom()
  await room.advance(10)
  room.player.run(`for (let n = 0; n < 600; n++) { room.send('say', { n }); bus.emit('say', { n }) }`)
  await room.advance(200)
  const heard = plain(room.server.run('heard'))
  const numbers = [...Array(600).keys()]
  expect(heard.filter(Number.isInteger)).toEqual(numbers)
  expect(heard.filter((each) => !Number.isInteger(each))).toEqual(numbers.map((n) => `text ${n}`))
  expect(room.player.errors).toEqual([])
})

it('gives a joiner a state of 400 packets, with what changes meanwhile', async () => {
  const room = await startRoom()
  room.server.run(`for (let i = 0; i < 400; i++) share(i + '.'.repeat(9000)); counter = share('0')`)
  // The server first broadcasts its new entities, which takes two seconds.
  await room.advance(60, [room.server])
  for (let tick = 1; tick <= 90; tick++) {
    room.server.run(`Note.getMutable(counter).text = 'tick ${tick}'`)
    await room.advance(1)
  }
  await room.advance(2)
  expect(room.player.run('texts().length')).toBe(401)
  expect(room.player.run('texts().at(-1)')).toBe('tick 90')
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

it('sends no packs while a bundle of version 0.1.0 is there, which cannot read them', async () => {
  const room = await startRoom()
  const sent = []
  const comms = room.channelOf(PLAYER.userId, SERVER_ADDRESS)
  const code = gunzipSync(readFileSync(join(ROOT, 'test/released/counter.js.gz')))
  const old = createFolder({ 'scene.json': SCENE_JSON, 'bin/index.js': code })
  room.player = await startInForeignHost(old, { user: PLAYER, comms })
  const { onPacket } = comms
  comms.onPacket = (packet, from) => (sent.push(packet.data[0]), onPacket(packet, from))
  room.server.run(`share('one'); share('two')`)
  await room.advance(5)
  sent.length = 0
  room.server.run(`share('three'); room.send('say', { n: 1 })`)
  await room.advance(1)
  expect(sent).toEqual([PacketKind.Run, PacketKind.Changes, PacketKind.Event])
})

it('teleports a player by asking their scene', async () => {
  const room = await startRoom()
  await room.advance(5)
  const teleport = (address) => room.server.run(`teleportPlayer('${address}', { x: 3, y: 0, z: 4 })`)
  expect([await teleport(PLAYER.userId), await teleport(guestIdentity(2).userId)]).toEqual([true, false])
  await room.advance(3)
  expect(room.player.simulation.world.players.local.position).toEqual({ x: 3, y: 0, z: 4 })
})

it('gives a joining peer a state of 400 packets, in a scene with no server', async () => {
  const peersDir = await built(createScene(SOURCE.replace(/^.*const room = .*$|^.*room\.onMessage.*$| room,/gm, '')))
  let now = Date.UTC(2026, 0, 1)
  const link = createLink(() => now)
  const [first, second] = [guestIdentity(1), guestIdentity(2)]
  const start = (user, other) =>
    startInForeignHost(peersDir, {
      globals: { Date: { now: () => now } },
      user,
      comms: link.channelOf(user.userId, other.userId)
    })
  const peers = [await start(first, second)]
  async function advance(ticks) {
    for (let tick = 0; tick < ticks; tick++, now += 1000 / 30) for (const peer of peers) await link.tick(peer)
  }
  peers[0].run(`for (let i = 0; i < 400; i++) share(i + '.'.repeat(9000))`)
  await advance(400)
  peers.push(await start(second, first))
  await advance(60)
  expect(peers[1].run('texts().length')).toBe(400)
})

describe('storage', () => {
  it('keeps the order of calls about one key, and of a list, though one is slow', async () => {
    const storage = createStorage((_, body) => (body === '{"value":1}' ? 20 : 1))
    const { server } = await startRoom(storage)
    const calls = `const writes = Promise.all([1, 2, 3, 4, 5].map((n) => Storage.set('n', n)))
      Promise.all([Storage.get('n'), Storage.getValues(), Storage.set('n', 6), Storage.get('n'), writes])`
    expect(plain(await server.run(calls)).slice(0, 4)).toMatchObject([5, { data: [{ key: 'n', value: 5 }] }, true, 6])
    expect(storage.values.get('n')).toBe(6)
  })

  it('lists each player once, though those before them are deleted between pages', async () => {
    const storage = createStorage()
    const players = Array.from({ length: 250 }, (_, value) => ({ address: `0x${1000 + value}`, value }))
    for (const { address, value } of players) storage.values.set(`/players/${address}/score`, value)
    const { server } = await startRoom(storage)
    const listed = []
    for (let after = ''; after !== null;) {
      const { data, next } = plain(await server.run(`getStoredPlayers({ key: 'score', after: '${after}', limit: 70 })`))
      listed.push(...data)
      for (const { address } of data.slice(0, 30)) storage.values.delete(`/players/${address}/score`)
      after = next
    }
    expect(listed).toEqual(players)
  })

  it('says that it cannot kick', async () => {
    const { server } = await startRoom()
    expect(await server.run(`kickPlayer('${PLAYER.userId}')`)).toBe(false)
  })

  describe('a list of 250 values', () => {
    const rows = Array.from({ length: 250 }, (_, value) => ({ key: `k${1000 + value}`, value }))
    let storage, server
    beforeEach(async () => {
      storage = createStorage()
      for (const owner of ['', `/players/${PLAYER.userId}/`])
        for (const { key, value } of rows) storage.values.set(owner + key, value)
      ;({ server } = await startRoom(storage))
    })

    it.each([
      [{}, 0, 100, 250],
      [{ limit: 101 }, 0, 101, 250],
      [{ limit: 200 }, 0, 200, 250],
      [{ limit: 1000 }, 0, 250, 250],
      [{ limit: 150, offset: 30 }, 30, 180, 250],
      [{ limit: 1000, offset: 300 }, 300, 300, 250],
      [{ limit: 1000, prefix: 'k10' }, 0, 100, 100]
    ])('is read in pages, for %j', async (options, offset, end, total) => {
      const json = JSON.stringify(options)
      for (const call of [`Storage.getValues(${json})`, `Storage.player.getValues('${PLAYER.userId}', ${json})`]) {
        const { data, pagination } = plain(await server.run(call))
        expect(data).toEqual(rows.slice(offset, end))
        expect(pagination).toMatchObject({ offset, total })
      }
    })

    it('has no later write between its pages', async () => {
      const [list] = await server.run(`Promise.all([Storage.getValues({ limit: 1000 }), Storage.set('a', 1)])`)
      expect(plain(list.data)).toEqual(rows)
    })

    it('is empty, with an error, if a later page fails', async () => {
      storage.failsFrom = 200
      expect(plain(await server.run('Storage.getValues({ limit: 1000 })')).data).toEqual([])
      expect(server.errors).toEqual([expect.stringContaining('The database is away.')])
    })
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
