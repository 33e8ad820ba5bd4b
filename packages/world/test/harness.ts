import { components, Engine } from '@diorama/ecs'
import { World } from '@diorama/world'

const DT = 1 / 30
export const at = (x, y, z) => ({ x, y, z })

/** A turn about one axis. */
export function turn(axis, degrees) {
  const half = (degrees * Math.PI) / 360
  return { x: 0, y: 0, z: 0, [axis]: Math.sin(half), w: Math.cos(half) }
}

/** Matches numbers, however nested, to within half of the last of `digits` decimals. */
export function near(value, digits = 3) {
  if (typeof value === 'number') return expect.closeTo(value, digits)
  if (typeof value !== 'object') return value
  return Array.isArray(value)
    ? value.map((each) => near(each, digits))
    : Object.fromEntries(Object.entries(value).map(([key, each]) => [key, near(each, digits)]))
}

/** An engine that plays the scene, joined to a world. The player starts at (8, 0, 8), facing +Z. */
export async function createStage(options = {}) {
  const engine = Engine()
  const core = Object.fromEntries(Object.entries(components).map(([name, define]) => [name, define(engine)]))
  const diagnostics = []
  const user = { userId: '0xa', displayName: 'Ada', isGuest: true }
  const world = await World.create({ user, onDiagnostic: (diagnostic) => diagnostics.push(diagnostic), ...options })
  const transport = { send: async (batch) => world.receive(batch) }
  engine.addTransport(transport)

  return {
    ...core,
    engine,
    world,
    diagnostics,
    player: world.players.local,
    /** Makes an entity with a Transform and other components, by name. */
    add(transform = {}, others = {}) {
      const entity = engine.addEntity()
      core.Transform.create(entity, transform)
      for (const [name, value] of Object.entries(others)) core[name].create(entity, value)
      return entity
    },
    /** Steps the world, and lets the engine take in each reply. */
    async step(count = 1) {
      for (let i = 0; i < count; i++) {
        await engine.update(DT)
        await world.modelsLoaded()
        transport.onmessage(world.step(DT))
        await engine.update(0)
      }
    }
  }
}

export const collider = (shape = 'box', collisionMask = undefined, fields = {}) => ({
  MeshCollider: { mesh: { $case: shape, [shape]: fields }, collisionMask }
})
