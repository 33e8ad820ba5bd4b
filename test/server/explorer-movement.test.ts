import { InputAction } from '@diorama/ecs'
import fc from 'fast-check'
import { on, puppetRoom } from '../support/puppet.js'

const { IA_FORWARD, IA_JUMP, IA_MODIFIER, IA_LEFT } = InputAction
const parcels = Array.from({ length: 25 }, (_, i) => `${i % 5},${Math.floor(i / 5)}`)
/** Players start on a tower 25 m high, so that their first steps lead to long falls and glides. */
const TOWER = {
  serverStrict: true,
  scene: { base: '0,0', parcels },
  spawnPoints: [{ position: { x: 40, y: 25, z: 40 } }],
  prelude: `
    const box = (x, y, z, scale, degrees = 0) => {
      const entity = engine.addEntity()
      const rotation = { x: Math.sin((degrees * Math.PI) / 360), y: 0, z: 0, w: Math.cos((degrees * Math.PI) / 360) }
      ecs.Transform.create(entity, { position: { x, y, z }, scale: { x: scale[0], y: scale[1], z: scale[2] }, rotation })
      ecs.MeshCollider.setBox(entity)
    }
    box(40, 12.5, 40, [10, 25, 10])`
}
const COURSE = {
  ...TOWER,
  prelude: `${TOWER.prelude}
    box(40, 12.2, 59.3, [10, 0.5, 38], 40)
    for (let i = 0; i < 24; i++) box(8 + (i % 6) * 12.5, (i * 7) % 20 + 0.5, 6 + Math.floor(i / 6) * 8, [5, 0.4, 4])
    for (let i = 0; i < 6; i++) box(10 + i * 12, 1.5, 70, [0.3, 3, 12])`
}

/** How many generated plays each case gets. `npm run test:faults` asks for more. */
const PLAYS = Math.ceil((globalThis.SCHEDULES ?? 40) / 20)

const action = fc.record({
  yaw: fc.integer({ min: 0, max: 15 }),
  keys: fc.subarray([IA_FORWARD, IA_MODIFIER, IA_LEFT]),
  jump: fc.constantFrom('press', 'press', 'tap', 'keep', 'none'),
  ticks: fc.integer({ min: 2, max: 30 }),
  trouble: fc.constantFrom('stall', 'loss', ...Array(10).fill('none'))
})

describe.each(['desktop', 'mobile'])('an honest player of %s', (explorer) => {
  it.each([
    ['as it comes', {}, {}],
    ['with slow gaits and high jumps', {}, { jogSpeed: 2, runSpeed: 3, jumpHeight: 4, doubleJumpHeight: 0 }],
    ['with no glider', { glider: false }, {}]
  ])(
    'is never put back by a strict server, %s',
    (_, serverMovement, settings) =>
      fc.assert(
        fc.asyncProperty(fc.nat(), fc.array(action, { minLength: 30, maxLength: 30 }), async (seed, actions) => {
          const scene = { ...COURSE, serverMovement }
          const { room, server, ada, reasons } = await puppetRoom({
            explorer,
            players: 1,
            scene,
            seed,
            network: { delayMs: [20, 300] }
          })
          for (const side of [server, ada])
            await on(side, (settings) => void AvatarLocomotionSettings.create(engine.PlayerEntity, settings), settings)
          const standard = { disableGliding: serverMovement.glider === false }
          await on(
            ada,
            (standard) => void InputModifier.create(engine.PlayerEntity, { mode: { $case: 'standard', standard } }),
            standard
          )
          const { pointer, players } = ada.world
          for (const { yaw, keys, jump, ticks, trouble } of actions) {
            players.local.view = { pitch: 0, yaw: (yaw * Math.PI) / 8, roll: 0 }
            for (const key of [IA_FORWARD, IA_MODIFIER, IA_LEFT]) pointer[keys.includes(key) ? 'press' : 'release'](key)
            if (jump !== 'keep') pointer.release(IA_JUMP)
            if (jump === 'press') pointer.press(IA_JUMP)
            if (jump === 'tap') players.local.jump()
            if (trouble === 'stall') room.partition(ada, { ticks: 2 * ticks })
            room[trouble === 'loss' ? 'disconnect' : 'reconnect'](ada)
            await room.advance({ ticks })
          }
          room.reconnect(ada)
          await room.advance({ seconds: 2 })
          expect(ada.diagnostics).toEqual([])
          expect(reasons()).toEqual([])
          room.dispose()
        }),
        { numRuns: PLAYS, endOnFailure: true }
      ),
    PLAYS * 60_000
  )
})

