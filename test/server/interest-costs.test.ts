/** What `setInterest` sends and keeps, counted in packets, bytes and calls. */
import { PacketKind } from '@diorama/crdt'
import { MAIL_ADDRESS, sortMail } from '@diorama/sdk/network/authority/interest/mail-sorting'
import { InterestRoom, useRoomClock } from './interest-room.js'

const KIB = 1024

useRoomClock()

async function roomOf(count, options, isHosted = false) {
  const room = new InterestRoom(isHosted)
  room.setInterest(options)
  const players = Array.from({ length: count }, (_, i) => room.join(`player ${i}`))
  await room.advance(4)
  return { room, server: room.server, players }
}

/** The bytes that the server's scene handed its host in the last tick, once for each packet. */
const postedBytes = ({ sent }) => sent.flatMap(({ data }) => data).reduce((sum, { length }) => sum + length, 0)

function shareMany(server, count, bytes, x = 0) {
  return Array.from({ length: count }, (_, i) => server.share(`note ${i}`, '.'.repeat(bytes), x))
}

it('paces new entities, and posts what all may see once', async () => {
  const { room, server, players } = await roomOf(40, { rule: () => true })
  shareMany(server, 30, 10 * KIB)
  const posted = []
  for (let tick = 0; tick < 5; tick++) posted.push(await room.tick().then(() => postedBytes(server)))
  expect(Math.max(...posted)).toBeLessThan(75 * KIB)
  expect(players.map((player) => player.named().size)).toEqual(Array(40).fill(30))
})

it('posts one state for all who join together, and what only one may see to that one', async () => {
  const { room, server } = await roomOf(0, {})
  const [secret] = shareMany(server, 20, 2 * KIB)
  room.setInterest({ rule: (entity, address) => entity !== secret || address === 'player 35' })
  const players = Array.from({ length: 40 }, (_, i) => room.join(`player ${i}`))
  let posted = 0
  for (let tick = 0; tick < 2; tick++) posted += await room.tick().then(() => postedBytes(server))
  expect(posted).toBeLessThan(60 * KIB)
  expect(players.map((player) => player.named().size)).toEqual(players.map((_, i) => (i === 35 ? 20 : 19)))
})

it('shows a player who comes near about 16 KiB in a tick', async () => {
  const { room, server, players } = await roomOf(1, { distance: 10 })
  shareMany(server, 300, KIB, 100)
  await room.tick()
  players[0].x = 100
  await room.advance(11)
  expect(players[0].named().size).toBeGreaterThan(100)
  expect(players[0].named().size).toBeLessThanOrEqual(10 * 16)
})

it('sends a family that is too large for a tick over several, parents first', async () => {
  const { room, server, players } = await roomOf(1, { distance: 10 })
  const links = shareMany(server, 70, 10 * KIB).reverse()
  links.slice(1).forEach((link, i) => server.network.parentEntity(link, links[i]))
  const [player] = players
  const tops = () => [...player.named()].filter(([, each]) => !player.network.getParent(each)).map(([name]) => name)
  await room.tick()
  expect(player.named().size).toBeLessThan(70)
  expect(tops()).toEqual(['note 69'])
  await room.advance(20)
  expect(player.named().size).toBe(70)
})

it('orders the messages about a family so that no packet leaves a child without its parent', async () => {
  let isOpen = false
  const { room, server, players } = await roomOf(3, {})
  const links = shareMany(server, 12, 5 * KIB).reverse()
  links.slice(1).forEach((link, i) => server.network.parentEntity(link, links[i]))
  // The lower half has a smaller audience, whose few copies are not sent in the way that the upper half is.
  room.setInterest({ rule: (entity, address) => isOpen && (links.indexOf(entity) < 6 || address === 'player 0') })
  await room.tick()
  const [player] = players
  const packets = []
  room.onPacket = (to) => to === player && queueMicrotask(() => packets.push(...player.inbox.splice(0)))
  const { tick } = player
  player.tick = async () => {}
  for (isOpen of [true, false]) await room.advance(12)
  const sizes = []
  for (const packet of packets) {
    player.inbox.push(packet)
    await tick()
    const here = [...player.named().values()]
    expect(here.filter((entity) => player.network.getParent(entity) === undefined).length).toBeLessThanOrEqual(1)
    sizes.push(here.length)
  }
  expect(Math.max(...sizes)).toBe(12)
  expect(sizes.at(-1)).toBe(0)
})

