/** The probes that need no input and no screen, and that every explorer is asked. */
import * as ecs from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'
import { add, answerTo, cross, numbers, shot, solid, statesOf, ticks, turn, until, v, wait } from './asking'

const { engine, Transform, MeshCollider, ColliderLayer: Layer } = ecs

export async function loaded(position, src, more = {}, others = {}) {
  const entity = add({ position }, { GltfContainer: { src, ...more }, ...others })
  await until(() => (ecs.GltfContainerLoadingState.getOrNull(entity)?.currentState ?? 0) > 1, 60)
  return entity
}

const model = (src, more?, from?, ray?) => (at) => loaded(at, src, more).then(() => cross(at, from, ray))
const stateOf = (src) => async (at) => ecs.GltfContainerLoadingState.getOrNull(await loaded(at, src))?.currentState

const animated = (state, seconds) => async (at) => {
  await loaded(at, 'door.gltf', {}, state && { Animator: { states: [{ playing: true, loop: false, ...state }] } })
  await wait(seconds)
  return (await cross(at)).map(([length]) => length)
}

/** The place from which a ray starts, and its direction. */
export const aimed = (make) => async (at) => {
  const [entity, ray] = make(at)
  await ticks(5)
  const { globalOrigin, direction } = await answerTo(entity, ray)
  return numbers(Vector3.subtract(globalOrigin, at), Vector3.normalize(direction))
}
export const FORWARD = { direction: { $case: 'localDirection', localDirection: v(0, 0, 1) } }

/** A tween that is so slow that it stays where it is started. */
export async function frozen(position, mode, easingFunction, currentTime) {
  const entity = add({ position }, { Tween: { mode, duration: 1e7, easingFunction, currentTime } })
  await until(() => ecs.TweenState.has(entity))
  await ticks(5)
  return Transform.get(entity)
}
export const moveFrom = (start, more = {}) => ({
  $case: 'move',
  move: { start, end: Vector3.add(start, v(1, 0, 0)), ...more }
})
export const facing = ({ rotation }) => numbers(Vector3.rotate(v(0, 0, 1), rotation))

const easings = (first) => (at) =>
  Promise.all(
    [first, first + 1, first + 2].flatMap((easing) =>
      [0.3, 0.8].map(async (time) => (await frozen(at, moveFrom(at), easing, time)).position.x - at.x)
    )
  )

/** How far a billboard's +Z is from pointing away from the camera: about Y, and upwards. */
const billboard = (billboardMode) => async (at) => {
  const entity = add({ position: at }, { Billboard: { billboardMode } })
  await wait(1)
  const { direction } = await answerTo(add({ parent: entity }), FORWARD)
  const away = Vector3.normalize(Vector3.subtract(at, Transform.get(engine.CameraEntity).position))
  const yaw = billboardMode & 2 ? Math.atan2(away.x, away.z) : 0
  return [Math.atan2(direction.x, direction.z) - yaw, direction.y - (billboardMode & 1 ? away.y : 0)]
}

const attached = (anchorPointId) => async () => {
  const anchor = add({}, { AvatarAttach: { anchorPointId } })
  await wait(1)
  return numbers((await answerTo(add({ parent: anchor }), FORWARD)).globalOrigin)
}

