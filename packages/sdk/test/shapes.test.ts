import { jest } from '@jest/globals'
import { PacketKind, SERVER_ADDRESS } from '@diorama/crdt'
import { Schemas } from '@diorama/ecs'
import { shapePacket, Topic } from '@diorama/sdk/network/authority/shapes/shape-packets'
import { createAuthorityRoom, useClockAndWarnings } from './authority-room.js'

const warnings = useClockAndWarnings()
const logged = () => warnings.filter((text) => text.startsWith('The bundle of'))

const OLD = Schemas.Map({ coins: Schemas.Int })
const NEW = Schemas.Map({ gems: Schemas.Int, coins: Schemas.Int })
const VALUE = { gems: 777, coins: 5 }

/** A version of a game. Its server shares one entity with a `Wallet` of this schema, and a `Note` that never changes. */
const withWallet =
  (schema, { isShared = true } = {}) =>
  ({ engine, network, address }) => {
    const Wallet = schema && engine.defineComponentFromSchema('Wallet', schema)
    const Note = engine.defineComponent('Note', { text: Schemas.String })
    const all = (component) => Array.from(engine.getEntitiesWith(component), ([, value]) => value)
    function share() {
      const entity = engine.addEntity()
      Wallet.create(entity, VALUE)
      Note.create(entity, { text: 'hello' })
      network.syncEntity(entity, isShared ? [Wallet, Note] : [Note])
      return entity
    }
    const entity = address === SERVER_ADDRESS && schema && share()
    return { Wallet, Note, entity, share, wallets: () => all(Wallet), notes: () => all(Note) }
  }

const withMessage =
  (schema) =>
  ({ network }) => {
    const heard = []
    const room = network.registerMessages(schema ? { pay: schema } : {})
    if (schema) room.onMessage('pay', (data) => heard.push(data))
    return { room, heard }
  }

const withRequest =
  (request, reply) =>
  ({ network }) => {
    const requests = network.registerRequests({ buy: { request, reply } })
    const handler = jest.fn(() => VALUE)
    requests.onRequest('buy', handler)
    return { requests, handler }
  }

async function start(ofServer, ofPlayer, options) {
  const room = createAuthorityRoom()
  const server = await room.serve(ofServer)
  const player = await room.join(ofPlayer, options)
  await room.advance()
  return { room, server, player }
}

describe('a synced component whose schema differs', () => {
  it('stays away from the player, who gets the rest of its entity', async () => {
    const { player } = await start(withWallet(NEW), withWallet(OLD))
    expect(player.wallets()).toEqual([])
    expect(player.notes()).toEqual([{ text: 'hello' }])
  })

  it('is named once in the log, with the player and both schemas', async () => {
    const { room, player } = await start(withWallet(NEW), withWallet(OLD))
    for (const isOnline of [false, true]) player.setConnected(isOnline)
    await room.advance(80)
    expect(logged()).toEqual([
      'The bundle of 0xa0 has another schema for the synced component "Wallet", which does not cross: "{coins: int32}" there, and "{gems: int32, coins: int32}" on the server. Deploy the version that the server runs, and have the player reload.'
    ])
  })

  it('shows in the log the part of a long schema that differs', async () => {
    const fields = Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`field${i}`, Schemas.Int]))
    await start(withWallet(Schemas.Map({ ...fields, last: Schemas.Int })), withWallet(Schemas.Map(fields)))
    expect(logged()).toEqual([expect.stringMatching(/"\.\.\..{40,60}field99: int32, last: int32}" on the server/)])
  })

  it('tells a listener that comes later, too', async () => {
    const { player } = await start(withWallet(NEW), withWallet(OLD))
    const listener = jest.fn()
    player.network.onOutdated(listener)
    expect(listener.mock.calls).toEqual([[true]])
  })

  it('has a new entity of the player’s refused as a whole', async () => {
    const { room, server, player } = await start(withWallet(OLD), withWallet(NEW))
    player.share()
    await room.advance()
    expect(server.notes()).toHaveLength(1)
    expect(player.notes()).toHaveLength(1)
  })

  it('does not count while nobody syncs it', async () => {
    const { player } = await start(withWallet(NEW, { isShared: false }), withWallet(OLD))
    expect(player.network.isOutdated()).toBe(false)
    expect(logged()).toEqual([])
  })

  it('is not misread by a bot that defines it after joining', async () => {
    const { room, server, player } = await start(withWallet(NEW), withWallet(), { isPartial: true })
    const Wallet = player.engine.defineComponentFromSchema('Wallet', OLD)
    server.Wallet.getMutable(server.entity).coins++
    await room.advance()
    expect([...player.engine.getEntitiesWith(Wallet)]).toEqual([])
    expect(player.network.isOutdated()).toBe(true)
  })

  it('leaves the player’s own copy of an entity with a fixed id as it is', async () => {
    const fixed = (schema, value) => (end) => {
      const parts = withWallet(schema, { isShared: false })(end)
      const entity = end.engine.addEntity()
      parts.Wallet.create(entity, value)
      end.network.syncEntity(entity, [parts.Wallet], 1)
      return parts
    }
    const { player } = await start(fixed(NEW, VALUE), fixed(OLD, { coins: 1 }))
    expect(player.wallets()).toEqual([{ coins: 1 }])
  })
})