it('withholds all of a chain of 3,000 whose top is withheld', async () => {
  const { room, server, players } = await roomOf(1, {})
  const links = shareMany(server, 3000, 0)
  links.slice(1).forEach((link, i) => server.network.parentEntity(link, links[i]))
  room.setInterest({ rule: (entity) => entity !== links[0] })
  await room.advance(7)
  expect(players[0].named().size).toBe(0)
})

it('takes a child away as it gets a hidden parent, though new entities are waiting their turn', async () => {
  const { room, server, players } = await roomOf(1, {})
  const [child, parent] = [server.share('child', ''), server.share('parent', '')]
  room.setInterest({ rule: (entity) => entity !== parent })
  await room.tick()
  shareMany(server, 20, 10 * KIB)
  server.network.parentEntity(child, parent)
  await room.tick()
  expect(players[0].named().has('child')).toBe(false)
})

it('sends nothing for a leaver', async () => {
  const { room, server } = await roomOf(2, { rule: () => true })
  shareMany(server, 100, 0)
  await room.advance(2)
  room.leave('player 0')
  await room.tick()
  expect(server.sent).toEqual([])
})

it('takes all from a leaver of the hosted service with one byte, and gives them the latest when they return', async () => {
  const { room, server, players } = await roomOf(1, { rule: () => true }, true)
  const [first] = shareMany(server, 20, 0)
  await room.tick()
  players[0].isInScene = false
  await room.advance(2)
  expect(server.sent).toEqual([{ address: ['player 0'], data: [Uint8Array.of(PacketKind.State)] }])
  expect(players[0].named().size).toBe(0)
  server.engine.removeEntity(first)
  players[0].isInScene = true
  await room.advance(14)
  expect(players[0].named().size).toBe(19)
})

it('keeps nothing of entities that are removed, with or without players', async () => {
  const { room, server } = await roomOf(1, { distance: 10 })
  for (const isEmpty of [false, true]) {
    const entities = shareMany(server, 20, 10 * KIB)
    entities.forEach((entity, i) => server.network.parentEntity(entity, entities[(i + 1) % 4]))
    shareMany(server, 20, 10 * KIB)
    await room.tick()
    if (isEmpty) room.leave('player 0')
    for (const [entity] of server.engine.getEntitiesWith(server.Note)) server.engine.removeEntity(entity)
    await room.tick()
    const { families, reviews, visibility } = room.interest
    const kept = [...families.members.values(), ...families.unresolved, ...reviews.waiting, ...visibility.unsettled]
    expect(kept).toHaveLength(0)
  }
})

it('gives the rest of their state to a player who is joining when setInterest is first called', async () => {
  const room = new InterestRoom()
  const entities = shareMany(room.server, 60, 10 * KIB)
  const player = room.join('ada')
  await room.advance(2)
  expect(player.network.isStateSyncronized()).toBe(false)
  room.setInterest({ rule: (entity) => entity !== entities[0] && entity !== entities[59] })
  await room.advance(12)
  expect(player.named().size).toBe(58)
})

it("keeps a player's write from those whom a rule excludes that is set in the same tick", async () => {
  const room = new InterestRoom()
  room.server.share('note', 'before')
  const [ada, bob] = [room.join('ada'), room.join('bob')]
  await room.advance(3)
  ada.Note.getMutable(ada.named().get('note')).text = 'secret'
  await room.tick()
  room.server.engine.addSystem(() => room.setInterest({ rule: (_, address) => address === 'ada' }))
  const told = new Set()
  room.onPacket = ({ address }, packet) => Buffer.from(packet).includes('secret') && told.add(address)
  await room.tick()
  expect([...told]).toEqual(['ada'])
  expect(bob.named().size).toBe(0)
})

it('stops sending an entity to its creator once the server has claimed its fixed id', async () => {
  const { room, server, players } = await roomOf(1, { rule: () => false })
  players[0].share('door', 'mine', 0, 5)
  await room.advance(3)
  let hasLeaked = false
  room.onPacket = (_, packet) => (hasLeaked ||= Buffer.from(packet).includes('secret'))
  server.share('door', 'secret', 0, 5)
  await room.advance(3)
  expect(hasLeaked).toBe(false)
})

it.each([
  ['empty', new Uint8Array(0)],
  ['short of its runs', Uint8Array.of(9, 0, 0, 0, 0, 0, 0, 0)],
  ['short of its messages', new Uint8Array(Int32Array.of(1, 0, 100, 1).buffer)],
  ['too large', new Uint8Array(1024 * KIB)]
])('refuses mail that is %s', (_, mail) => {
  expect(() => sortMail(mail, ['ada'], () => {})).toThrow(`"${MAIL_ADDRESS}" is for the packets of setInterest alone`)
})