export const IN_CELLS = {
  'ray: box': shot({}, solid()),
  'ray: box, missed': shot({}, solid(), [0.55, 0]),
  'ray: box, turned': shot({ rotation: turn(0, 30, 0) }, solid(), [0.1, 0]),
  'ray: box, turned about three axes': shot({ rotation: turn(20, 30, 40) }, solid(), [0.1, 0.1]),
  'ray: box, stretched': shot({ scale: v(2, 1, 0.4) }, solid(), [0.9, 0]),
  'ray: box, mirrored': shot({ scale: v(-1, 1, 1) }, solid()),
  'ray: box, from inside': shot({}, solid(), [0, 0, 0], { maxDistance: 1 }),
  'ray: box, out of reach': shot({}, solid(), [0, 0], { maxDistance: 0.8 }),
  'ray: box, hidden': shot({}, { ...solid(), VisibilityComponent: { visible: false } }),
  'ray: a mesh with no collider': shot({}, { MeshRenderer: { mesh: { $case: 'box', box: { uvs: [] } } } }),
  'ray: sphere': shot({}, solid('sphere')),
  'ray: sphere, off its middle': shot({}, solid('sphere'), [0.3, 0.2]),
  'ray: sphere, larger': shot({ scale: v(2, 2, 2) }, solid('sphere'), [0.6, 0]),
  'ray: sphere, stretched': shot({ scale: v(2, 1, 1) }, solid('sphere')),
  'ray: plane': shot({}, solid('plane'), [0.4, 0.4]),
  'ray: plane, from behind': shot({ rotation: turn(0, 180, 0) }, solid('plane')),
  'ray: plane, missed': shot({}, solid('plane'), [0, 0.55]),
  'ray: cylinder': shot({}, solid('cylinder'), [0.2, 0.4]),
  'ray: cylinder, above it': shot({}, solid('cylinder'), [0, 0.55]),
  'ray: cylinder, its top': shot({ rotation: turn(-90, 0, 0) }, solid('cylinder')),
  'ray: cone': shot({}, solid('cylinder', 3, { radiusBottom: 1, radiusTop: 0 }), [0.03, 0]),
  'ray: a child of a turned and scaled parent': (at) => {
    add(
      { parent: add({ position: at, rotation: turn(0, 90, 0), scale: v(0.5, 0.5, 0.5) }), position: v(1, 0, 0) },
      solid()
    )
    return cross(at)
  },
  'ray: all hits': (at) => {
    for (const z of [0.6, -0.6]) add({ position: Vector3.add(at, v(0, 0, z)), scale: v(1, 1, 0.2) }, solid())
    return cross(at, [0, 0], { queryType: 1 })
  },
  'ray: the nearest hit': (at) => {
    for (const z of [0.6, -0.6]) add({ position: Vector3.add(at, v(0, 0, z)), scale: v(1, 1, 0.2) }, solid())
    return cross(at)
  },
  'ray: a removed collider': async (at) => {
    const entity = add({ position: at }, solid())
    await ticks(3)
    MeshCollider.deleteFrom(entity)
    return cross(at)
  },
  'aim: local direction': aimed((position) => [add({ position, rotation: turn(30, 60, 0) }), FORWARD]),
  'aim: offset': aimed((position) => [add({ position }), { originOffset: v(0.2, 0.3, 0.4) }]),
  'aim: global target': aimed((position) => [
    add({ position }),
    { direction: { $case: 'globalTarget', globalTarget: Vector3.add(position, v(1, 2, 2)) } }
  ]),
  'aim: target entity': aimed((position) => [
    add({ position }),
    { direction: { $case: 'targetEntity', targetEntity: add({ position: Vector3.add(position, v(-1, 0, 1)) }) } }
  ]),
  'mask: pointer, by a physics ray': shot({}, solid('box', Layer.CL_POINTER), [0, 0], { collisionMask: 2 }),
  'mask: physics, by a physics ray': shot({}, solid('box', Layer.CL_PHYSICS), [0, 0], { collisionMask: 2 }),
  'mask: physics, by a pointer ray': shot({}, solid('box', Layer.CL_PHYSICS), [0, 0], { collisionMask: 1 }),
  'mask: the default, by a pointer ray': shot({}, solid(), [0, 0], { collisionMask: 1 }),
  'mask: custom, by its own ray': shot({}, solid('box', Layer.CL_CUSTOM1), [0, 0], { collisionMask: 256 }),
  'mask: custom, by another': shot({}, solid('box', Layer.CL_CUSTOM1), [0, 0], { collisionMask: 512 }),
  'mask: none': shot({}, solid('box', Layer.CL_NONE)),
  'mask: pointer, by a ray with no mask': shot({}, solid('box', Layer.CL_POINTER), [0, 0], {
    collisionMask: undefined
  }),
  'model: a collider': model('collider.gltf'),
  'model: a collider in capitals': model('capitals.gltf'),
  'model: a collider with a number': model('numbered.gltf'),
  'model: a collider by its parent': model('parent.gltf'),
  'model: a visible mesh': model('plain.gltf'),
  'model: a visible mesh with a mask': model('plain.gltf', { visibleMeshesCollisionMask: 2 }),
  'model: a collider with no layers': model('collider.gltf', { invisibleMeshesCollisionMask: 0 }),
  'model: mirrored in X': model('aside.gltf', {}, [-0.8, 0]),
  'model: a turned node': model('turned.gltf', {}, [0.2, 0]),
  'model: a skinned mesh with a mask': model('skinned.gltf', { visibleMeshesCollisionMask: 3 }),
  'loading: a model': stateOf('plain.gltf'),
  'loading: a missing model': stateOf('missing.gltf'),
  'loading: a broken model': stateOf('broken.glb'),
  'loading: another letter case': stateOf('PLAIN.gltf'),
  'loading: a missing texture': stateOf('untextured.gltf'),
  'clip: one that has ended': animated({ clip: 'open' }, 3),
  'clip: the second of two': animated({ clip: 'close' }, 3),
  'clip: one that is not playing': animated({ clip: 'open', playing: false }, 3),
  'clip: one at no speed': animated({ clip: 'open', speed: 0 }, 3),
  ...Object.fromEntries(
    ['quad', 'sine', 'expo', 'elastic', 'bounce', 'cubic', 'quart', 'quint', 'circ', 'back'].map((name, i) => [
      `easing: ${name}`,
      easings(1 + 3 * i)
    ])
  ),
  'tween: rotation': async (at) =>
    facing(await frozen(at, { $case: 'rotate', rotate: { start: turn(0, 0, 0), end: turn(0, 120, 0) } }, 0, 0.25)),
  'tween: scale': async (at) =>
    numbers((await frozen(at, { $case: 'scale', scale: { start: v(1, 1, 1), end: v(2, 3, 0.5) } }, 0, 0.5)).scale),
  'tween: facing its way': async (at) => facing(await frozen(at, moveFrom(at, { faceDirection: true }), 0, 0.5)),
  'order: the states of a tween': async (position) => {
    const entity = add({ position }, { Tween: { mode: moveFrom(position), duration: 3000, easingFunction: 0 } })
    const states = await statesOf(() => ecs.TweenState.getOrNull(entity)?.state, 1)
    return [states, Transform.get(entity).position.x - position.x]
  },
  'order: the states of a model': (position) => {
    const entity = add({ position }, { GltfContainer: { src: 'late.gltf' } })
    return statesOf(() => ecs.GltfContainerLoadingState.getOrNull(entity)?.currentState, 4, 60)
  },
  'billboard: all axes': billboard(7),
  'billboard: about Y': billboard(2),
  'billboard: no axis': billboard(0),
  'attach: name tag': attached(1),
  'attach: left hand': attached(2),
  'attach: right hand': attached(3),
  'camera: the mode in an area': async () => ecs.CameraMode.get(engine.CameraEntity).mode
}

/** The probe of the camera's mode needs this round the spawn point. */
export const addCameraArea = (): unknown =>
  add({ position: v(8, 1, 2) }, { CameraModeArea: { area: v(4, 4, 3), mode: 0 } })