describe('a name that only one side has', () => {
  it('outdates a player who lacks a component that the server syncs', async () => {
    const { player } = await start(withWallet(NEW), withWallet())
    expect(logged()).toEqual([expect.stringContaining('lacks the synced component "Wallet"')])
    expect(player.network.isOutdated()).toBe(true)
  })

  it('does not count for a component that the server keeps to itself', async () => {
    const { player } = await start(withWallet(NEW, { isShared: false }), withWallet())
    expect(logged()).toEqual([])
    expect(player.network.isOutdated()).toBe(false)
  })

  it('is not logged for a bot', async () => {
    await start(withWallet(NEW), withWallet(), { isPartial: true })
    expect(logged()).toEqual([])
  })

  it('outdates a player who syncs a component that the server lacks', async () => {
    const { room, player } = await start(withWallet(), withWallet(OLD))
    expect(player.network.isOutdated()).toBe(false)
    player.share()
    await room.advance()
    expect(player.network.isOutdated()).toBe(true)
    expect(logged()).toEqual([expect.stringContaining('uses the synced component "Wallet", which the server does not')])
  })

  it.each([
    ['server', withMessage(OLD), withMessage(), 'lacks the message "pay"'],
    ['player', withMessage(), withMessage(OLD), 'uses the message "pay"']
  ])('outdates a player once the %s sends such a message', async (sender, ofServer, ofPlayer, line) => {
    const ends = await start(ofServer, ofPlayer)
    expect(ends.player.network.isOutdated()).toBe(false)
    ends[sender].room.send('pay', VALUE)
    await ends.room.advance()
    expect(ends.player.network.isOutdated()).toBe(true)
    expect(logged()).toEqual([expect.stringContaining(line)])
  })
})

describe('a message that is registered late', () => {
  it.each([
    ['the same schema', NEW, [VALUE]],
    ['another schema', OLD, []]
  ])('is compared before its first use, with %s', async (_, schema, expected) => {
    const { room, server, player } = await start(withMessage(), withMessage())
    const [ofServer, ofPlayer] = [withMessage(NEW)(server), withMessage(schema)(player)]
    for (const each of [ofServer, ofPlayer]) each.room.send('pay', VALUE)
    await room.advance()
    expect(ofServer.heard).toEqual(expected)
    expect(ofPlayer.heard).toEqual(expected)
  })
})

describe('a request', () => {
  it.each([
    ['data', withRequest(OLD, NEW)],
    ['reply', withRequest(NEW, OLD)]
  ])('whose %s differs rejects with no tick, and is not sent', async (_, ofPlayer) => {
    const { room, server, player } = await start(withRequest(NEW, NEW), ofPlayer)
    await expect(player.requests.request('buy', VALUE)).rejects.toThrow(
      'The request "buy" has other schemas on the server, which runs another version. Reload the scene.'
    )
    await room.advance()
    expect(server.handler).not.toHaveBeenCalled()
  })

  it('is turned down by a server that registers it while it is on its way', async () => {
    const { room, server, player } = await start(() => {}, withRequest(OLD, OLD))
    const outcome = player.requests.request('buy', VALUE).catch(({ message }) => message)
    await room.advance(1, [player])
    const { handler } = withRequest(NEW, OLD)(server)
    await room.advance()
    expect(await outcome).toContain('has other schemas on the server')
    expect(handler).not.toHaveBeenCalled()
  })
})

