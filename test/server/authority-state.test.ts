import { CrdtMessageType, encodeMessages } from '@diorama/crdt'
import { componentNumberFromName } from '@diorama/ecs/internal'
import { on, order, puppetRoom } from '../support/puppet.js'

const NOTE = componentNumberFromName('Note')
const allHave = (texts) => [texts, texts, texts]
const note = (text) => Uint8Array.of(text.length, 0, 0, 0, ...Buffer.from(text))

/** As a modified client would. */
const sendRaw = (client, kind, messages) =>
  on(client, (bytes) => void sendBinary({ data: [Uint8Array.from(bytes)] }), [kind, ...encodeMessages(messages)])

describe.each(['quickjs', 'v8'])('on a server in %s', (name) => {
  const start = (options = {}) => puppetRoom({ ...options, server: { engine: name, ...options.server } })

  it('gives a validator the change, and both validators must agree', async () => {
    const { server, ada, bob, everyone } = await start()
    await on(server, () => {
      Note.validateBeforeChange(() => false)
      Note.validateBeforeChange((change) => heard.push(change) && change.newValue?.text !== 'rude')
      Note.validateBeforeChange(share('locked'), ({ senderAddress }) => senderAddress === AUTH_SERVER_PEER_ID)
    })
    await on(ada, () => share('mine'))
    await everyone(() => {})
    await on(bob, () => void (Note.getMutable(find('locked')).text = 'opened'))
    await on(bob, () => void (Note.getMutable(find('mine')).text = 'ours'))
    await everyone(() => {})
    await on(ada, () => void (Note.getMutable(find('ours')).text = 'rude'))
    expect(await everyone(() => texts())).toEqual(allHave(['locked', 'ours']))
    await on(ada, () => void Note.deleteFrom(find('ours')))
    expect(await everyone(() => texts())).toEqual(allHave(['locked']))

    const [a, b] = [ada.player.address, bob.player.address]
    const entity = expect.any(Number)
    expect(await on(server, () => heard)).toEqual([
      { entity, newValue: { text: 'mine' }, senderAddress: a, createdBy: a },
      {
        entity,
        currentValue: { text: 'locked' },
        newValue: { text: 'opened' },
        senderAddress: b,
        createdBy: 'authoritative-server'
      },
      { entity, currentValue: { text: 'mine' }, newValue: { text: 'ours' }, senderAddress: b, createdBy: a },
      { entity, currentValue: { text: 'ours' }, newValue: { text: 'rude' }, senderAddress: a, createdBy: a },
      { entity, currentValue: { text: 'ours' }, newValue: null, senderAddress: a, createdBy: a }
    ])
  })

  it.each([
    ['a write', () => void (Note.getMutable(find('kept')).text = 'changed')],
    ['a first write', () => void Transform.create(find('kept'))],
    ["a component's delete", () => void Note.deleteFrom(find('kept'))],
    ["an entity's delete", () => void engine.removeEntity(find('kept'))],
    ['a new entity', () => void share('forged')],
    ['a new entity with a fixed id', () => void share('forged', 9)],
    ['a new parent', () => parentEntity(find('kept'), find('other'))],
    ['a longer list', () => syncEntity(find('kept'), [Note, Transform, Secret])]
  ])('rolls back %s that it refuses, which nobody else sees', async (_, cheat) => {
    const { room, server, ada, bob, rest, reasons } = await start()
    await on(server, () => {
      for (const component of [Note, Transform]) component.validateBeforeChange(() => false)
      Secret.create(share('kept'), { text: 'hidden' })
      share('other')
    })
    await rest()
    const before = [server.snapshot(), bob.snapshot()]
    order(ada, cheat)
    let wasAhead = false
    for (let tick = 0; tick < 15; tick++) {
      await room.advance({ ticks: 1 })
      wasAhead ||= room.differences().length > 0
      expect([server.snapshot(), bob.snapshot()]).toEqual(before)
    }
    expect(wasAhead).toBe(true)
    expect(room.differences()).toEqual([])
    expect(reasons()).toHaveLength(1)
    expect(ada.findAll({ component: 'Secret' })).toEqual([])
  })

  it('takes a validator that throws, or is async, for a no', async () => {
    const { server, ada, everyone } = await start({ allowErrors: true })
    await on(server, () => {
      Note.validateBeforeChange(share('a'), () => null.field)
      Note.validateBeforeChange(share('b'), async () => true)
    })
    await everyone(() => {})
    await on(ada, () => ['a', 'b'].forEach((text) => (Note.getMutable(find(text)).text = 'x')))
    expect(await everyone(() => texts())).toEqual(allHave(['a', 'b']))
    expect(server.errors.map(({ context }) => context)).toEqual(['a validator of Note', 'a validator of Note'])
    expect(server.errors[1].message).toContain('Do not make it async')
  })
})

