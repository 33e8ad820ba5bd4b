import fc from 'fast-check'
import { captureWarnings } from '../../ecs/test/harness.js'
import { settledRoom } from './room.js'

const everywhere = (room, read) => room.peers.map(read)
const notes = (room) => everywhere(room, (peer) => peer.notes())
const write = (peer, entity, text) => (peer.Note.getMutable(entity).text = text)

describe('a joiner', () => {
  it("takes the room's value, whatever it wrote while it waited, and its later writes count", async () => {
    const room = await settledRoom(1, (peer) => peer.share('50', 1))
    const joiner = await room.join()
    const counter = joiner.share('0', 1)
    joiner.isHeld = true
    for (const text of ['1', '2', '3']) {
      write(joiner, counter, text)
      joiner.Transform.getMutable(counter).position.x++
      await room.tick(1)
    }
    joiner.isHeld = false
    await room.tick()
    expect(notes(room)).toEqual([['50'], ['50']])
    expect(joiner.renderer.get(counter, 1)).toEqual(room.peers[0].renderer.get(512, 1))
    write(joiner, counter, '51')
    await room.tick()
    expect(notes(room)).toEqual([['51'], ['51']])
  })

  it('gets no ghost of removed entities', async () => {
    const room = await settledRoom(1)
    const [first] = room.peers
    const entities = Array.from({ length: 10 }, () => first.share('x'))
    await room.tick()
    entities.forEach(first.engine.removeEntity)
    const joiner = await room.join()
    await room.tick()
    expect([joiner.isStateSyncronized(), joiner.engine.entityContainer.getExistingEntities().size]).toEqual([true, 0])
  })

  it('loses a fixed-id entity, or a component of one, that the room has removed', async () => {
    const setUp = (peer) => [peer.share('gone', 1), peer.share('bare', 2)]
    const room = await settledRoom(1, setUp)
    const [first] = room.peers
    first.engine.removeEntity(first.find('gone'))
    first.Transform.deleteFrom(first.find('bare'))
    const joiner = await room.join()
    setUp(joiner)
    await room.tick()
    expect([joiner.notes(), joiner.Transform.has(joiner.find('bare'))]).toEqual([['bare'], false])
  })

  it('is answered by two of five, with an empty state too', async () => {
    const room = await settledRoom(5)
    room.packets.length = 0
    const joiner = await room.join()
    await room.tick(4)
    expect([joiner.isStateSyncronized(), room.packets.map(({ kind }) => kind)]).toEqual([true, [2, 3, 3]])
  })

  it('asks again if those two are silent, and gives up if all are', async () => {
    const room = await settledRoom(3, (peer) => peer.share('kept', 1))
    room.peers[0].isHeld = room.peers[1].isHeld = true
    const joiner = await room.join()
    await room.tick(16)
    expect(joiner.notes()).toEqual(['kept'])
    for (const peer of room.peers) peer.isHeld = true
    const last = await room.join()
    last.share('made meanwhile')
    await room.tick(110)
    const kinds = room.packets.filter(({ from }) => from === last).map(({ kind }) => kind)
    expect([last.isStateSyncronized(), kinds]).toEqual([true, [2, 2, 1, 2]])
  })

  it('yields to one who came first and is still waiting, whatever their addresses', async () => {
    const room = await settledRoom(0)
    const first = await room.join('0xF')
    first.share('first', 1)
    await room.tick(10)
    ;(await room.join('0x1')).share('second', 1)
    await room.tick()
    expect(notes(room)).toEqual([['first'], ['first']])
  })

  it('keeps a state of many packets over its own defaults', async () => {
    const room = await settledRoom(1, (peer) => [1, 2, 3].map((id) => peer.share('a'.repeat(8000), id)))
    const joiner = await room.join()
    for (const id of [1, 2, 3]) joiner.share('z'.repeat(9000), id)
    joiner.isHeld = true
    await room.tick(3)
    const late = joiner.inbox.splice(1)
    joiner.isHeld = false
    await room.tick(4)
    joiner.inbox.push(...late)
    await room.tick()
    expect(new Set(notes(room).flat()).size).toBe(1)
    expect(joiner.notes()[0][0]).toBe('a')
  })

  it('who was here before does not mistake new entities for their old ones', async () => {
    const room = await settledRoom(2)
    const visitor = room.peers[1]
    const [gone] = [visitor.share('gone'), visitor.share('old')]
    await room.tick()
    visitor.engine.removeEntity(gone)
    await room.tick()
    room.peers.pop()
    const again = await room.join(visitor.address)
    again.parentEntity(again.share('new child'), again.share('new parent'))
    await room.tick(20)
    expect(notes(room)).toEqual(Array(2).fill(['new child', 'new parent', 'old']))
    for (const peer of room.peers) expect(peer.getParent(peer.find('new child'))).toBe(peer.find('new parent'))
  })
})

