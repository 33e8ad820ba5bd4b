/** Probes of where a hierarchy puts an entity, and of the finer points of rays. */
import { engine, type Entity, RaycastResult, Transform } from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'
import { add, answerTo, cross, numbers, type Probe, shot, solid, ticks, turn, v } from './asking'
import { aimed, FORWARD, loaded } from './cells'

const NO_QUERY = 2

/** Where the explorer has an entity, by the start of a ray from it. */
async function placeOf(entity: Entity, from: Vector3 = v(0, 0, 0)): Promise<number[]> {
  await ticks(5)
  return numbers(Vector3.subtract((await answerTo(entity, {})).globalOrigin, from))
}

async function firstHit(at: Vector3) {
  await ticks(5)
  return (await answerTo(add({ position: Vector3.add(at, v(0.1, 0.2, -1.4)) }), {})).hits[0]
}

export const PLACES: Record<string, Probe> = {
  'transform: a grandchild': aimed((position) => {
    const top = add({ position, rotation: turn(0, 90, 0), scale: v(0.5, 0.5, 0.5) })
    const parent = add({ parent: top, position: v(1, 0, 0), rotation: turn(30, 0, 0) })
    return [add({ parent, position: v(0, 0, 1) }), FORWARD]
  }),
  'transform: a child of a stretched parent': (at) => {
    const parent = add({ position: at, rotation: turn(0, 30, 0), scale: v(2, 1, 0.5) })
    return placeOf(add({ parent, position: v(0.3, 0.3, 1) }), at)
  },
  'transform: a new parent': async (at) => {
    const child = add({ parent: add({ position: at }), position: v(0, 0.5, 0) })
    await ticks(5)
    Transform.getMutable(child).parent = add({ position: Vector3.add(at, v(1, 0, 0)) })
    return placeOf(child, at)
  },
  'transform: a removed parent': async (at) => {
    const parent = add({ position: at })
    const child = add({ parent, position: v(1, 2, 3) })
    await ticks(5)
    engine.removeEntity(parent)
    return placeOf(child)
  },
  'transform: a parent with no Transform': () => placeOf(add({ parent: engine.addEntity(), position: v(1, 2, 3) })),
  'transform: a child of the player': () =>
    placeOf(add({ parent: engine.PlayerEntity, position: v(0, 1, 1) }), Transform.get(engine.PlayerEntity).position),
  'transform: a rotation that is not of unit length': shot(
    { rotation: { x: 0, y: 0.518, z: 0, w: 1.932 } },
    solid(),
    [0.1, 0]
  ),
  'transform: a collider of no size': shot({ scale: v(0, 0, 0) }, solid(), [0.1, 0]),
  'aim: offset, from a turned and scaled entity': aimed((position) => [
    add({ position, rotation: turn(0, 90, 0), scale: v(2, 2, 2) }),
    { originOffset: v(0, 0, 0.4) }
  ]),
  'ray: no query': shot({}, solid(), [0, 0], { queryType: NO_QUERY }),
  'ray: a direction that is not of unit length': shot({}, solid(), [0, 0], {
    direction: { $case: 'globalDirection', globalDirection: v(0, 0, 5) }
  }),
  'ray: the entity and the point of a hit': async (at) => {
    const box = add({ position: at }, solid())
    const { entityId, position } = await firstHit(at)
    return [entityId === box, numbers(Vector3.subtract(position, at))]
  },
  "ray: the name of a model's mesh": async (at) => {
    await loaded(at, 'collider.gltf')
    return (await firstHit(at)).meshName
  },
  'ray: its timestamp comes back': async (position) => (await answerTo(add({ position }), { timestamp: 77 })).timestamp,
  'ray: a continuous one follows a collider': async (at) => {
    const box = add({ position: at }, solid())
    const origin = add({ position: Vector3.add(at, v(0, 0, -1.4)) })
    await answerTo(origin, { continuous: true })
    Transform.getMutable(box).position = Vector3.add(at, v(0, 0, 0.5))
    await ticks(8)
    return RaycastResult.get(origin).hits.map(({ length }) => length)
  },
  'ray: a collider outside the parcels': () => {
    add({ position: v(-5, 2, 8) }, solid())
    return cross(v(-5, 2, 8))
  }
}
