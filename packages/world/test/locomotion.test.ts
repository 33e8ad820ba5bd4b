import { InputAction } from '@diorama/ecs'
import { at, collider, createStage, turn } from './harness.js'

const { IA_FORWARD, IA_JUMP, IA_MODIFIER, IA_WALK } = InputAction
const PLAYER = 1

/** A stage whose player stands on open ground, with ways to work the keys and to measure what follows. */
async function stageIn(explorer) {
  const stage = await createStage({ explorer, bounds: false })
  const { player, world } = stage
  await stage.step(2)
  let peak = 0
  const step = async (count = 1) => {
    for (let i = 0; i < count; i++) {
      await stage.step()
      peak = Math.max(peak, player.position.y)
    }
  }
  return {
    ...stage,
    step,
    press(...buttons) {
      for (const button of buttons) {
        world.pointer.release(button)
        world.pointer.press(button)
      }
    },
    release: (button) => world.pointer.release(button),
    /** Over the next tick, in metres per second. */
    async velocity() {
      const before = player.position
      await step()
      return { y: (player.position.y - before.y) * 30, z: (player.position.z - before.z) * 30 }
    },
    /** Resolves to the greatest height so far. */
    async land() {
      do await step()
      while (!player.isGrounded)
      return peak
    },
    async dropFrom(height) {
      player.teleport(at(8, height, 8))
      await step(6)
    }
  }
}

it.each([
  ['desktop', 'walks', [IA_WALK], 1.5],
  ['desktop', 'jogs', [], 8],
  ['desktop', 'runs', [IA_MODIFIER], 10],
  ['mobile', 'jogs', [], 8],
  ['mobile', 'runs', [IA_MODIFIER], 11],
  [undefined, 'jogs', [], 6]
])('a player of %s %s at its speed', async (explorer, _, keys, speed) => {
  const stage = await stageIn(explorer)
  stage.press(IA_FORWARD, ...keys)
  await stage.step(30)
  expect((await stage.velocity()).z).toBeCloseTo(speed)
})

it.each([
  ['desktop', 13],
  ['mobile', 4],
  [undefined, 0]
])('a player of %s is slower than a run for %i ticks', async (explorer, ticks) => {
  const stage = await stageIn(explorer)
  stage.press(IA_FORWARD, IA_MODIFIER)
  const speeds = []
  while (speeds.length < 20) speeds.push((await stage.velocity()).z)
  expect(speeds.filter((speed) => speed < speeds.at(-1) - 0.01)).toHaveLength(ticks)
})

it.each([
  ['desktop', 'from a stand', [], 1],
  ['desktop', 'at a jog', [IA_FORWARD], 1],
  ['desktop', 'at a run', [IA_FORWARD, IA_MODIFIER], 1.5],
  ['mobile', 'from a stand', [], 1.8]
])('a tap on %s jumps its height %s', async (explorer, _, keys, height) => {
  const stage = await stageIn(explorer)
  stage.press(...keys)
  await stage.step(30)
  stage.player.jump()
  expect(await stage.land()).toBeCloseTo(height, 1)
})

it.each([
  ['desktop', 2],
  ['mobile', 1.8]
])('a held button on %s jumps %d m', async (explorer, height) => {
  const stage = await stageIn(explorer)
  stage.press(IA_JUMP)
  expect(await stage.land()).toBeCloseTo(height, 1)
})