describe('syncEntity', () => {
  it('has no effect a second time, and refuses an id that another entity has', async () => {
    const room = await settledRoom(2)
    const [a] = room.peers
    const entity = a.share('x', 1)
    await room.tick()
    room.packets.length = 0
    a.syncEntity(entity, [a.Note.componentId, a.Transform.componentId], 1)
    await room.tick()
    expect(room.packets).toEqual([])
    expect(() => a.syncEntity(a.engine.addEntity(), [], 1)).toThrow(`already that of entity ${entity}`)
    expect(() => a.syncEntity(entity, [undefined])).toThrow('a list of component ids')
  })

  it('adopts the state of an id that the room already has', async () => {
    const room = await settledRoom(2)
    const [a, b] = room.peers
    a.share('kept', 1)
    await room.tick()
    const late = b.share('zzz default', 1)
    await room.tick()
    expect([notes(room), b.find('kept')]).toEqual([[['kept'], ['kept']], late])
  })

  it.each([0, 8])('uses an id again %i ticks after its holder was removed, for joiners too', async (wait) => {
    const room = await settledRoom(2, (peer) => peer.share('old', 1))
    const [a] = room.peers
    a.engine.removeEntity(a.find('old'))
    await room.tick(wait)
    a.share('new', 1)
    await room.tick()
    const joiner = await room.join()
    const own = joiner.share('zzz default', 1)
    await room.tick()
    expect(notes(room)).toEqual([['new'], ['new'], ['new']])
    write(joiner, own, 'newer')
    await room.tick()
    expect(notes(room)).toEqual([['newer'], ['newer'], ['newer']])
  })

  it('sends components that were made before it was called', async () => {
    const room = await settledRoom(2)
    const [a, b] = room.peers
    const entity = a.engine.addEntity()
    a.Note.create(entity, { text: 'early' })
    await room.tick()
    a.syncEntity(entity, [a.Note.componentId])
    await room.tick()
    expect(b.notes()).toEqual(['early'])
  })

  it("shares an unlisted component's first value alone, with present peers and joiners alike", async () => {
    const room = await settledRoom(2)
    const [a, b] = room.peers
    const entity = a.share('x')
    a.TextShape.create(entity, { text: 'v1' })
    await room.tick()
    a.TextShape.getMutable(entity).text = 'v2'
    b.TextShape.getMutable(b.find('x')).text = 'v3'
    const joiner = await room.join()
    await room.tick()
    expect(joiner.TextShape.get(joiner.find('x')).text).toBe('v1')
    expect(b.TextShape.get(b.find('x')).text).toBe('v3')
  })

  it('warns of a component that cannot be synced', async () => {
    const [a] = (await settledRoom(1)).peers
    const warnings = await captureWarnings(() => a.syncEntity(a.engine.addEntity(), [a.core.UiText.componentId]))
    expect(warnings).toEqual([expect.stringContaining('core::UiText cannot be synced')])
  })
})

it('keeps an entity deleted when an update crosses its delete', async () => {
  const room = await settledRoom(3)
  const [a, b] = room.peers
  const entity = a.share('x')
  await room.tick()
  a.engine.removeEntity(entity)
  write(b, b.find('x'), 'late')
  await room.tick()
  expect(notes(room)).toEqual([[], [], []])
})

it('counts headers against the packet limit, and reports a value that fits in none', async () => {
  const room = await settledRoom(2)
  const [a, b] = room.peers
  const entities = [a.share('a'), a.share('b')]
  await room.tick()
  room.packets.length = 0
  for (const entity of entities) write(a, entity, 'x'.repeat(6114))
  await room.tick()
  expect([room.packets.map(({ size }) => size), b.notes().map(({ length }) => length)]).toEqual([
    [6147, 6147],
    [6114, 6114]
  ])
  write(a, entities[0], 'x'.repeat(13_000))
  await room.tick()
  expect(a.errors).toEqual([
    expect.stringMatching(/^test::Note on entity 512: The value was not sent to other players: it takes 13004 bytes/)
  ])
})

