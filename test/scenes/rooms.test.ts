import { loadRoom, matchers } from '@diorama/testing'
import { buildOfficial } from '../support/official-bundle.js'
import { createScene, runScene } from '../support/scenes.js'

expect.extend(matchers)

/** A counter with a fixed id; each click also makes a marker, parented to it, and removes that player's last one. */
const COUNTER = `
  import { engine, type Entity, MeshCollider, Name, pointerEventsSystem, TextShape, Transform } from '@dcl/sdk/ecs'
  import { MessageBus } from '@dcl/sdk/message-bus'
  import { parentEntity, syncEntity } from '@dcl/sdk/network'
  import { onEnterScene, onLeaveScene } from '@dcl/sdk/players'
  const bus = new MessageBus()
  export function main() {
    const counter = engine.addEntity()
    Name.create(counter, { value: 'counter' })
    Transform.create(counter, { position: { x: 8, y: 1, z: 11 } })
    TextShape.create(counter, { text: '0' })
    MeshCollider.setBox(counter)
    syncEntity(counter, [TextShape.componentId], 1)
    let marker: Entity | undefined
    pointerEventsSystem.onPointerDown({ entity: counter, opts: { button: 0 } }, () => {
      const count = Number(TextShape.get(counter).text) + 1
      TextShape.getMutable(counter).text = String(count)
      if (marker) engine.removeEntity(marker)
      marker = engine.addEntity()
      Transform.create(marker, { position: { x: 0, y: count, z: 0 } })
      TextShape.create(marker, { text: 'marker' })
      syncEntity(marker, [Transform.componentId])
      parentEntity(marker, counter)
      bus.emit('clicked', { count })
    })
    bus.on('clicked', ({ count }, sender) => console.log('clicked', count, sender.slice(-4)))
    onEnterScene(({ name }) => console.log('enter', name))
    onLeaveScene((address) => console.log('leave', address.slice(-4)))
  }`

const counterOf = (client) => client.find({ text: /^\d+$/ })
const click = (client) => client.player.click(counterOf(client))
const pictureOf = (client) => [
  counterOf(client).get('TextShape').text,
  client
    .findAll({ text: 'marker' })
    .map(({ position }) => [position.y, position.z])
    .sort()
]

it('shares entities, messages and avatars over a slow network, through a drop-out and with a late joiner', async () => {
  const room = await loadRoom(createScene(COUNTER), { network: { delayMs: [50, 200] } })
  const [ada, bo] = room.clients
  await room.advance({ seconds: 1 })
  await click(ada)
  expect(pictureOf(bo)).toEqual(['0', []])
  await room.advance({ seconds: 0.5 })
  expect(pictureOf(bo)).toEqual(['1', [[2, 11]]])
  expect(ada).toHaveLogged('clicked 1 self')
  expect(bo).toHaveLogged('clicked 1 0001')

  await bo.player.walkTo({ x: 6, y: 0, z: 8 })
  expect(ada.entity(32)).toBeAt({ x: 6, y: 0, z: 8 })
  room.disconnect(bo)
  await click(ada)
  expect(ada).toHaveLogged('leave 0002')
  room.reconnect(bo)
  await room.join()
  await room.advance({ seconds: 2 })
  expect(room.clients.map(pictureOf)).toEqual(Array(3).fill(['2', [[3, 11]]]))
  expect(ada).toHaveLogged('enter Player 3')
  room.dispose()
})

it('shares a room with official bundles, whichever joins late', async () => {
  const dir = createScene(COUNTER)
  const bundle = await buildOfficial(dir)
  const room = await loadRoom(dir, { players: 1 })
  await room.advance({ seconds: 6 })
  const [ours] = room.clients
  await click(ours)
  await click(ours)
  const theirs = await room.join({ bundle })
  await room.advance({ seconds: 1 })
  expect(pictureOf(theirs)).toEqual(['2', [[3, 11]]])

  await click(theirs)
  await click(theirs)
  await click(ours)
  await room.advance({ seconds: 1 })
  const picture = [
    '5',
    [
      [5, 11],
      [6, 11]
    ]
  ]
  expect(room.clients.map(pictureOf)).toEqual([picture, picture])
  expect(ours).toHaveLogged('clicked 3 0002')
  expect(theirs).toHaveLogged('clicked 5 0001')

  room.leave(ours)
  const late = await room.join()
  await room.advance({ seconds: 1 })
  expect(pictureOf(late)).toEqual(picture)
  expect([theirs, late].flatMap(({ logs }) => logs.filter(({ level }) => level === 'error'))).toEqual([])
  room.dispose()
})

it('runs several players from the command line, the same for the same seed', async () => {
  const dir = createScene(`
    import { engine, TextShape } from '@dcl/sdk/ecs'
    import { myProfile, syncEntity } from '@dcl/sdk/network'
    export function main() {
      const entity = engine.addEntity()
      TextShape.create(entity, { text: myProfile.userId.slice(-1) })
      syncEntity(entity, [TextShape.componentId])
      let seen = 0
      engine.addSystem(() => {
        const count = [...engine.getEntitiesWith(TextShape)].length
        if (count !== seen) console.log((seen = count), 'at', performance.now())
      })
    }`)
  const run = () =>
    runScene(dir, '--players', '3', '--ticks', '300', '--delay', '200', '--drop-outs', '10', '--skip-type-check')
  const [first, second] = [await run(), await run()]
  const texts = ({ entities }) =>
    Object.values(entities)
      .flatMap(({ TextShape }) => TextShape?.text ?? [])
      .sort()
  expect(first.players.map(texts)).toEqual(Array(3).fill(['1', '2', '3']))
  expect(first.stderr).toMatch(/^\[player 3] 3 at \d+/m)
  expect(second.stderr).toBe(first.stderr)
})
