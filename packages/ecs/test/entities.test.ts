import {
  createEntityContainer,
  EntityState,
  EntityUtils,
  getComponentEntityTree,
  getEntitiesWithParent,
  getWorldPosition,
  getWorldRotation,
  Schemas
} from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'
import { brief, captureWarnings, createRig } from './harness.js'

describe('entities', () => {
  it('reuse a number with the next version, but not in the tick that freed it', async () => {
    const { engine, core, tick } = createRig()
    engine.removeEntity(engine.addEntity())
    expect(engine.addEntity()).toBe(513)
    await tick()
    const reused = engine.addEntity()
    expect(reused).toBe(66048)
    core.Transform.create(reused)
    engine.removeEntity(512)
    expect(brief(await tick())).toEqual(['PUT 66048 @1'])
    expect([0, 512, 513, reused, 600].map(engine.getEntityState)).toEqual([3, 2, 1, 1, 0])
  })

  it('retire a number after its last version, and say when none is left', () => {
    const container = createEntityContainer({ reservedStaticEntities: 65534 })
    container.updateRemovedEntity(EntityUtils.toEntityId(65534, 65534))
    const last = container.generateEntity()
    expect(EntityUtils.fromEntityId(last)).toEqual([65534, 65535])
    container.removeEntity(last)
    container.releaseRemovedEntities()
    expect(container.getEntityState(last)).toBe(EntityState.Removed)
    expect(() => container.generateEntity()).toThrow('No entity is left')
  })

  it.each([0, 1])('ignore every kind of write %d ticks after their removal', async (wait) => {
    const { engine, core, tick } = createRig()
    const entity = engine.addEntity()
    engine.removeEntity(entity)
    if (wait) await tick()
    core.Transform.createOrReplace(entity)
    core.Billboard.getOrCreateMutable(entity)
    core.MeshRenderer.setBox(entity)
    core.VideoEvent.addValue(entity, core.VideoEvent.schema.create())
    expect([...engine.getEntitiesWith(core.Transform), ...engine.getEntitiesWith(core.VideoEvent)]).toEqual([])
    expect(brief(await tick())).toEqual(wait ? [] : ['END 512'])
  })

  it('only lose their components if reserved, and nothing if they are players', async () => {
    const { engine, core, put, tick } = createRig()
    for (const entity of [1, 32]) put(core.Billboard, entity, {}, 1)
    await tick()
    expect([engine.removeEntity(1), engine.removeEntity(32)]).toEqual([false, false])
    expect(brief(await tick())).toEqual(['DELETE 1 @2'])
  })

  it('warn of a component given to something that is no entity', async () => {
    const { core, tick } = createRig()
    expect(await captureWarnings(() => core.Transform.create(null))).toEqual([
      expect.stringContaining('given null in place of an entity')
    ])
    expect(await tick()).toEqual([])
  })

  it('leave no clock, listener or bytes behind', async () => {
    const { engine, core, tick } = createRig()
    const internals = coreOf(engine)
    const spawnAndRemove = async () => {
      const entities = Array.from({ length: 200 }, engine.addEntity)
      for (const entity of entities) {
        core.TextShape.create(entity, { text: 'x'.repeat((entity & 0xffff) % 300) })
        core.Billboard.onChange(entity, () => {})
      }
      await tick()
      entities.forEach(engine.removeEntity)
      await tick()
      return internals.heap.top
    }
    const used = await spawnAndRemove()
    expect(await spawnAndRemove()).toBe(used)
    expect(internals.firstSlots.filter(Boolean)).toEqual([])
  })
})