describe.each(['desktop', 'mobile'])('on %s', (explorer) => {
  /** Jumps, and jumps again in the air. Resolves to the height at which the second jump began. */
  async function jumpTwice(stage) {
    stage.player.jump()
    await stage.step(10)
    const height = stage.player.position.y
    stage.player.jump()
    return height
  }

  it('a second jump rises 2 m, and there is no third', async () => {
    const stage = await stageIn(explorer)
    stage.InputModifier.create(PLAYER, { mode: { $case: 'standard', standard: { disableGliding: true } } })
    const from = await jumpTwice(stage)
    await stage.step(22)
    stage.player.jump()
    expect((await stage.land()) - from).toBeCloseTo(2, 1)
  })

  it('InputModifier takes the second jump away', async () => {
    const stage = await stageIn(explorer)
    stage.InputModifier.create(PLAYER, { mode: { $case: 'standard', standard: { disableDoubleJump: true } } })
    await jumpTwice(stage)
    expect(await stage.land()).toBeLessThan(1.81)
  })

  async function glideFromTower(standard = {}) {
    const stage = await stageIn(explorer)
    stage.InputModifier.create(PLAYER, { mode: { $case: 'standard', standard } })
    stage.add({ position: at(8, 25, 8), scale: at(1, 50, 1) }, collider())
    await stage.dropFrom(50)
    stage.press(IA_FORWARD, IA_MODIFIER)
    await jumpTwice(stage)
    await stage.step(24)
    stage.press(IA_JUMP)
    await stage.step(45)
    return stage
  }

  it('the glider flies at 6 m/s and sinks at 1 m/s', async () => {
    const stage = await glideFromTower()
    const { y, z } = await stage.velocity()
    expect(stage.player.isGliderOpen).toBe(true)
    expect(y).toBeCloseTo(-1)
    // The desktop's air takes a fiftieth off.
    expect(z).toBeCloseTo(explorer === 'desktop' ? 5.88 : 6)
  })

  it(`the glider ${explorer === 'desktop' ? 'closes' : 'stays open'} when the button is let go`, async () => {
    const stage = await glideFromTower()
    stage.release(IA_JUMP)
    await stage.step(2)
    expect(stage.player.isGliderOpen).toBe(explorer === 'mobile')
  })

  it('InputModifier takes the glider away', async () => {
    expect((await (await glideFromTower({ disableGliding: true })).velocity()).y).toBeLessThan(-10)
  })

  it('walkTo ends exactly at its point, and the player stays there', async () => {
    const stage = await stageIn(explorer)
    stage.player.walkTo(at(20, 0, 3), 'run')
    await stage.step(15)
    stage.player.walkTo(at(11.5, 0, 7.5), 'run')
    await stage.step(60)
    expect(stage.player.position).toEqual(at(11.5, 0, 7.5))
  })
})

it.each([
  ['desktop', 5],
  ['mobile', 2]
])("on %s, a scene's doubleJumpHeight of 5 gives %d m", async (explorer, height) => {
  const stage = await stageIn(explorer)
  stage.AvatarLocomotionSettings.create(PLAYER, { doubleJumpHeight: 5 })
  stage.player.jump()
  await stage.step(10)
  const from = stage.player.position.y
  stage.player.jump()
  expect((await stage.land()) - from).toBeCloseTo(height, 1)
})

it.each([
  ['desktop', true],
  ['mobile', false]
])('on %s, whether someone who has fallen off an edge can jump in the air is %s', async (explorer, rises) => {
  const stage = await stageIn(explorer)
  await stage.dropFrom(30)
  stage.player.jump()
  await stage.step(8)
  expect((await stage.velocity()).y > 0).toBe(rises)
})

it.each([
  ['desktop', 0.4],
  ['mobile', 0.25],
  [undefined, 0.3]
])('a player of %s stops %d m from a wall', async (explorer, radius) => {
  const stage = await stageIn(explorer)
  stage.add({ position: at(8, 2, 10.5), scale: at(4, 4, 1) }, collider())
  stage.press(IA_FORWARD)
  await stage.step(30)
  expect(10 - stage.player.position.z).toBeCloseTo(radius, 1)
})

it.each([
  ['desktop', 0.34, true],
  ['desktop', 0.38, false],
  [undefined, 0.38, true],
  ['mobile', 0.44, true]
])('whether a player of %s walks up a step of %d m is %s', async (explorer, height, climbs) => {
  const stage = await stageIn(explorer)
  stage.add({ position: at(8, height / 2, 30), scale: at(4, height, 40) }, collider())
  stage.press(IA_FORWARD)
  await stage.step(30)
  expect(stage.player.position.y).toBeCloseTo(climbs ? height : 0)
})

it('the desktop runs faster downhill', async () => {
  const stage = await stageIn('desktop')
  stage.add({ position: at(8, 20, 8), rotation: turn('x', 30), scale: at(4, 1, 60) }, collider())
  await stage.dropFrom(20.6)
  stage.press(IA_FORWARD, IA_MODIFIER)
  await stage.step(30)
  expect((await stage.velocity()).z).toBeCloseTo(10 * (1 + (0.35 * 30) / 55))
})

it.each([
  [7, true],
  [9, false]
])('on the desktop, whether a player can move straight after a fall of %d m is %s', async (height, moves) => {
  const stage = await stageIn('desktop')
  await stage.dropFrom(height)
  await stage.land()
  stage.press(IA_FORWARD)
  await stage.step(20)
  expect(stage.player.position.z > 8).toBe(moves)
  await stage.step(10)
  expect(stage.player.position.z).toBeGreaterThan(8)
})

it('refuses an explorer that it does not know', () =>
  expect(createStage({ explorer: 'web' })).rejects.toThrow('There is no explorer "web". Use one of: desktop, mobile.'))
