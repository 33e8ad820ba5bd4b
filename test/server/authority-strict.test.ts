/** What a server refuses by itself: in strict mode, past its quotas, and for numbers that are not usable. */
import fc from 'fast-check'
import { on, puppetRoom } from '../support/puppet.js'

const STRICT = { serverStrict: true, scene: { base: '0,0', parcels: ['0,0', '1,0', '2,0'] } }
const at = (x, z, y = 0) => ({ x, y, z })
const FLYING = 'a move through the air that no jump explains'

function addBox(position, scale) {
  const entity = engine.addEntity()
  Transform.create(entity, { position, scale })
  MeshCollider.setBox(entity)
  return entity
}

describe('in strict mode', () => {
  const tamper = () => {
    Transform.getMutable(find('coin')).position.x = 5
    Note.getMutable(find('sign')).text = 'defaced'
    engine.removeEntity(find('wall'))
    parentEntity(find('coin'), find('defaced'))
    share('own')
  }
  const furnish = () => ['coin', 'sign', 'wall'].forEach((name) => Transform.create(share(name)))

  it('players change, make and remove nothing', async () => {
    const { server, ada, rest, everyone, reasons } = await puppetRoom({ scene: STRICT })
    await on(server, furnish)
    await rest()
    await on(ada, tamper)
    const look = () => [texts(), Transform.get(find('coin')).position.x, getParent(find('coin')) ?? null]
    expect(await everyone(look)).toEqual(Array(3).fill([['coin', 'sign', 'wall'], 0, null]))
    expect(reasons().sort()).toEqual([
      'a change to Note, which no validator allows',
      'a change to core::Transform, which no validator allows',
      'a new entity, which no validator of NetworkEntity allows',
      'a new parent, which no validator of core::Transform allows',
      'a removal, which no validator of NetworkEntity allows'
    ])
    expect(server.logs).toEqual([])
  })

  it('each validator allows just its own part', async () => {
    const { server, ada, rest, everyone, reasons } = await puppetRoom({ scene: STRICT })
    await on(server, furnish)
    await on(server, () => {
      Note.validateBeforeChange(() => true)
      NetworkEntity.validateBeforeChange(() => true)
      Transform.validateBeforeChange(find('sign'), () => true)
    })
    await rest()
    await on(ada, tamper)
    await on(ada, () => {
      Transform.create(share('with a place'))
      Transform.getMutable(find('defaced')).position.x = 3
    })
    const look = () => [texts(), ...['coin', 'defaced'].map((name) => Transform.get(find(name)).position.x)]
    expect(await everyone(look)).toEqual(Array(3).fill([['coin', 'defaced', 'own'], 0, 3]))
    expect(reasons().filter((reason) => !reason.includes('core::Transform'))).toEqual([])
  })

  it('a message with a number that is not finite reaches no listener', async () => {
    const { server, ada, rest, reasons } = await puppetRoom({ scene: STRICT, players: 1 })
    for (const side of [server, ada]) await on(side, () => void registerMessages({ aim: Schemas.Float }))
    await on(server, () => void room.onMessage('aim', (angle) => heard.push(angle)))
    await on(ada, () => [NaN, 2, 1e30].forEach((angle) => room.send('aim', angle)))
    await rest()
    expect([await on(server, () => heard), reasons()]).toEqual([[2], [expect.stringContaining('"aim" message')]])
  })

  describe('a player', () => {
    /** A tower of 6 m at the west end, with stairs up to it. The spawn point is at 8, 8. */
    async function courseRoom(options = {}) {
      const made = await puppetRoom({ players: 1, scene: STRICT, ...options })
      for (const side of [made.server, made.ada]) {
        await on(
          side,
          `() => { const addBox = ${addBox}
          for (let step = 1; step <= 20; step++) addBox({ x: 3, y: step * 0.15, z: 12.25 - step / 2 }, { x: 2, y: step * 0.3, z: 0.5 })
          addBox({ x: 3, y: 3, z: 1 }, { x: 4, y: 6, z: 2 })
        }`
        )
      }
      return made
    }
    async function glide({ room, ada }, from, step, steps) {
      for (let i = 1; i <= steps && ada.diagnostics.length === 0; i++) {
        ada.player.avatar.moveTo(at(from.x + i * step.x, from.z, from.y + i * step.y), 0, false)
        await room.advance({ ticks: 1 })
      }
    }

    it('who rises is put back near the ground', async () => {
      const made = await courseRoom()
      await glide(made, at(8, 8), { x: 0, y: 0.1 }, 40)
      await made.rest()
      expect(made.reasons()).toEqual([FLYING])
      expect(made.server.avatarOf(made.ada).position.y).toBeLessThanOrEqual(1.5)
    })

    it.each([
      ['flies level', { x: 0.3, y: 0 }, 120],
      ['sinks slowly', { x: 0.3, y: -0.02 }, 120],
      ['hovers without a move', { x: 0.3, y: 0 }, 15]
    ])('who %s from a tower is put back on it', async (_, step, steps) => {
      const made = await courseRoom()
      for (const point of [at(3, 13), at(3, 1)]) await made.ada.player.walkTo(point)
      await glide(made, at(3, 1, 6), step, steps)
      await made.room.advanceUntil(() => made.ada.diagnostics.length > 0, { seconds: 11 })
      expect(made.reasons()).toEqual([FLYING])
      expect(made.server.avatarOf(made.ada).position.x).toBeLessThan(5.5)
    })

    it('jumps as high as the scene lets them', async () => {
      const { room, server, ada, reasons } = await puppetRoom({ players: 1, scene: STRICT })
      for (const side of [server, ada])
        await on(side, () => void AvatarLocomotionSettings.create(engine.PlayerEntity, { jumpHeight: 5 }))
      ada.player.avatar.jump()
      await room.advanceUntil(() => server.avatarOf(ada).position.y > 4.9)
      await room.advance({ seconds: 2 })
      expect(reasons()).toEqual([])
    })

    it('is never put back while honest, through stalls and lost connections, on stairs, in falls and on a lift', async () => {
      const trouble = fc.record({
        kind: fc.constantFrom('stall', 'loss', 'none'),
        afterTicks: fc.nat(30),
        ticks: fc.integer({ min: 10, max: 120 })
      })
      const route = [at(3, 13), at(3, 1), at(15, 1), at(20, 8), at(20, 8), at(35, 8)]
      await fc.assert(
        fc.asyncProperty(fc.nat(), fc.array(trouble, { minLength: 6, maxLength: 6 }), async (seed, troubles) => {
          const { room, server, ada, reasons } = await courseRoom({ seed, network: { delayMs: [20, 400] } })
          await on(server, () => {
            const lift = share('lift', undefined, [Note, Transform, MeshCollider])
            Transform.create(lift, { position: { x: 20, y: 0, z: 8 }, scale: { x: 4, y: 0.2, z: 4 } })
            MeshCollider.setBox(lift)
            engine.addSystem((dt) => {
              const [[, , player] = []] = engine.getEntitiesWith(PlayerIdentityData, Transform)
              const { position } = Transform.getMutable(lift)
              if (position.y > 0 || player?.position.x === 20) position.y = Math.min(12, position.y + 2 * dt)
            })
          })
          await room.advance({ seconds: 1 })
          for (const [i, { kind, afterTicks, ticks }] of troubles.entries()) {
            ada.player.avatar.walkTo(route[i], 'run')
            await room.advance({ ticks: afterTicks + 1 })
            if (i === 2) ada.player.avatar.jump()
            if (kind === 'stall') room.partition(ada, { ticks })
            if (kind === 'loss') room.disconnect(ada)
            await room.advance({ ticks: Math.max(ticks, 60) })
            if (kind === 'loss') room.reconnect(ada)
          }
          await room.advance({ seconds: 3 })
          expect([reasons(), server.avatarOf(ada).position]).toEqual([[], at(35, 8)])
          room.dispose()
        }),
        { numRuns: 6 }
      )
    })
  })
})