describe('reading', () => {
  function rigWithHealth() {
    const rig = createRig()
    const Health = rig.engine.defineComponent('Health', { points: Schemas.Int, 'odd name': Schemas.Int })
    return { ...rig, Health, entity: rig.engine.addEntity() }
  }

  it('gives a frozen copy that keeps its value, and makes it again only after a change', () => {
    const { engine, core, entity } = rigWithHealth()
    core.TextShape.create(entity, { text: 'old' })
    const [[, kept]] = engine.getEntitiesWith(core.TextShape)
    expect(core.TextShape.get(entity)).toBe(kept)
    expect(() => (kept.text = 'x')).toThrow('read only')
    Object.assign(core.TextShape.getMutable(entity), { text: 'new', fontSize: 3 })
    expect([kept, core.TextShape.getOrNull(entity)]).toEqual([{ text: 'old' }, { text: 'new', fontSize: 3 }])
  })

  it('shows a write through a held reference or a nested object, and sends neither', async () => {
    const { core, Health, entity, tick } = rigWithHealth()
    const held = [Health.create(entity), core.Transform.create(entity)]
    await tick()
    expect([Health.get(entity).points, core.Transform.get(entity).parent]).toEqual([0, 0])
    held[0].points = 7
    held[1].parent = 1
    core.Transform.get(entity).position.x = 3
    expect([Health.get(entity).points, core.Transform.get(entity)]).toMatchObject([
      7,
      { parent: 1, position: { x: 3 } }
    ])
    expect(await tick()).toEqual([])
  })

  it('handles components that are not objects', () => {
    const { engine, entity } = rigWithHealth()
    const values = [
      [Schemas.Int, 0],
      [Schemas.Optional(Schemas.Int), undefined],
      [Schemas.Array(Schemas.Int), [1]]
    ]
    for (const [i, [schema, value]] of values.entries()) {
      const component = engine.defineComponentFromSchema(`Plain${i}`, schema)
      component.create(entity, value)
      expect([component.has(entity), component.get(entity)]).toEqual([true, value])
    }
  })

  it('says what to do about a missing or a second component', () => {
    const { Health, entity } = rigWithHealth()
    expect(() => Health.getMutable(entity)).toThrow(
      'Entity 512 has no Health. Create the component first, or use getMutableOrNull'
    )
    Health.create(entity)
    expect(() => Health.create(entity)).toThrow('Entity 512 already has a Health. Use createOrReplace')
  })

  it('finds entities by name and by tag, with members unbound or spread', () => {
    const { engine, core, entity } = rigWithHealth()
    const { create } = core.Name
    create(entity, { value: 'door' })
    core.Tags.add(entity, 'wood')
    expect([engine.getEntityOrNullByName('door'), engine.getEntityOrNullByName('gate')]).toEqual([entity, null])
    expect([...engine.getEntitiesByTag('wood')]).toEqual([entity])
    expect(engine.getEntitiesWith({ ...core.Name }).next().value).toEqual([entity, { value: 'door' }])
  })

  it('does not find the root by a tag, since the editor lists all tags there', () => {
    const { engine, core } = createRig()
    core.Tags.add(engine.RootEntity, 'wood')
    expect([...engine.getEntitiesByTag('wood')]).toEqual([])
  })

  it.each([1, 2, 3])('visits each survivor once when a loop over %d components removes entities', (count) => {
    const { engine, core } = createRig()
    const components = [core.Transform, core.Billboard, core.MeshRenderer].slice(0, count)
    for (let i = 0; i < 40; i++) {
      const entity = engine.addEntity()
      for (const component of i % 10 === 0 ? components : [core.Transform]) component.create(entity)
    }
    const visited = []
    for (const [entity] of engine.getEntitiesWith(...components)) {
      visited.push(entity)
      if (entity === 522) [522, 532].forEach(engine.removeEntity)
    }
    expect(visited.filter((entity) => entity % 10 === 2)).toEqual([512, 522, 542])
  })
})

describe('the hierarchy', () => {
  function family() {
    const rig = createRig()
    const add = (transform) => {
      const entity = rig.engine.addEntity()
      rig.core.Transform.create(entity, transform)
      return entity
    }
    return { ...rig, add }
  }
  const close = (vector) =>
    Object.fromEntries(Object.entries(vector).map(([key, value]) => [key, expect.closeTo(value, 9)]))

  it('composes scale, rotation and position, and takes a zero rotation for none', () => {
    const { engine, core, add } = family()
    const top = add({
      position: { x: 3, y: 1, z: 1 },
      rotation: { x: 0, y: 0, z: 0, w: 0 },
      scale: { x: 2, y: 2, z: 2 }
    })
    const turned = add({ parent: top, rotation: { x: 0, y: 1, z: 0, w: 1 } })
    const tip = add({ parent: turned, position: { x: 0, y: 0, z: 1 } })
    expect(getWorldPosition(engine, tip)).toEqual(close({ x: 5, y: 1, z: 1 }))
    expect(getWorldRotation(engine, tip)).toEqual(close({ x: 0, y: Math.SQRT1_2, z: 0, w: Math.SQRT1_2 }))
    expect(core.Transform.localToWorldDirection(tip, { x: 0, y: 0, z: 1 })).toEqual(close({ x: 1, y: 0, z: 0 }))
  })

  it('places an attached entity relative to its avatar', () => {
    const { engine, core, add } = family()
    core.Transform.create(33, { position: { x: 50, y: 0, z: 0 } })
    core.PlayerIdentityData.create(33, { address: '0xab', isGuest: true })
    const hat = add({ position: { x: 0, y: 2, z: 0 } })
    core.AvatarAttach.create(hat, { anchorPointId: 4, avatarId: '0xAB' })
    expect(getWorldPosition(engine, hat)).toEqual({ x: 50, y: 2, z: 0 })
  })

  it('lists a tree children first, and survives a cycle and a chain 10,000 deep', () => {
    const { engine, core, add } = family()
    const root = add({ position: { x: 1, y: 0, z: 0 } })
    const [a, b] = [add({ parent: root }), add({ parent: root })]
    let tip = add({ parent: a })
    expect([...getComponentEntityTree(engine, root, core.Transform)]).toEqual([tip, a, b, root])
    expect(getEntitiesWithParent(engine, root)).toEqual([a, b])
    for (let i = 0; i < 10_000; i++) tip = add({ parent: tip })
    core.Transform.getMutable(root).parent = tip
    const bystander = add()
    expect(getWorldPosition(engine, tip).x).toBe(1)
    engine.removeEntityWithChildren(root)
    expect([...engine.getEntitiesWith(core.Transform)].map(([entity]) => entity)).toEqual([bystander])
  })
})
