import { Closure, isFinal } from '@diorama/crdt'
import { BanWatch, createStorageService, MemoryStore, withRemovals } from '@diorama/server/storage'
import fc from 'fast-check'
import { Roster } from '../src/delivery/roster.js'

const ADDRESSES = [...'abc'].map((digit) => `0x${digit.repeat(40)}`)

/** A process with two rooms of one scene. Its way to the storage can be cut, and its answers held back. */
function createNode(store) {
  const service = createStorageService(store)
  const node = { isCut: false, held: undefined, sockets: [] }
  const storage = async (request) => {
    const response = node.isCut ? { status: 503, body: '{}' } : await service(request)
    if (request.method === 'GET') await node.held
    return response
  }
  const watch = new BanWatch(storage)
  const rosters = [0, 1].map(() => new Roster({ nowSeconds: () => 0, onInput() {}, onRefusal() {} }))
  for (const roster of rosters) watch.rooms.add(roster)
  const moderated = withRemovals(storage, (removal) => watch.apply(removal))
  return Object.assign(node, {
    watch,
    present: () => rosters.map((roster) => ADDRESSES.filter((address) => roster.has(address))),
    ask: (method, path, body?) => moderated({ method, path, body: JSON.stringify(body), isAdmin: false }),
    async join(userId, room = 0) {
      const socket = { bufferedBytes: 0, send() {}, close: (code, reason) => Object.assign(socket, { code, reason }) }
      const identity = { userId, displayName: 'Ada', isGuest: false }
      await watch.admit(socket, identity, () => rosters[room].admit(socket, identity))
      return socket
    }
  })
}

it('has the players that a plain model has, through kicks, bans, outages and restarts', async () => {
  const step = fc.record({
    action: fc.constantFrom('join', 'join', 'join', 'kick', 'ban', 'ban elsewhere', 'unban', 'read', 'cut', 'restart'),
    address: fc.constantFrom(...ADDRESSES),
    isUpperCase: fc.boolean(),
    room: fc.nat(1)
  })
  await fc.assert(
    fc.asyncProperty(fc.array(step, { maxLength: 40, size: 'max' }), async (steps) => {
      const store = new MemoryStore()
      const elsewhere = createNode(store)
      let node = createNode(store)
      const banned = new Set()
      let [rooms, known, hasRead] = [[new Set(), new Set()], new Set(), false]
      const remove = (address) => rooms.forEach((players) => players.delete(address))
      const learn = (address) => (banned.has(address) ? (known.add(address), remove(address)) : known.delete(address))

      for (const { action, address, isUpperCase, room } of steps) {
        const spelt = isUpperCase ? address.toUpperCase() : address
        const { isCut } = node
        if (action === 'join') {
          await node.join(address, room)
          if (!isCut) learn(address)
          if (!known.has(address) && (!isCut || hasRead)) rooms[room].add(address)
        } else if (action === 'kick') {
          await node.ask('POST', `/kick/${spelt}`)
          if (!isCut) remove(address)
        } else if (action === 'ban') {
          await node.ask('PUT', `/bans/${spelt}`)
          if (!isCut) banned.add(address)
          if (!isCut) learn(address)
        } else if (action === 'ban elsewhere') {
          await elsewhere.ask('PUT', `/bans/${spelt}`)
          banned.add(address)
        } else if (action === 'unban') {
          await elsewhere.ask('DELETE', `/bans/${spelt}`)
          banned.delete(address)
        } else if (action === 'read') {
          await node.watch.readPage()
          if (!isCut) ADDRESSES.forEach(learn)
          hasRead ||= !isCut
        } else if (action === 'cut') {
          node.isCut = !isCut
        } else {
          node = Object.assign(createNode(store), { isCut })
          ;[rooms, known, hasRead] = [[new Set(), new Set()], new Set(), false]
        }
        expect(node.present()).toEqual(rooms.map((players) => [...players].sort()))
      }
      const { data } = JSON.parse((await elsewhere.ask('GET', '/bans')).body)
      expect(data.map(({ address }) => address)).toEqual([...banned].sort())
    }),
    { numRuns: 150 }
  )
})

it('turns away a player who is banned while the answer about them is on its way', async () => {
  const node = createNode(new MemoryStore())
  let release
  node.held = new Promise((resolve) => (release = resolve))
  const joining = node.join(ADDRESSES[0])
  await node.ask('PUT', `/bans/${ADDRESSES[0]}`)
  release()
  expect((await joining).code).toBe(Closure.Banned)
})

it('lets a player try again when the bans cannot be read', async () => {
  const node = Object.assign(createNode(new MemoryStore()), { isCut: true })
  expect((await node.join(ADDRESSES[0])).code).toBe(Closure.Busy)
})

it('knows a ban from a later page of a long list during an outage', async () => {
  const node = createNode(new MemoryStore())
  for (let i = 0; i < 1000; i++) await node.ask('PUT', `/bans/0x${String(i).padStart(40, '0')}`)
  await node.ask('PUT', `/bans/${ADDRESSES[0]}`)
  for (let pages = 0; pages < 3; pages++) await node.watch.readPage()
  node.isCut = true
  expect((await node.join(ADDRESSES[0])).code).toBe(Closure.Banned)
})

it('tells any reason as one line that fits a close frame, with a code after which no client dials again', async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: 'binary', maxLength: 300, size: 'max' }), async (reason) => {
      const node = createNode(new MemoryStore())
      const socket = await node.join(ADDRESSES[0])
      await node.ask('POST', `/kick/${ADDRESSES[0]}`, { reason: `\x1b[2J\n${reason}` })
      expect(isFinal(socket.code)).toBe(true)
      expect(socket.reason).toMatch(/^you were kicked: [^\p{Cc}\p{Cs}]+$/u)
      expect(Buffer.byteLength(socket.reason)).toBeLessThanOrEqual(123)
    }),
    { numRuns: 30 }
  )
})