describe('a modified client', () => {
  const put = (fields) => ({
    type: CrdtMessageType.PUT_COMPONENT_NETWORK,
    networkId: 0,
    entityId: 1,
    componentId: NOTE,
    timestamp: 5,
    data: note('x'),
    ...fields
  })

  it.each([
    ['a correction', 5, put(), 'a kind of packet that no player sends'],
    ['a state', 9, put(), 'a kind of packet that no player sends'],
    ['a peer’s packet', 1, put(), 'a kind of packet that no player sends'],
    ['an authoritative put', 7, put({ type: 8, entityId: 512 }), 'a kind of message that no player sends'],
    ['an unknown component', 7, put({ componentId: 99_999 }), 'a component that the scene does not define'],
    ['a short value', 7, put({ data: Uint8Array.of(9) }), 'a Note that does not fit its schema'],
    [
      'an unlisted component',
      7,
      put({ componentId: componentNumberFromName('Secret') }),
      "a change to Secret, which is not on its entity's list"
    ]
  ])('changes nothing with %s', async (_, kind, message, reason) => {
    const { server, ada, everyone, reasons } = await puppetRoom()
    await on(server, () => share('kept', 1))
    await sendRaw(ada, kind, [message])
    expect(await everyone(() => texts())).toEqual(allHave(['kept']))
    expect(reasons()).toEqual([reason])
  })

  it('cannot freeze a value with the highest timestamp', async () => {
    const { server, ada, everyone } = await puppetRoom()
    await on(server, () => share('open', 1))
    await sendRaw(ada, 7, [put({ timestamp: 2 ** 32 - 1 })])
    expect(await everyone(() => texts())).toEqual(allHave(['x']))
    await on(server, () => void (Note.getMutable(find('x')).text = 'later'))
    expect(await everyone(() => texts())).toEqual(allHave(['later']))
  })

  it('cannot pose as a player, a creator or the server', async () => {
    const { server, ada, bob, everyone, reasons } = await puppetRoom()
    await on(
      ada,
      (address) => {
        PlayerIdentityData.create(share('twin', undefined, [Note, PlayerIdentityData]), { address, isGuest: false })
        const forged = engine.addEntity()
        Note.create(forged, { text: 'forged' })
        SyncComponents.create(forged, { componentIds: [Note.componentId] })
        NetworkEntity.create(forged, { networkId: 77, entityId: 1 })
        CreatedBy.create(share('honest'), { address: AUTH_SERVER_PEER_ID })
      },
      bob.player.address
    )
    expect(await everyone(() => texts())).toEqual(allHave(['honest']))
    expect(await everyone(() => CreatedBy.get(find('honest')).address)).toEqual(allHave(ada.player.address))
    expect(reasons().sort()).toEqual([
      'a change to core::PlayerIdentityData, which no player may write',
      "an entity under another's network id"
    ])
    expect(server.findAll({ component: 'PlayerIdentityData' })).toHaveLength(2)
  })

  it('learns no secret by listing it on an entity of its own', async () => {
    const { server, ada, everyone } = await puppetRoom()
    await on(ada, () => share('bait', undefined, [Note, Secret]))
    await everyone(() => {})
    await on(server, () => void Secret.create(find('bait'), { text: 'hidden' }))
    expect(await everyone(() => Secret.has(find('bait')))).toEqual([true, false, false])
    expect(server.logs.at(-1).text).toContain('call syncEntity on the server')
    await on(server, () => syncEntity(find('bait'), [Note, Secret]))
    expect(await everyone(() => Secret.has(find('bait')))).toEqual([true, true, true])
  })

  it('is held to its limits on entities and bytes, and gets room back by removing', async () => {
    const limits = { entitiesPerPlayer: 2, bytesPerPlayer: 2000, entities: 3 }
    const { ada, bob, everyone, reasons } = await puppetRoom({ server: { limits } })
    await on(ada, () => ['a', 'b', 'c'].forEach((text) => share(text)))
    await everyone(() => {})
    await on(bob, () => ['d', 'e'].forEach((text) => share(text)))
    await on(ada, () => void (Note.getMutable(find('a')).text = 'a'.repeat(2000)))
    expect(await everyone(() => texts())).toEqual(allHave(['a', 'b', 'd']))
    expect(reasons()).toEqual([
      'an entity past the limit of 2 from one player',
      'an entity past the limit of 3 from all players',
      "a value past the limit of 2000 bytes on one player's entities"
    ])
    await on(ada, () => engine.removeEntity(find('a')) && share('f'))
    expect(await everyone(() => texts())).toEqual(allHave(['b', 'd', 'f']))
  })

  it('is rolled back when its changes are dropped for their rate', async () => {
    const { room, server, ada, rest, reasons } = await puppetRoom({ server: { limits: { bytesPerSecond: 4000 } } })
    await on(server, () => share('kept'))
    await rest()
    await on(ada, () => void (Note.getMutable(find('kept')).text = 'x'.repeat(9000)))
    await room.advance({ seconds: 2 })
    expect(await on(ada, () => texts())).toEqual(['kept'])
    expect(reasons()).toEqual(['a packet over the rate limit'])
    expect(ada.diagnostics).toMatchObject([{ code: 'rate-limited' }])
  })
})

