/** Probes of tweens that run, pause, repeat and carry things. */
import { type Entity, Transform, Tween, TweenLoop, TweenState } from '@dcl/sdk/ecs'
import { Vector3 } from '@dcl/sdk/math'
import { add, cross, numbers, type Probe, solid, ticks, turn, until, v, wait } from './asking'
import { facing, frozen, moveFrom } from './cells'

const COMPLETED = 1

const quick = (mode: object, more: object = {}): object => ({ mode, duration: 300, easingFunction: 0, ...more })
const move = (start: Vector3, end: Vector3): object => ({ $case: 'move', move: { start, end } })
const offsetOf = (entity: Entity, at: Vector3): number[] =>
  numbers(Vector3.subtract(Transform.get(entity).position, at))
const completion = (entity: Entity): Promise<unknown> => until(() => TweenState.getOrNull(entity)?.state === COMPLETED)

export const TWEENS: Record<string, Probe> = {
  'tween: one that is paused': async (at) => {
    const entity = add({ position: at }, { Tween: quick(moveFrom(at), { playing: false, currentTime: 0.5 }) })
    await wait(1)
    await ticks(5)
    return [TweenState.getOrNull(entity)?.state, offsetOf(entity, at)]
  },
  'tween: one that is removed': async (at) => {
    const entity = add({ position: at }, { Tween: quick(moveFrom(at), { duration: 1e7, currentTime: 0.5 }) })
    await until(() => TweenState.has(entity))
    Tween.deleteFrom(entity)
    await ticks(8)
    return [TweenState.has(entity), offsetOf(entity, at)]
  },
  'tween: one of no duration': async (at) => {
    const entity = add({ position: at }, { Tween: quick(moveFrom(at), { duration: 0 }) })
    await ticks(10)
    return [TweenState.getOrNull(entity)?.state, offsetOf(entity, at)]
  },
  'tween: the collider that it carries': async (at) => {
    await completion(add({ position: at }, { ...solid(), Tween: quick(move(at, Vector3.add(at, v(0, 0, 0.5)))) }))
    return cross(at)
  },
  'tween: the end of a sequence': async (at) => {
    const end = Vector3.add(at, v(1, 1, 0))
    const sequence = [quick(move(Vector3.add(at, v(1, 0, 0)), end))]
    const entity = add({ position: at }, { Tween: quick(moveFrom(at)), TweenSequence: { sequence } })
    await until(() => Vector3.distance(Transform.get(entity).position, end) < 0.001, 10)
    await wait(1)
    return offsetOf(entity, at)
  },
  'tween: a yoyo comes back': async (at) => {
    const TweenSequence = { sequence: [], loop: TweenLoop.TL_YOYO }
    const entity = add({ position: at }, { Tween: quick(moveFrom(at), { duration: 2000 }), TweenSequence })
    const isBeyond = (metres: number): boolean => offsetOf(entity, at)[0] > metres
    await until(() => isBeyond(0.99), 10)
    const wasFar = isBeyond(0.99)
    await until(() => !isBeyond(0.99), 10)
    // A tween that restarts would now be at its start, and not near its end.
    return [wasFar, isBeyond(0.4) && !isBeyond(0.99)]
  },
  'tween: moving, turning and scaling at once': async (at) => {
    const moveRotateScale = {
      positionStart: at,
      positionEnd: Vector3.add(at, v(1, 0, 0)),
      rotationStart: turn(0, 0, 0),
      rotationEnd: turn(0, 90, 0),
      scaleStart: v(1, 1, 1),
      scaleEnd: v(3, 1, 1)
    }
    const transform = await frozen(at, { $case: 'moveRotateScale', moveRotateScale }, 0, 0.5)
    return [transform.position.x - at.x, facing(transform), transform.scale.x]
  },
  'tween: the way of a continuous move': async (at) => {
    const mode = { $case: 'moveContinuous', moveContinuous: { direction: v(0, 0.6, 0.8), speed: 0.05 } }
    const entity = add({ position: at }, { Tween: quick(mode, { duration: 0 }) })
    await until(() => Vector3.distance(Transform.get(entity).position, at) > 0.02, 10)
    Tween.deleteFrom(entity)
    return numbers(Vector3.normalize(Vector3.subtract(Transform.get(entity).position, at)))
  },
  'tween: the way of a continuous turn': async (at) => {
    const mode = { $case: 'rotateContinuous', rotateContinuous: { direction: turn(0, 1, 0), speed: 10 } }
    const entity = add({ position: at }, { Tween: quick(mode, { duration: 0 }) })
    await until(() => Math.abs(facing(Transform.get(entity))[0]) > 0.05, 10)
    return facing(Transform.get(entity)).map((part) => (Math.abs(part) < 0.01 ? 0 : Math.sign(part)))
  }
}