it("tells each renderer its own id for a parent, and of the parent's removal", async () => {
  const room = await settledRoom(2)
  const [a, b] = room.peers
  b.engine.addEntity()
  const [child, parent] = [a.share('child'), a.share('parent')]
  a.parentEntity(child, parent)
  await room.join()
  await room.tick()
  for (const peer of room.peers) {
    expect([peer.drawnParentOf(peer.find('child')), ...peer.getChildren(peer.find('parent'))]).toEqual([
      peer.find('parent'),
      peer.find('child')
    ])
  }
  a.removeParent(child)
  await room.tick()
  expect(everywhere(room, (peer) => peer.drawnParentOf(peer.find('child')))).toEqual([0, 0, 0])
})

it('removes synced and local children with their parent', async () => {
  const room = await settledRoom(2)
  const [a] = room.peers
  const [parent, local] = [a.share('parent'), a.engine.addEntity()]
  a.parentEntity(a.share('synced'), parent)
  a.Transform.create(local, { parent })
  await room.tick()
  a.engine.removeEntityWithChildren(parent)
  await room.tick()
  expect([notes(room), a.Transform.has(local)]).toEqual([[[], []], false])
})

it("lets a peer's write through, however often the renderer has written", async () => {
  const room = await settledRoom(2, (peer) => peer.share('x', 1))
  const [a, b] = room.peers
  b.put(b.Transform, 512, b.Transform.schema.create())
  await room.tick()
  a.Transform.getMutable(512).position.x = 3
  await room.tick()
  expect(b.Transform.get(512).position.x).toBe(3)
})

it('survives any bytes from a peer', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.integer({ min: 0, max: 4 }), fc.uint8Array({ maxLength: 60 }))),
      async (frames) => {
        const room = await settledRoom(2, (peer) => peer.share('x', 1))
        room.peers[1].inbox.push(
          Uint8Array.of(),
          Uint8Array.of(9),
          ...frames.map(([kind, bytes]) => Uint8Array.of(1, 65, kind, ...bytes))
        )
        write(room.peers[0], 512, 'y')
        await room.tick(3)
        expect(notes(room)).toEqual([['y'], ['y']])
      }
    ),
    { numRuns: 30 }
  ))

it('converges after any mix of writes, removals, joins and drop-outs', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(
        fc.tuple(
          fc.constantFrom('share', 'write', 'write', 'remove', 'strip', 'join', 'toggle', 'lag', 'tick', 'tick'),
          fc.nat(),
          fc.nat()
        ),
        { maxLength: 60, size: 'max' }
      ),
      async (steps) => {
        const setUp = (peer) => [1, 2].map((id) => peer.share(`fixed ${id}`, id))
        const room = await settledRoom(2, setUp)
        for (const [i, [action, who, which]] of steps.entries()) {
          const peer = room.peers[who % room.peers.length]
          const entities = [...peer.engine.getEntitiesWith(peer.Note)].map(([entity]) => entity)
          const entity = entities[which % entities.length]
          if (action === 'share') peer.share(`made ${i}`)
          else if (action === 'join' && room.peers.length < 5) setUp(await room.join())
          else if (action === 'toggle') peer.setOnline(!peer.isOnline)
          else if (action === 'lag') peer.isHeld = !peer.isHeld
          else if (action === 'write' && entity) write(peer, entity, `written ${i}`)
          else if (action === 'remove' && entity) peer.engine.removeEntity(entity)
          else if (action === 'strip' && entity) peer.Note.deleteFrom(entity)
          if (action === 'tick' || action === 'toggle') await room.tick(1)
        }
        for (const peer of room.peers) Object.assign(peer, { isHeld: false }).setOnline(true)
        await room.tick(130)
        expect(notes(room)).toEqual(room.peers.map(() => room.peers[0].notes()))
        expect(room.peers.flatMap(({ errors }) => errors)).toEqual([])
      }
    ),
    { numRuns: 300 }
  ))
