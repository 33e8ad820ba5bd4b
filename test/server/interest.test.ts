import { on, order, puppetRoom } from '../support/puppet.js'

/** Both players begin near the origin, and Bob is then put 100 m away. */
async function apart(options) {
  const parts = await puppetRoom(options)
  const put = (client, x) =>
    on(parts.server, (address, x) => teleportPlayer(address, { x, y: 0, z: 0 }), client.player.address, x)
  await on(parts.server, () => {
    globalThis.place = (text, x, id) => {
      const entity = share(text, id)
      Transform.create(entity, { position: { x, y: 0, z: 0 } })
      return entity
    }
  })
  await put(parts.ada, 0)
  await put(parts.bob, 100)
  const seen = async () => (await parts.everyone(() => texts())).slice(1)
  return { ...parts, put, seen }
}

it('sends what is near, and the whole of its latest state to one who comes near', async () => {
  const { room, server, ada, bob, put, seen } = await apart()
  await on(server, () => {
    place('before', 1)
    place('fixed', 2, 7)
  })
  expect(await seen()).toEqual([
    ['before', 'fixed'],
    ['before', 'fixed']
  ])
  await on(server, () => {
    setInterest({ distance: (entity) => (Note.get(entity).text === 'tower' ? Infinity : 20) })
    place('far', 101)
    place('tower', 50)
    share('score')
    parentEntity(place('child', 100), find('before'))
  })
  expect(await seen()).toEqual([
    ['before', 'child', 'fixed', 'score', 'tower'],
    ['far', 'score', 'tower']
  ])

  await on(server, () => void (Note.getMutable(find('before')).text = 'after'))
  await put(ada, 21.5)
  await put(bob, 22.5)
  // Ada keeps what she has a little beyond the distance. Nobody gets anything from there.
  expect(await seen()).toEqual([
    ['after', 'child', 'fixed', 'score', 'tower'],
    ['score', 'tower']
  ])
  await put(ada, 100)
  await put(bob, 0)
  expect(await seen()).toEqual([
    ['far', 'score', 'tower'],
    ['after', 'child', 'fixed', 'score', 'tower']
  ])
  expect(await on(bob, () => getParent(find('child')) === find('after'))).toBe(true)

  await on(server, () => setInterest({}))
  await seen()
  expect(room.differences()).toEqual([])
})

it('gives a joiner their share of a large state that goes on changing', async () => {
  const { room, server, seen } = await apart()
  await on(server, () => {
    setInterest({ rule: (entity) => !Note.get(entity).text.startsWith('secret') })
    const entities = Array.from({ length: 400 }, (_, i) => share((i % 2 ? 'secret' : 'open').padEnd(4000, '.')))
    let turn = 0
    engine.addSystem(() => {
      if (turn < 40) Note.getMutable(entities[(turn * 37) % 400]).text = turn++ % 4 < 2 ? 'secret now' : 'open now'
    })
  })
  await room.join()
  await room.advance({ seconds: 2 })
  const open = (await on(server, () => texts())).filter((text) => text.startsWith('open'))
  expect(open).toHaveLength(200)
  expect(await seen()).toEqual([open, open, open])
})

it('lets no value reach a player from the tick in which the rule excludes them', async () => {
  const { room, server, ada, bob, rest, seen, reasons } = await apart()
  await on(
    server,
    (owner) => {
      setInterest({ rule: (entity, address) => !Secret.has(entity) || address === owner })
      parentEntity(share('back'), share('card'))
    },
    ada.player.address
  )
  await rest()
  await on(bob, () => {
    engine.addSystem(() => heard.push(...texts()))
    globalThis.identity = { ...NetworkEntity.get(find('card')) }
  })
  await on(server, () => {
    Secret.create(find('card'))
    Note.getMutable(find('card')).text = 'ace'
    Note.getMutable(find('back')).text = 'marked'
  })
  expect(await seen()).toEqual([['ace', 'marked'], []])

  // Offering an entity that exists is otherwise answered with all of it.
  order(bob, () => {
    const entity = engine.addEntity()
    Note.create(entity, { text: 'guess' })
    SyncComponents.create(entity, { componentIds: [Note.componentId] })
    NetworkEntity.create(entity, identity)
  })
  await room.advance({ seconds: 1 })
  expect(await seen()).toEqual([['ace', 'marked'], []])
  expect(await on(bob, () => [...new Set(heard)])).toEqual(['back', 'card', 'guess'])
  expect(reasons()).toEqual([])
})

it("leaves a player's scene its own entities, and takes no write to one that is withheld", async () => {
  const { server, ada, bob, put, seen } = await apart()
  await on(server, () => {
    setInterest({ distance: 20 })
    place('door', 0, 3)
  })
  await on(bob, () => {
    globalThis.door = share('my door', 3)
    Transform.create(share('made by Bob'))
  })
  await seen()
  await on(bob, () => void (Note.getMutable(door).text = 'open'))
  expect(await seen()).toEqual([
    ['door', 'made by Bob'],
    ['made by Bob', 'open']
  ])
  await put(bob, 0)
  await seen()
  expect(await on(bob, () => Note.get(door).text)).toBe('door')
  await put(bob, 100)
  await seen()
  await on(ada, () => engine.removeEntity(find('door')))
  expect(await seen()).toEqual([['made by Bob'], ['made by Bob']])
})

it('says what is wrong with a call, and withholds an entity whose rule fails', async () => {
  const { server, ada, seen } = await apart({ allowErrors: true })
  await expect(on(ada, () => setInterest({}))).rejects.toThrow('setInterest works only on the server')
  for (const [options, text] of [
    [30, 'needs an object'],
    [{ radius: 30 }, 'no option "radius"'],
    [{ distance: -1 }, 'distance of setInterest is -1'],
    [{ rule: true }, 'must be a function']
  ])
    await expect(on(server, (given) => setInterest(given), options)).rejects.toThrow(text)

  await on(server, () => {
    setInterest({ rule: async () => true })
    share('note')
  })
  expect(await seen()).toEqual([[], []])
  expect(server.errors[0].message).toContain('Do not make it async')
})