describe('when the server restarts with another version', () => {
  it('takes the value away, and gives it back after a roll-back', async () => {
    const { room, player } = await start(withWallet(OLD), withWallet(OLD))
    const changes = []
    player.network.onOutdated((isOutdated) => changes.push({ isOutdated, wallets: player.wallets() }))
    for (const schema of [NEW, OLD]) {
      await room.serve(withWallet(schema))
      await room.advance()
    }
    expect(changes).toEqual([
      { isOutdated: true, wallets: [] },
      { isOutdated: false, wallets: [{ coins: 5 }] }
    ])
  })

  it('drops what a player sends before they hear of it', async () => {
    const { room, player } = await start(withMessage(NEW), withMessage(NEW))
    const server = await room.serve(withMessage(OLD))
    player.room.send('pay', VALUE)
    await room.advance(1, [player])
    await room.advance()
    expect(server.heard).toEqual([])
  })

  it('is noticed by a player who has missed its first packets', async () => {
    const { room, player } = await start(withMessage(OLD), withMessage(OLD))
    const server = await room.serve(withMessage(NEW))
    await room.advance(2, [server])
    player.inbox.length = 0
    server.room.send('pay', VALUE)
    await room.advance()
    expect(player.heard).toEqual([])
  })

  it('does not read a waiting message of the last server by the schemas of the next', async () => {
    const room = createAuthorityRoom()
    const server = await room.serve(withMessage(NEW))
    await room.advance()
    const player = await room.join(withMessage(OLD))
    server.room.send('pay', VALUE)
    await room.advance(1)
    player.setConnected(false)
    await room.advance(1, [player])
    await room.serve(withMessage(OLD))
    player.setConnected(true)
    await room.advance()
    expect(player.room.isReady()).toBe(true)
    expect(player.heard).toEqual([])
  })
})

it('hears a player who has reloaded with the server’s version', async () => {
  const { room, server, player } = await start(withMessage(NEW), withMessage(OLD))
  const reloaded = await room.join(withMessage(NEW), { address: player.address })
  reloaded.room.send('pay', VALUE)
  await room.advance(80)
  expect(server.heard).toEqual([VALUE])
})

it('compares more shapes than one packet lists', async () => {
  const many = (schema) => (end) => {
    end.network.registerMessages(Object.fromEntries(Array.from({ length: 1100 }, (_, i) => [`m${i}`, Schemas.Int])))
    return withMessage(schema)(end)
  }
  const { room, server, player } = await start(many(NEW), many(NEW))
  player.room.send('pay', VALUE)
  await room.advance()
  expect(server.heard).toEqual([VALUE])
})

describe('what a player says of their bundle', () => {
  const difference = (key, name) => shapePacket(Topic.Difference, [{ key, fingerprint: 0 }], name, 'int32')

  it('reaches the log as one short line of plain text', async () => {
    const { room, player } = await start(withMessage(), withMessage())
    player.send(difference(5000, `a\n\u001b[2J\u009b\u202e"${'x'.repeat(500)}`))
    await room.advance()
    expect(logged()).toEqual([expect.stringMatching(/^[ -~]{100,300}$/)])
  })

  it('takes 20 lines at most', async () => {
    const { room, player } = await start(withMessage(), withMessage())
    for (let i = 0; i < 50; i++) player.send(difference(5000 + i, `name ${i}`))
    await room.advance()
    expect(logged()).toHaveLength(20)
  })

  it('takes 100 lines in ten seconds, with that of all others', async () => {
    const room = createAuthorityRoom()
    await room.serve(withMessage())
    const players = await Promise.all(Array.from({ length: 7 }, () => room.join(withMessage())))
    await room.advance()
    for (const player of players) for (let i = 0; i < 20; i++) player.send(difference(5000 + i, `name ${i}`))
    await room.advance()
    expect(logged()).toHaveLength(100)
    expect(warnings.at(-1)).toContain("More players' bundles differ")
  })

  it('does no harm when it is cut off anywhere', async () => {
    const { room, server, player } = await start(withMessage(NEW), withMessage(NEW))
    const packet = shapePacket(Topic.All, [{ key: 1, fingerprint: 2 }])
    for (let end = 1; end < packet.length; end++) player.send(packet.subarray(0, end))
    player.send(Uint8Array.of(PacketKind.Shapes, Topic.All, 255, 255, 255, 255))
    player.room.send('pay', VALUE)
    await room.advance()
    expect(server.heard).toEqual([VALUE])
  })
})
