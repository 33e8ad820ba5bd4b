/**
 * The systems and remaining components of the scene's engine. Each is marked pure, so a bundle holds only those that
 * its scene names. They run in the order written here.
 */
import * as components from './components/index.js'
import type { NameComponent } from './components/labels.js'
import { engine } from './scene-engine.js'
import { createInputSystem } from './systems/input.js'
import {
  createAssetLoadLoadingStateSystem,
  createAudioEventsSystem,
  createVideoEventsSystem
} from './systems/media-events.js'
import { createPhysicsSystem } from './systems/physics.js'
import { createPointerEventsSystem } from './systems/pointer-events.js'
import { createRaycastSystem } from './systems/raycast.js'
import { createTaskSystem, type Task } from './systems/tasks.js'
import { createTimers } from './systems/timers.js'
import { createTriggerAreaEventsSystem } from './systems/trigger-areas.js'
import { createTweenSystem } from './systems/tween.js'

/**
 * Places an entity: its position in metres, its rotation and its scale, each relative to its parent. +Y is up, and the
 * scene's origin is the south-west corner of its base parcel. `create` fills in what is left out.
 *
 * @example
 * ```ts
 * import { engine, Transform } from '@dcl/sdk/ecs'
 * import { Quaternion, Vector3 } from '@dcl/sdk/math'
 *
 * const table = engine.addEntity()
 * Transform.create(table, {
 *   position: Vector3.create(8, 0, 8),
 *   rotation: Quaternion.fromEulerDegrees(0, 90, 0)
 * })
 * const cup = engine.addEntity()
 * Transform.create(cup, { parent: table, position: Vector3.create(0, 1, 0) })
 * ```
 */
export const Transform = /* @__PURE__ */ components.Transform(engine)
/**
 * Labels an entity, so that code, tests and errors can tell which it is. Players never see it.
 *
 * @example
 * ```ts
 * import { engine, Name } from '@dcl/sdk/ecs'
 *
 * Name.create(engine.addEntity(), { value: 'door' })
 * const door = engine.getEntityOrNullByName('door')
 * ```
 */
export const Name: NameComponent = /* @__PURE__ */ components.Name(engine)
/**
 * Puts an entity into named groups, which `engine.getEntitiesByTag` lists.
 *
 * @example
 * ```ts
 * import { engine, Tags } from '@dcl/sdk/ecs'
 *
 * Tags.add(engine.addEntity(), 'coin')
 * for (const coin of engine.getEntitiesByTag('coin')) console.log(coin)
 * ```
 */
export const Tags = /* @__PURE__ */ components.Tags(engine)
/** Holds the address of the player who made an entity, once an authoritative server has accepted it. */
export const CreatedBy = /* @__PURE__ */ components.CreatedBy(engine)
/** Holds the identity by which all players know a shared entity. `syncEntity` writes it. */
export const NetworkEntity = /* @__PURE__ */ components.NetworkEntity(engine)
/** Names a shared entity's parent by that parent's shared identity. `parentEntity` writes it. */
export const NetworkParent = /* @__PURE__ */ components.NetworkParent(engine)
/** Lists which of a shared entity's components are sent to other players. `syncEntity` writes it. */
export const SyncComponents = /* @__PURE__ */ components.SyncComponents(engine)

/**
 * Answers questions about this tick's buttons and pointer. Ask from inside a system, since an event lasts one tick.
 *
 * @example
 * ```ts
 * import { engine, InputAction, inputSystem, PointerEventType } from '@dcl/sdk/ecs'
 *
 * engine.addSystem(() => {
 *   if (inputSystem.isTriggered(InputAction.IA_PRIMARY, PointerEventType.PET_DOWN))
 *     console.log('E was pressed.')
 * })
 * ```
 */
export const inputSystem = /* @__PURE__ */ createInputSystem(engine)
/**
 * Calls back when an entity is clicked, hovered or approached. The pointer only finds an entity that has a collider.
 */
export const pointerEventsSystem = /* @__PURE__ */ createPointerEventsSystem(engine, inputSystem)
/**
 * Casts rays from entities, and calls back with the colliders that they hit. The answer comes in a later tick.
 *
 * @example
 * ```ts
 * import { engine, raycastSystem } from '@dcl/sdk/ecs'
 * import { Vector3 } from '@dcl/sdk/math'
 *
 * raycastSystem.registerLocalDirectionRaycast(
 *   { entity: engine.CameraEntity, opts: { direction: Vector3.Forward(), maxDistance: 20 } },
 *   ({ hits }) => console.log(hits[0]?.entityId)
 * )
 * ```
 */
