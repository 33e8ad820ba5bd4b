/** Probes of trigger areas. Most answer with the kinds of event in order: 0 for an entry, and 2 for an exit. */
import { ColliderLayer, engine, type Entity, MeshCollider, Transform, TriggerAreaResult } from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'
import { add, numbers, type Probe, solid, ticks, turn, v } from './asking'
import { loaded } from './cells'

const LAYER = ColliderLayer.CL_CUSTOM2
const SPHERE = 1
const STAY = 1
const PEBBLE = v(0.1, 0.1, 0.1)

/** An explorer may take a few frames to place a collider, and one more to report on it. */
const settle = (): Promise<void> => ticks(8)
const addArea = (transform: object, area: object = {}, others: object = {}): Entity =>
  add(transform, { TriggerArea: { collisionMask: LAYER, ...area }, ...others })
const addPebble = (position: Vector3, layer: number = LAYER): Entity =>
  add({ position, scale: PEBBLE }, solid('box', layer))
const eventsOf = (area: Entity, visitor: Entity) =>
  [...TriggerAreaResult.get(area)].filter(({ trigger }) => trigger?.entity === visitor)

/** Takes each step, and answers with the kinds of event that the visitor has caused. Stays are left out. */
async function kindsAfter(area: Entity, visitor: Entity, ...steps: (() => unknown)[]): Promise<number[]> {
  await settle()
  for (const step of steps) {
    step()
    await settle()
  }
  return eventsOf(area, visitor)
    .map(({ eventType }) => eventType)
    .filter((kind) => kind !== STAY)
}

const moving = (entity: Entity, position: Vector3) => (): unknown => (Transform.getMutable(entity).position = position)

/** A small collider appears in an area that is already there, at an offset from its middle. */
const appearing =
  (offset: Vector3, transform: object = {}, area: object = {}, layer: number = LAYER): Probe =>
  async (at) => {
    const entity = addArea({ position: at, ...transform }, area)
    await settle()
    return kindsAfter(entity, addPebble(Vector3.add(at, offset), layer))
  }

/** An area, and a small collider that is made a little later, at an offset from the area's middle. */
async function pair(at: Vector3, offset: Vector3, transform: object = {}): Promise<[area: Entity, pebble: Entity]> {
  const area = addArea({ position: at, ...transform })
  await settle()
  return [area, addPebble(Vector3.add(at, offset))]
}

const INSIDE = v(0, 0, 0)
const WEST = v(-1.2, 0, 0)

export const TRIGGERS: Record<string, Probe> = {
  'trigger: a collider wholly inside': appearing(INSIDE),
  'trigger: a collider just outside': appearing(v(0.6, 0, 0)),
  'trigger: a collider across the edge': appearing(v(0.52, 0, 0)),
  'trigger: a collider on another layer': appearing(INSIDE, {}, {}, ColliderLayer.CL_CUSTOM3),
  'trigger: a solid collider, with no mask': appearing(INSIDE, {}, { collisionMask: undefined }, 3),
  'trigger: a sphere': appearing(v(0.4, 0, 0), {}, { mesh: SPHERE }),
  'trigger: the corner that a sphere lacks': appearing(v(0.45, 0.45, 0.45), {}, { mesh: SPHERE }),
  'trigger: a stretched area': appearing(v(0.9, 0, 0), { scale: v(2, 1, 1) }),
  'trigger: a turned area': appearing(v(0.6, 0, -0.6), { scale: v(2, 1, 0.2), rotation: turn(0, 45, 0) }),
  'trigger: a collider that passes through': async (at) => {
    const [area, pebble] = await pair(at, WEST)
    return kindsAfter(area, pebble, moving(pebble, at), moving(pebble, Vector3.subtract(at, WEST)))
  },
  'trigger: an area that moves onto a collider': async (at) => {
    const [area, pebble] = await pair(at, v(-0.9, 0, 0))
    return kindsAfter(area, pebble, moving(area, Vector3.add(at, v(-0.9, 0, 0))))
  },
  'trigger: a thin area, crossed in one tick': async (at) => {
    const [area, pebble] = await pair(at, WEST, { scale: v(0.02, 1, 1) })
    return kindsAfter(area, pebble, moving(pebble, Vector3.subtract(at, WEST)))
  },
  'trigger: a collider that is removed inside': async (at) => {
    const [area, pebble] = await pair(at, INSIDE)
    return kindsAfter(area, pebble, () => MeshCollider.deleteFrom(pebble))
  },
  'trigger: an entity that is removed inside': async (at) => {
    const [area, pebble] = await pair(at, INSIDE)
    return kindsAfter(area, pebble, () => engine.removeEntity(pebble))
  },
  "trigger: a model's collider": async (at) => {
    const area = addArea({ position: at })
    await settle()
    return kindsAfter(area, await loaded(at, 'collider.gltf', { invisibleMeshesCollisionMask: LAYER }))
  },
  'trigger: stays are sent': async (at) => {
    const [area, pebble] = await pair(at, INSIDE)
    await settle()
    return eventsOf(area, pebble).some(({ eventType }) => eventType === STAY)
  },
  'trigger: what an event says': async (at) => {
    const [area, pebble] = await pair(at, v(0.2, 0.1, 0))
    await settle()
    const [{ triggeredEntity, triggeredEntityPosition, trigger }] = eventsOf(area, pebble)
    const offsets = [triggeredEntityPosition, trigger.position].map(
      (point) => point && numbers(Vector3.subtract(point, at))
    )
    return [triggeredEntity === area, trigger.layers, ...offsets]
  }
}

/** These make an area and a collider in one tick, or need the player, so no other probe runs beside them. */
export const TRIGGERS_IN_TURN: Record<string, () => Promise<unknown>> = {
  'trigger: an area and a distant collider, made in one tick': () =>
    kindsAfter(addArea({ position: v(2, 1, 14) }), addPebble(v(14, 1, 14))),
  'trigger: its own collider': () => {
    const area = addArea({ position: v(5, 1, 14) }, {}, solid('box', LAYER))
    return kindsAfter(area, area)
  },
  'trigger: the player': () => {
    const { position } = Transform.get(engine.PlayerEntity)
    const area = addArea({ position, scale: v(4, 4, 4) }, { collisionMask: ColliderLayer.CL_PLAYER })
    return kindsAfter(area, engine.PlayerEntity)
  }
}
