import { type PBTween, type PBVector2, TextureMovementType, type TransformType, TweenStateStatus } from '@diorama/ecs'
import { core } from './components.js'
import { ease } from './easings.js'
import {
  aboutAxis,
  anglesToward,
  compose,
  fromAngles,
  NO_ROTATION,
  type Rotation,
  slerp,
  toRotation
} from './math/rotation.js'
import { addScaled, equal, lerp, normalize, subtract, UP, type Vector, ZERO } from './math/vector.js'
import type { Replica, Table } from './replica.js'

/** Where tweens have moved an entity's textures. It is the renderer's alone: the Material is not written back. */
export interface TextureMotion {
  /** How far the texture has slid, if a tween has moved it. */
  offset?: PBVector2
  /** How often the texture repeats, if a tween has changed that. */
  tiling?: PBVector2
}

interface Playback {
  tween: PBTween
  elapsedMs: number
  /** A tween shows its start in the step that brings it, and moves from the next. */
  isNew: boolean
}

type Mode = NonNullable<PBTween['mode']>

/** Thirty steps of a thirtieth of a second must make one second. */
const ROUNDING_MS = 1e-4
const NO_OFFSET = { x: 0, y: 0 }

const between = (start: Vector = ZERO, end: Vector = ZERO, share: number): Vector => lerp(start, end, share)
const turnBetween = (start: Rotation = NO_ROTATION, end: Rotation = NO_ROTATION, share: number): Rotation =>
  slerp(toRotation(start), toRotation(end), share)

/** Plays tweens (ADR-255), and writes the Transform and the TweenState back to the scene. */
export class Tweens {
  readonly textures = new Map<number, TextureMotion>()
  private readonly playbacks = new Map<number, Playback>()
  private readonly running = new Set<number>()
  private readonly transforms: Table<TransformType>

  constructor(private readonly replica: Replica) {
    this.transforms = replica.table(core.Transform)
    replica.table(core.Tween).watch((entity, tween) => (tween ? this.start(entity, tween) : this.stop(entity)))
    replica.endListeners.push((entity) => this.textures.delete(entity))
  }

  update(dt: number): void {
    for (const entity of this.running) {
      const playback = this.playbacks.get(entity)!
      const { mode, duration, easingFunction, playing = true } = playback.tween
      const isEndless = duration <= 0 && Boolean(mode?.$case.endsWith('Continuous'))
      const leftMs = isEndless ? Infinity : Math.max(0, duration - playback.elapsedMs)
      const stepMs = playback.isNew || !playing ? 0 : Math.min(dt * 1000, leftMs)
      playback.isNew = false
      playback.elapsedMs += stepMs

      const isOver = leftMs - stepMs < ROUNDING_MS
      const currentTime = isOver ? 1 : isEndless ? 0 : playback.elapsedMs / duration
      if (mode && playing) this.show(entity, mode, ease(easingFunction, currentTime), stepMs / 1000)
      const state = !playing
        ? TweenStateStatus.TS_PAUSED
        : isOver
          ? TweenStateStatus.TS_COMPLETED
          : TweenStateStatus.TS_ACTIVE
      this.replica.put(entity, core.TweenState, { state, currentTime })
      if (state !== TweenStateStatus.TS_ACTIVE) this.running.delete(entity)
    }
  }

  private start(entity: number, tween: PBTween): void {
    const { duration, currentTime = 0, playing = true } = tween
    const text = (each: PBTween): string => JSON.stringify({ ...each, playing: undefined })
    // JSON writes NaN and Infinity as null.
    if (text(tween).includes(':null')) {
      this.replica.diagnostics.raise(
        'invalid-tween',
        entity,
        () => 'has NaN or Infinity in its Tween, which is ignored. Look for a missing field.'
      )
      return this.stop(entity)
    }
    const known = this.playbacks.get(entity)
    const isPausedOrResumed = known && (known.tween.playing ?? true) !== playing && text(known.tween) === text(tween)
    const elapsedMs = isPausedOrResumed
      ? known.elapsedMs
      : Math.min(Math.max(currentTime, 0), 1) * Math.max(duration, 0)
    this.playbacks.set(entity, { tween, elapsedMs, isNew: true })
    this.running.add(entity)
  }

  private stop(entity: number): void {
    this.playbacks.delete(entity)
    this.running.delete(entity)
    this.replica.delete(entity, core.TweenState)
  }

  /** `share` is of the way, for a tween with two ends; `seconds` have passed in this step, for a continuous one. */
  private show(entity: number, mode: Mode, share: number, seconds: number): void {
    if (mode.$case === 'textureMove') {
      const { start = NO_OFFSET, end = NO_OFFSET, movementType } = mode.textureMove
      this.moveTexture(entity, movementType, () => lerp({ ...start, z: 0 }, { ...end, z: 0 }, share))
    } else if (mode.$case === 'textureMoveContinuous') {
      const { direction = NO_OFFSET, speed, movementType } = mode.textureMoveContinuous
      this.moveTexture(entity, movementType, (now) =>
        addScaled({ ...now, z: 0 }, normalize({ ...direction, z: 0 }), speed * seconds)
      )
    } else {
      const transform = this.transforms.get(entity) ?? core.Transform.schema.create()
      this.replica.put(entity, core.Transform, { ...transform, ...changeOf(mode, transform, share, seconds) })
    }
  }

  private moveTexture(entity: number, type: TextureMovementType | undefined, move: (now: PBVector2) => Vector): void {
    const motion = this.textures.get(entity) ?? {}
    const key = type === TextureMovementType.TMT_TILING ? 'tiling' : 'offset'
    const { x, y } = move(motion[key] ?? (key === 'tiling' ? { x: 1, y: 1 } : NO_OFFSET))
    this.textures.set(entity, { ...motion, [key]: { x, y } })
  }
}

function changeOf(mode: Mode, now: TransformType, share: number, seconds: number): Partial<TransformType> | undefined {
  switch (mode.$case) {
    case 'move': {
      const { start = ZERO, end = ZERO, faceDirection } = mode.move
      const turns = faceDirection && !equal(start, end)
      return {
        position: lerp(start, end, share),
        rotation: turns ? fromAngles(anglesToward(subtract(end, start))) : now.rotation
      }
    }
    case 'rotate':
      return { rotation: turnBetween(mode.rotate.start, mode.rotate.end, share) }
    case 'scale':
      return { scale: between(mode.scale.start, mode.scale.end, share) }
    case 'moveRotateScale': {
      const { positionStart, positionEnd, rotationStart, rotationEnd, scaleStart, scaleEnd } = mode.moveRotateScale
      return {
        position: positionEnd ? between(positionStart, positionEnd, share) : now.position,
        rotation: rotationEnd ? turnBetween(rotationStart, rotationEnd, share) : now.rotation,
        scale: scaleEnd ? between(scaleStart, scaleEnd, share) : now.scale
      }
    }
    case 'moveContinuous':
      return {
        position: addScaled(
          now.position,
          normalize(mode.moveContinuous.direction ?? ZERO),
          mode.moveContinuous.speed * seconds
        )
      }
    case 'rotateContinuous': {
      const { direction = ZERO, speed: degreesPerSecond } = mode.rotateContinuous
      const turn = aboutAxis(normalize(direction, UP), (degreesPerSecond * seconds * Math.PI) / 180)
      return { rotation: toRotation(compose(turn, toRotation(now.rotation))) }
    }
  }
}