it('lets a desktop player run down a long slope, which is faster than a run', async () => {
  const scene = { ...COURSE, serverStrict: false, serverMovement: { maxSpeed: 10 } }
  const { ada, rest, reasons } = await puppetRoom({ explorer: 'desktop', players: 1, scene })
  await ada.player.walkTo({ x: 40, y: 0, z: 78 }, { gait: 'run' })
  await rest()
  expect(reasons()).toEqual([])
})

it('allows for an explorer that joins a room which named none', async () => {
  const { room, rest, reasons } = await puppetRoom({ players: 0, scene: TOWER })
  const { player } = await room.join({ explorer: 'mobile' })
  await player.jumpTo({ x: 40, y: 0, z: 1 })
  await rest()
  expect(reasons()).toEqual([])
})

describe('a jump whose boost ends in the air', () => {
  async function jumpIn(explorer) {
    const made = await puppetRoom({ explorer, players: 1, scene: { serverStrict: true } })
    const { room, server, ada } = made
    for (const side of [server, ada])
      await on(side, () => void AvatarLocomotionSettings.create(engine.PlayerEntity, { jumpHeight: 40 }))
    await ada.player.press(IA_JUMP)
    await room.advance({ ticks: 10 })
    for (const side of [server, ada])
      await on(side, () => void AvatarLocomotionSettings.deleteFrom(engine.PlayerEntity))
    await room.advanceUntil(() => server.avatarOf(ada).position.y === 0)
    return made
  }

  it.each(['desktop', 'mobile', undefined])('is taken from a player of %s', async (explorer) => {
    expect((await jumpIn(explorer)).reasons()).toEqual([])
  })
})

it('takes a run through a wall that the player has not yet heard of, but not a later one', async () => {
  const { room, server, ada, reasons } = await puppetRoom({ explorer: 'mobile', players: 1, network: { delayMs: 300 } })
  await room.advance({ seconds: 1 })
  ada.player.avatar.walkTo({ x: 8, y: 0, z: 14 })
  await on(server, () => {
    const wall = engine.addEntity()
    Transform.create(wall, { position: { x: 8, y: 2, z: 10 }, scale: { x: 8, y: 4, z: 0.3 } })
    MeshCollider.setBox(wall)
  })
  await room.advance({ seconds: 2 })
  expect(reasons()).toEqual([])
  ada.player.avatar.walkTo({ x: 8, y: 0, z: 8 })
  await room.advance({ seconds: 2 })
  expect(reasons()).toEqual(['a move through a collider'])
})

describe('a cheater among explorers', () => {
  /** Flies off the tower and circles it at 6 m/s. Resolves to the metres flown before the server refused a move. */
  async function fly(risePerSecond, serverMovement = {}) {
    const { room, ada, reasons } = await puppetRoom({
      explorer: 'desktop',
      players: 1,
      scene: { ...TOWER, serverMovement }
    })
    await ada.player.walkTo({ x: 45, y: 25, z: 40 })
    for (let metres = 0.2; metres < 100; metres += 0.2) {
      const [radius, angle] = [5 + Math.min(metres, 5), Math.max(0, metres - 5) / 10]
      const y = 25 + (risePerSecond * metres) / 6
      ada.player.avatar.moveTo({ x: 40 + radius * Math.cos(angle), y, z: 40 + radius * Math.sin(angle) }, 0, false)
      await room.advance({ ticks: 1 })
      if (reasons().length === 0) continue
      expect(reasons()).toEqual(['a move through the air that no jump explains'])
      return metres
    }
    return Infinity
  }

  it('who rises is put back above the height of two jumps', async () => {
    expect(await fly(6)).toBeCloseTo(7.5, 0)
  })

  it('who flies level is put back soon after a glider would be down', async () => {
    expect(await fly(0)).toBeLessThan(80)
  })

  it('who sinks as a glider does is put back only where scene.json rules gliders out', async () => {
    expect(await fly(-1)).toBe(Infinity)
    expect(await fly(-1, { glider: false })).toBeLessThan(100)
  })
})