describe('the shared state', () => {
  it('never holds an unlisted component, and says so of one that draws', async () => {
    const { room, server, everyone } = await puppetRoom()
    await on(server, () => {
      Secret.create(share('box'), { text: 'v1' })
      MeshRenderer.setBox(find('box'))
    })
    await on(server, () => void (Secret.getMutable(find('box')).text = 'v2'))
    await room.join()
    expect(await everyone(() => Secret.getOrNull(find('box'))?.text ?? null)).toEqual(['v2', null, null, null])
    expect(server.logs.at(-1).text).toContain('will not get the core::MeshRenderer')
  })

  it('follows a list that grows and shrinks', async () => {
    const { room, server, everyone } = await puppetRoom()
    await on(server, () => void Secret.create(share('box'), { text: 'shown' }))
    await on(server, () => syncEntity(find('box'), [Note, Secret]))
    expect(await everyone(() => Secret.has(find('box')))).toEqual([true, true, true])
    await on(server, () => syncEntity(find('box'), [Note]))
    await room.join()
    expect(await everyone(() => Secret.has(find('box')))).toEqual([true, false, false, false])
  })

  it("keeps the server's values against a joiner's early writes, and its removals too", async () => {
    const prelude = `engine.addSystem(function early() {
      engine.removeSystem(early)
      globalThis.mine = share('early', 1)
      Transform.create(share('bare', 2))
      share('doomed', 3)
    })`
    const { room, server, everyone } = await puppetRoom({ scene: { prelude }, players: 0 })
    await on(server, () => {
      Note.getMutable(mine).text = 'fifty'
      Transform.deleteFrom(find('bare'))
      engine.removeEntity(find('doomed'))
    })
    await room.join()
    const seen = [['bare', 'fifty'], 'fifty', false]
    expect(await everyone(() => [texts(), Note.get(mine).text, Transform.has(find('bare'))])).toEqual([seen, seen])
    expect(server.refusals).toEqual([])
  })

  it("lets a late syncEntity adopt the server's entity, and the server take over a player's", async () => {
    const { room, server, ada, bob, everyone } = await puppetRoom()
    await on(server, () => share('first', 1))
    await on(bob, () => void Transform.create((globalThis.mine = share('squatter', 2))))
    await everyone(() => {})
    await on(ada, () => (globalThis.mine = share('late', 1)))
    await on(server, () => (globalThis.mine = share('owner', 2)))
    expect(await everyone(() => [texts(), Note.get(mine).text])).toEqual(
      ['owner', 'first', 'owner'].map((text) => [['first', 'owner'], text])
    )
    expect(room.differences()).toEqual([])
  })

  it('does not bring a removed entity back for a late update, and lets its fixed id be used again', async () => {
    const { server, ada, everyone } = await puppetRoom()
    await on(server, () => share('old', 1))
    await everyone(() => {})
    order(ada, () => void (Note.getMutable(find('old')).text = 'late'))
    await on(server, () => engine.removeEntity(find('old')))
    expect(await everyone(() => texts())).toEqual(allHave([]))
    await on(server, () => share('new', 1))
    expect(await everyone(() => texts())).toEqual(allHave(['new']))
  })

  it("gives the renderer a parent's local id, and never the other side's", async () => {
    const { room, server, ada, rest } = await puppetRoom()
    await on(ada, () => Array.from({ length: 5 }, () => Transform.create(engine.addEntity()) && 0))
    await on(server, () => {
      const [parent, child, stray] = ['parent', 'child', 'stray'].map((text) => share(text))
      Transform.create(parent, { position: { x: 3, y: 0, z: 3 } })
      Transform.create(child, { position: { x: 1, y: 1, z: 1 } })
      Transform.create(stray, { parent })
      parentEntity(child, parent)
    })
    await rest()
    await room.join()
    for (const client of room.clients) {
      const [child, stray] = await on(client, () => [find('child'), find('stray')])
      expect(client.entity(child).position).toEqual({ x: 4, y: 1, z: 4 })
      expect(client.entity(stray).parent.id).toBe(0)
    }
  })

  it('does not jerk a player’s own entity back with the echoes of its writes', async () => {
    const { ada, everyone } = await puppetRoom({ network: { delayMs: [80, 200] } })
    await on(ada, () => {
      const entity = share('runner')
      Transform.create(entity)
      return new Promise((resolve) =>
        engine.addSystem(function run() {
          if (heard.push(Transform.getMutable(entity).position.x++) === 40) resolve(engine.removeSystem(run))
        })
      )
    })
    expect(await on(ada, () => heard)).toEqual([...Array(40).keys()])
    expect(await everyone(() => Transform.get(find('runner')).position.x)).toEqual(allHave(40))
  })

  it('replaces the last run’s entities after a restart, and is offered the players’ own again', async () => {
    const { server, ada, everyone } = await puppetRoom()
    await on(server, () => share('old run'))
    await on(ada, () => share('of Ada'))
    await everyone(() => {})
    await server.restart()
    await on(server, () => share('new run'))
    expect(await everyone(() => texts())).toEqual(allHave(['new run', 'of Ada']))
  })

  it('reports a value that fits in no packet, and goes on', async () => {
    const { server, everyone } = await puppetRoom({ allowErrors: true })
    await on(server, () => share('small'))
    await on(server, () => void (Note.getMutable(find('small')).text = 'x'.repeat(13_000)))
    await on(server, () => void (Note.getMutable(find('x'.repeat(13_000))).text = 'again'))
    expect(await everyone(() => texts())).toEqual(allHave(['again']))
    expect(server.errors).toMatchObject([{ message: expect.stringContaining('it takes 13004 bytes') }])
  })
})