it('warns once of each synced component that any player may change', async () => {
  const { server, rest } = await puppetRoom({ players: 1 })
  await on(server, () => {
    Transform.validateBeforeChange(() => false)
    for (const name of ['one', 'two']) share(name)
    Secret.validateBeforeChange(share('guarded', undefined, [Secret]), () => false)
  })
  await rest()
  expect(server.logs).toEqual([{ level: 'warn', text: expect.stringMatching(/component Note,.*"serverStrict"/) }])
})

it("refuses a player's numbers that are not finite or are huge, but not the server's own beside them", async () => {
  const { server, ada, rest, everyone, reasons } = await puppetRoom({
    scene: { prelude: "globalThis.Lap = engine.defineComponent('Lap', { best: Schemas.Double, at: Schemas.Int64 })" }
  })
  await on(server, () => {
    const entity = share('car', undefined, [Note, Transform, Lap, TextShape])
    Transform.create(entity)
    TextShape.create(entity, { text: '', fontSize: 1 })
    Lap.create(entity, { best: Infinity, at: 0 })
  })
  for (const write of [
    () => void (Transform.getMutable(find('car')).position.y = NaN),
    () => void (Transform.getMutable(find('car')).scale.x = 1e7),
    () => void (TextShape.getMutable(find('car')).fontSize = 1e20),
    () => void (Lap.getMutable(find('car')).best = -1e300),
    () => void (Lap.getMutable(find('car')).at = 1.7e12)
  ]) {
    await rest()
    await on(ada, write)
  }
  const look = () => {
    const [{ position, scale }, { fontSize }, { best, at }] = [Transform, TextShape, Lap].map((each) =>
      each.get(find('car'))
    )
    return [position.y, scale.x, fontSize, best, at].join()
  }
  expect(await everyone(look)).toEqual(Array(3).fill('0,1,1,Infinity,1700000000000'))
  expect(reasons()).toEqual(Array(4).fill(expect.stringContaining('not finite, or is too large')))
})

