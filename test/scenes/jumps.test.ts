import { attachEngine } from '@diorama/testing'
import { components, Engine } from '@diorama/ecs'

/** A runway whose top is 20 m up and ends at z = 20, and a platform beyond a gap. */
async function course(explorer, gap, rise = 0, width = 2) {
  const engine = Engine()
  const box = (position, scale) => {
    const entity = engine.addEntity()
    components.Transform(engine).create(entity, { position, scale })
    components.MeshCollider(engine).setBox(entity)
    return entity
  }
  box({ x: 8, y: 19.5, z: 14 }, { x: 2, y: 1, z: 12 })
  const goal = box({ x: 8, y: 19.5 + rise, z: 20 + gap + width / 2 }, { x: 2, y: 1, z: width })
  const scene = await attachEngine(engine, { explorer, bounds: false })
  await scene.player.teleportTo({ x: 8, y: 20, z: 9 })
  return { scene, engine, player: scene.player, goal: scene.entity(goal) }
}

const ONE_TAP = { hold: false, doubleJump: false, glide: false }
const NO_GLIDER = { glide: false }

// With one jump, the gap is the speed times the time in the air. On the desktop a running tap rises 1.5 m in 0.27 s and
// falls in 0.55 s, at 9.7 m/s: 7.9 m. The app's rises 1.8 m and falls in 1.2 s, at 11 m/s: 13.2 m. A jump just past the edge,
// and a landing a step below the top, add about a metre.
it.each([
  ['desktop', ONE_TAP, 8, 11],
  ['desktop', { ...ONE_TAP, gait: 'jog' }, 5, 7.5],
  ['desktop', NO_GLIDER, 20, 30],
  ['desktop', {}, 40, 60],
  ['mobile', ONE_TAP, 13, 15],
  ['mobile', NO_GLIDER, 25, 32],
  [undefined, {}, 9, 11]
])('a player of %s with %j clears %d m and not %d m', async (explorer, options, near, far) => {
  const short = await course(explorer, near)
  expect(short.player.canJumpTo(short.goal, options)).toBe(true)
  await short.player.jumpTo(short.goal, options)
  expect(short.player.avatar.standsOn).toBe(short.goal.id)

  const long = await course(explorer, far)
  expect(long.player.canJumpTo(long.goal, options)).toBe(false)
})

it.each([
  ['desktop', 6, true],
  ['desktop', 7.5, false],
  ['mobile', 4, true],
  ['mobile', 4.6, false]
])('whether a player of %s gets on to a ledge %d m up is %s', async (explorer, rise, arrives) => {
  const { player, goal } = await course(explorer, 1, rise)
  expect(player.canJumpTo(goal)).toBe(arrives)
})

it('lands on a narrow platform that a full jump would pass over', async () => {
  const { player, goal } = await course('desktop', 3, 0, 0.5)
  await player.jumpTo(goal.extents.max)
  expect(player.avatar.standsOn).toBe(goal.id)
})

it('asks without moving the player or passing time', async () => {
  const { scene, player, goal } = await course('desktop', 30)
  const before = [player.position, scene.world.seconds]
  player.canJumpTo(goal)
  expect([player.position, scene.world.seconds]).toEqual(before)
})

it("goes by the scene's InputModifier", async () => {
  const { scene, engine, player, goal } = await course('desktop', 40)
  components
    .InputModifier(engine)
    .create(engine.PlayerEntity, { mode: { $case: 'standard', standard: { disableGliding: true } } })
  await scene.advance({ ticks: 1 })
  expect(player.canJumpTo(goal)).toBe(false)
})

it('says by how much the best try misses', async () => {
  const { player, goal } = await course('desktop', 15)
  await expect(player.jumpTo(goal, ONE_TAP)).rejects.toThrow(
    /^Cannot jump to .*: from \(8, 20, 9\), the best try misses by 3\.\d m\.$/
  )
})

it('says so of a point in the air', async () => {
  const { player } = await course('desktop', 15)
  await expect(player.jumpTo({ x: 8, y: 19, z: 24 })).rejects.toThrow('find nothing to stand on')
})

it('refuses an option that it does not know', async () => {
  const { player, goal } = await course('desktop', 1)
  expect(() => player.canJumpTo(goal, { glider: false })).toThrow('There is no option "glider"')
})

it("jump() is a tap of the desktop's button", async () => {
  const { scene, engine, player } = await course('desktop', 1)
  let peak = 0
  engine.addSystem(() => (peak = Math.max(peak, scene.player.position.y)))
  await player.jump()
  expect(peak).toBeCloseTo(21, 1)
})