export const raycastSystem = /* @__PURE__ */ createRaycastSystem(engine)
/**
 * Calls back when a VideoPlayer loads, plays, pauses or fails.
 *
 * @example
 * ```ts
 * import { engine, videoEventsSystem, VideoPlayer, VideoState } from '@dcl/sdk/ecs'
 *
 * const screen = engine.addEntity()
 * VideoPlayer.create(screen, { src: 'videos/intro.mp4' })
 * videoEventsSystem.registerVideoEventsEntity(screen, ({ state }) => {
 *   if (state === VideoState.VS_ERROR) console.log('The video cannot be played.')
 * })
 * ```
 */
export const videoEventsSystem = /* @__PURE__ */ createVideoEventsSystem(engine)
/** Calls back when an AudioSource or an AudioStream loads, plays, pauses or fails. */
export const audioEventsSystem = /* @__PURE__ */ createAudioEventsSystem(engine)
/** Calls back as each file that an AssetLoad lists loads or fails. */
export const assetLoadLoadingStateSystem = /* @__PURE__ */ createAssetLoadLoadingStateSystem(engine)
/**
 * Tells when an entity's Tween has finished.
 *
 * @example
 * ```ts
 * import { engine, Tween, tweenSystem } from '@dcl/sdk/ecs'
 * import { Vector3 } from '@dcl/sdk/math'
 *
 * const lift = engine.addEntity()
 * Tween.setMove(lift, Vector3.create(8, 0, 8), Vector3.create(8, 5, 8), 2000)
 * engine.addSystem(() => {
 *   if (tweenSystem.tweenCompleted(lift)) console.log('The lift has arrived.')
 * })
 * ```
 */
export const tweenSystem = /* @__PURE__ */ createTweenSystem(engine)
/** Calls back when something enters a TriggerArea, stays in it or leaves it. */
export const triggerAreaEventsSystem = /* @__PURE__ */ createTriggerAreaEventsSystem(engine)
/**
 * Runs callbacks after a delay or at intervals. It counts the scene's own time, so a callback fires at the start of a
 * tick.
 *
 * @example
 * ```ts
 * import { timers } from '@dcl/sdk/ecs'
 *
 * const id = timers.setInterval(() => console.log('A second has passed.'), 1000)
 * timers.setTimeout(() => timers.clearInterval(id), 5000)
 * ```
 */
export const timers = /* @__PURE__ */ createTimers(engine)
/**
 * Pushes the local player, with single impulses or with lasting forces.
 *
 * @example
 * ```ts
 * import { Physics } from '@dcl/sdk/ecs'
 * import { Vector3 } from '@dcl/sdk/math'
 *
 * Physics.applyImpulseToPlayer(Vector3.Up(), 20)
 * ```
 */
export const Physics = /* @__PURE__ */ createPhysicsSystem(engine)
/**
 * Starts an async function when the systems next run, and reports its failure as an error of the scene's.
 *
 * @example
 * ```ts
 * import { executeTask } from '@dcl/sdk/ecs'
 *
 * executeTask(async () => {
 *   const response = await fetch('https://example.com/scores')
 *   console.log(await response.json())
 * })
 * ```
 */
export const executeTask: (task: Task) => void = /* @__PURE__ */ (() => createTaskSystem(engine).executeTask)()

/**
 * Lists tweens to play after the entity's current Tween, and can repeat them. An empty list with `loop` repeats that
 * Tween alone.
 *
 * @example
 * ```ts
 * import { engine, Tween, TweenLoop, TweenSequence } from '@dcl/sdk/ecs'
 * import { Vector3 } from '@dcl/sdk/math'
 *
 * const platform = engine.addEntity()
 * Tween.setMove(platform, Vector3.create(2, 1, 8), Vector3.create(14, 1, 8), 4000)
 * TweenSequence.create(platform, { sequence: [], loop: TweenLoop.TL_YOYO })
 * ```
 */
export const TweenSequence = /* @__PURE__ */ (() => {
  createTweenSystem(engine)
  return components.TweenSequence(engine)
})()