it('takes no such number in a move, even in the seconds after a restart', async () => {
  const { room, server, ada, bob, reasons } = await puppetRoom()
  room.disconnect(ada)
  await server.restart()
  ada.player.avatar.moveTo(at(8, 8, 1e12), 0, true)
  room.reconnect(ada)
  await room.advance({ seconds: 1 })
  ada.player.avatar.moveTo(at(8, 8), 1e30, true)
  await room.advance({ seconds: 1 })
  const { position, view } = bob.world.players.all[1]
  expect([reasons(), position, Math.abs(view.yaw) < 7]).toEqual([['a position that is nowhere'], at(8, 8), true])
})

it("charges a player for what they add to the server's entities, until the server shrinks those again", async () => {
  const { server, ada, bob, rest, reasons } = await puppetRoom({ server: { limits: { bytesPerPlayer: 2500 } } })
  await on(server, () => ['a', 'b', 'c'].forEach((name) => share(name)))
  const grow = async (player, name) => {
    await rest()
    await on(player, (name) => void (Note.getMutable(find(name)).text = name.repeat(1000)), name)
    await rest()
    return on(server, () => texts().map(({ length }) => length))
  }
  await grow(ada, 'a')
  await grow(ada, 'b')
  expect(await grow(ada, 'c')).toEqual([1000, 1000, 1])
  expect(reasons()).toEqual([
    expect.stringContaining("2500 bytes on one player's entities, which counts what players add")
  ])
  await on(server, () => void (Note.getMutable(find('a'.repeat(1000))).text = 'a'))
  expect(await grow(ada, 'c')).toEqual([1, 1000, 1000])
  expect(await grow(bob, 'a')).toEqual([1000, 1000, 1000])
})

it('gives joiners a large state whole while entities change, go and come, also after a lost connection', async () => {
  const { room, server, ada, bob, everyone } = await puppetRoom({ network: { delayMs: [20, 150] } })
  for (const player of [ada, bob]) room.disconnect(player)
  await on(server, () => {
    const make = (id) => share(`${Math.random()}`.padEnd(8000), id)
    const entities = Array.from({ length: 400 }, (_, id) => make(id))
    globalThis.system = () => {
      const id = Math.floor(Math.random() * entities.length)
      if (!Note.has(entities[id])) entities[id] = make(id)
      else if (id % 2) engine.removeEntity(entities[id])
      else Note.getMutable(entities[id]).text = `${Math.random()}`
    }
    engine.addSystem(system)
  })
  room.reconnect(ada)
  await room.advance({ ticks: 20 })
  room.reconnect(bob)
  expect(await on(ada, () => isStateSyncronized())).toBe(false)
  room.disconnect(ada)
  room.reconnect(ada)
  await room.advance({ seconds: 5 })
  await on(server, () => void engine.removeSystem(system))
  const [truth, ...copies] = await everyone(() => texts().map((text) => text.trim()))
  expect(truth.length).toBeGreaterThan(300)
  expect(copies).toEqual([truth, truth])
})
