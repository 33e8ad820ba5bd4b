import { Engine, components, type Entity } from '@diorama/ecs'
import { attachEngine, type TestScene } from '../src/index.js'

type Triple = [x: number, y: number, z: number]

/** One parcel of solid boxes, with the player at (8, 0, 2). The box called "button" listens within 3 m. */
async function sceneOf(boxes: [name: string, position: Triple, scale: Triple][]): Promise<TestScene> {
  const engine = Engine()
  const vector = ([x, y, z]: Triple): { x: number; y: number; z: number } => ({ x, y, z })
  for (const [name, position, scale] of boxes) {
    const entity: Entity = engine.addEntity()
    components.Name(engine).create(entity, { value: name })
    components.Transform(engine).create(entity, { position: vector(position), scale: vector(scale) })
    components.MeshCollider(engine).setBox(entity)
    if (name === 'button')
      components
        .PointerEvents(engine)
        .create(entity, { pointerEvents: [{ eventType: 1, eventInfo: { maxDistance: 3 } }] })
  }
  const scene = await attachEngine(engine, { explorer: 'desktop' })
  await scene.player.teleportTo({ x: 8, y: 0, z: 2 })
  return scene
}

const findPath = { findPath: true }

describe('walkTo with findPath', () => {
  it('goes through a narrow doorway in a wall', async () => {
    const { player } = await sceneOf([
      ['west', [6.35, 3, 8], [12.7, 6, 0.3]],
      ['east', [14.85, 3, 8], [2.3, 6, 0.3]]
    ])
    await player.walkTo({ x: 8, y: 0, z: 13 }, findPath)
    expect(player).toMatchObject({ position: { x: expect.closeTo(8, 0), z: expect.closeTo(13, 0) } })
  })

  it('climbs stairs to a floor that is straight above', async () => {
    const stairs = Array.from({ length: 16 }, (_, i): [string, Triple, Triple] => [
      'step',
      [2, 0.125 + i * 0.25, 11.75 - i * 0.5],
      [2, 0.25, 0.5]
    ])
    const { player } = await sceneOf([...stairs, ['floor', [6, 3.9, 2], [10, 0.2, 4]]])
    await player.walkTo({ x: 8, y: 4, z: 2 }, findPath)
    expect(player.position.y).toBeCloseTo(4)
  })

  it('jumps over a low wall', async () => {
    const { player } = await sceneOf([['hedge', [8, 0.5, 8], [16, 1, 0.3]]])
    await player.walkTo({ x: 8, y: 0, z: 13 }, findPath)
    expect(player.position.z).toBeCloseTo(13, 0)
  })

  it('stops where an entity can be clicked, and not behind the wall beside it', async () => {
    const scene = await sceneOf([
      ['wall', [8, 3, 8], [8, 6, 0.3]],
      ['button', [8, 1, 8.4], [0.3, 0.3, 0.3]]
    ])
    await scene.player.walkTo(scene.find({ name: 'button' }), findPath)
    await expect(scene.player.click(scene.find({ name: 'button' }))).resolves.toBeUndefined()
  })

  it('says so when no way leads there', async () => {
    const { player } = await sceneOf([['wall', [8, 3, 4], [16, 6, 0.3]]])
    await expect(player.walkTo({ x: 8, y: 0, z: 13 }, findPath)).rejects.toThrow(
      'Cannot walk to (8, 0, 13): no way leads there, on foot or by short jumps.'
    )
  })
})
