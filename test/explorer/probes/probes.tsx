/**
 * A scene that asks a renderer questions, and logs each answer as "probe: NAME = JSON".
 *
 * Most probes run at once, each in a cell of its own, and answer from the cell's middle. Those of the pointer then take
 * turns, while whoever runs the scene keeps clicking in the middle of the screen. Last, it shows boxes to be measured.
 */
import * as ecs from '@dcl/sdk/ecs'
import { Quaternion, Vector3 } from '@dcl/sdk/math'
import { showBoxes } from './boxes'

const { engine, Transform, MeshCollider, ColliderLayer: Layer, InputAction, PointerEventType: Pointer } = ecs
const v = Vector3.create
const turn = Quaternion.fromEulerDegrees
const numbers = (...values) => values.flatMap((each) => (typeof each === 'number' ? each : [each.x, each.y, each.z]))

let waiting = []
let clock = 0
const until = (test, seconds = 30) => new Promise((done) => waiting.push({ test, done, end: clock + seconds }))
const wait = (seconds) => until(() => false, seconds)
async function ticks(count) {
  await until(() => count-- <= 0)
}

function add(transform, components = {}) {
  const entity = engine.addEntity()
  Transform.create(entity, transform)
  for (const [name, value] of Object.entries(components)) ecs[name].create(entity, value)
  return entity
}

const solid = (shape = 'box', collisionMask = undefined, fields = {}) => ({
  MeshCollider: { mesh: { $case: shape, [shape]: fields }, collisionMask }
})

async function answerTo(entity, ray) {
  const direction = { $case: 'globalDirection', globalDirection: v(0, 0, 1) }
  ecs.RaycastResult.deleteFrom(entity)
  ecs.Raycast.createOrReplace(entity, { direction, maxDistance: 2.8, queryType: 0, collisionMask: 3, ...ray })
  await until(() => ecs.RaycastResult.has(entity))
  return ecs.RaycastResult.get(entity)
}

/** The length and the normal of each hit of a ray that crosses a cell northwards. */
async function cross(at, [x, y, z = -1.4] = [0, 0], ray = {}) {
  await ticks(5)
  const { hits } = await answerTo(add({ position: Vector3.add(at, v(x, y, z)) }), ray)
  return hits.map(({ length, normalHit }) => numbers(length, normalHit)).sort((a, b) => a[0] - b[0])
}

const shot = (transform, components, from?, ray?) => (position) => {
  add({ position, ...transform }, components)
  return cross(position, from, ray)
}

async function loaded(position, src, more = {}, others = {}) {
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
const aimed = (make) => async (at) => {
  const [entity, ray] = make(at)
  await ticks(5)
  const { globalOrigin, direction } = await answerTo(entity, ray)
  return numbers(Vector3.subtract(globalOrigin, at), Vector3.normalize(direction))
}
const FORWARD = { direction: { $case: 'localDirection', localDirection: v(0, 0, 1) } }

/** A tween that is so slow that it stays where it is started. */
async function frozen(position, mode, easingFunction, currentTime) {
  const entity = add({ position }, { Tween: { mode, duration: 1e7, easingFunction, currentTime } })
  await until(() => ecs.TweenState.has(entity))
  await ticks(5)
  return Transform.get(entity)
}
const moveFrom = (start, more = {}) => ({
  $case: 'move',
  move: { start, end: Vector3.add(start, v(1, 0, 0)), ...more }
})
const facing = ({ rotation }) => numbers(Vector3.rotate(v(0, 0, 1), rotation))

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

/** Each value that something takes on the way, once. */
async function statesOf(read, last, seconds = 20) {
  const seen = []
  await until(() => {
    const state = read()
    if (state !== undefined && state !== seen[seen.length - 1]) seen.push(state)
    return state === last
  }, seconds)
  return seen
}

const IN_CELLS = {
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

const isClick = (type) => ecs.inputSystem.isTriggered(InputAction.IA_POINTER, type)

/** Puts a wall so many metres before the camera. */
function ahead(metres, components, parent = undefined) {
  const { position, rotation } = Transform.get(engine.CameraEntity)
  const middle = Vector3.add(position, Vector3.rotate(v(0, 0, metres + 0.05), rotation))
  return add({ position: middle, scale: v(1.5, 1.5, 0.1), parent }, components)
}

const listening = (maxDistance?, types = [Pointer.PET_DOWN]) => ({
  PointerEvents: { pointerEvents: types.map((eventType) => ({ eventType, eventInfo: { button: 0, maxDistance } })) }
})

/** What the first of some entities hears of the next whole click. */
async function heardBy(...entities) {
  await ticks(5)
  await until(() => isClick(Pointer.PET_DOWN), 120)
  await until(() => !ecs.inputSystem.isPressed(InputAction.IA_POINTER), 2)
  await ticks(2)
  const heard = [...ecs.PointerEventsResult.get(entities[0])]
  for (const entity of entities) engine.removeEntity(entity)
  return heard
}
const isPressed = async (...entities) => (await heardBy(...entities)).some(({ state }) => state === Pointer.PET_DOWN)

const IN_TURN = {
  'pointer: within the usual range': () => isPressed(ahead(9.5, { ...solid(), ...listening() })),
  'pointer: beyond the usual range': () => isPressed(ahead(10.5, { ...solid(), ...listening() })),
  'pointer: within a short range of the head': () => isPressed(ahead(1.2, { ...solid('box', 1), ...listening(1.5) })),
  'pointer: beyond a short range': () => isPressed(ahead(1.8, { ...solid('box', 1), ...listening(1.5) })),
  'pointer: behind a wall': () => isPressed(ahead(4, { ...solid(), ...listening() }), ahead(3, solid())),
  'pointer: behind a wall that is only solid': () =>
    isPressed(ahead(4, { ...solid(), ...listening() }), ahead(3, solid('box', 2))),
  'pointer: the collider of a child': () => {
    const parent = add({}, listening())
    return isPressed(parent, ahead(3, solid(), parent))
  },
  'order: the events of a click': async () => {
    const types = [Pointer.PET_UP, Pointer.PET_DOWN, Pointer.PET_HOVER_ENTER]
    const heard = await heardBy(ahead(3, { ...solid(), ...listening(undefined, types) }))
    return [...new Set(heard.map(({ state }) => state))]
  }
}

async function report(name, ask) {
  const answer = await ask().catch((error) => `failed: ${error.message}`)
  const rounded = (_, value) => (typeof value === 'number' ? Number(value.toFixed(3)) : value)
  console.log(`probe: ${name} = ${JSON.stringify(answer ?? null, rounded)}`)
}

async function run() {
  add({ position: v(8, 1, 2) }, { CameraModeArea: { area: v(4, 4, 3), mode: 0 } })
  console.log('probe: started')
  // An explorer runs a scene for a while behind its loading screen.
  await until(() => isClick(Pointer.PET_DOWN), 600)
  await wait(2)
  const cell = (i) => v(2 + 3 * (i % 5), 5 + 3 * (Math.floor(i / 5) % 5), 2 + 3 * Math.floor(i / 25))
  await Promise.all(Object.entries(IN_CELLS).map(([name, ask], i) => report(name, () => ask(cell(i)))))
  for (const [name, ask] of Object.entries(IN_TURN)) await report(name, ask)
  showBoxes()
  await ticks(10)
  console.log('probe: done')
}

export function main() {
  engine.addSystem((dt) => {
    clock += dt
    const due = waiting.filter(({ test, end }) => test() || clock >= end)
    waiting = waiting.filter((each) => !due.includes(each))
    for (const { done } of due) done()
  })
  void run()
}
