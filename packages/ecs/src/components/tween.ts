import type { Entity } from '../engine/entity.js'
import * as plain from '../generated/components.js'
import {
  EasingFunction,
  type Move,
  type MoveContinuous,
  type PBQuaternion,
  type PBTween,
  type PBVector2,
  type PBVector3,
  type Rotate,
  type RotateContinuous,
  type Scale,
  type TextureMove,
  type TextureMoveContinuous,
  TextureMovementType
} from '../generated/messages.js'
import { type Lww, type LwwHost, withHelpers } from './definer.js'

type Mode = PBTween['mode']

/** At least one of the three is needed. */
export interface MoveRotateScaleModeParams {
  /** Where the entity starts and ends, in metres within its parent. Without it, the position is left alone. */
  position?: { start: PBVector3; end: PBVector3 }
  /** How the entity is turned at the start and at the end. Without it, the rotation is left alone. */
  rotation?: { start: PBQuaternion; end: PBQuaternion }
  /** The entity's scale at the start and at the end. Without it, the scale is left alone. */
  scale?: { start: PBVector3; end: PBVector3 }
}

/** What `Tween.setMoveRotateScale` takes. */
export interface SetMoveRotateScaleParams extends MoveRotateScaleModeParams {
  /** In milliseconds. */
  duration: number
  /** How the change speeds up and slows down. It is linear by default. */
  easingFunction?: EasingFunction
}

/** The type of `Tween.Mode`. */
export interface TweenHelper {
  /** Makes the mode that moves an entity between two positions. */
  Move: (move: Move) => Mode
  /** Makes the mode that moves an entity in a direction, at metres per second. */
  MoveContinuous: (move: MoveContinuous) => Mode
  /** Makes the mode that turns an entity between two rotations. */
  Rotate: (rotate: Rotate) => Mode
  /** Makes the mode that spins an entity, at degrees per second. */
  RotateContinuous: (rotate: RotateContinuous) => Mode
  /** Makes the mode that resizes an entity between two scales. */
  Scale: (scale: Scale) => Mode
  /** Makes the mode that takes a texture's offset or tiling between two values. */
  TextureMove: (textureMove: TextureMove) => Mode
  /** Makes the mode that changes a texture's offset or tiling at a steady speed. */
  TextureMoveContinuous: (textureMove: TextureMoveContinuous) => Mode
  /** Makes the mode that changes position, rotation and scale together. Throws if none of them is given. */
  MoveRotateScale: (params: MoveRotateScaleModeParams) => Mode
}

/** Durations are in milliseconds and speeds are per second. A continuous tween with no duration never ends. */
export interface TweenComponentDefinitionExtended extends Lww<PBTween> {
  /** Makes the `mode` of a tween, for `Tween.create` and for the steps of a TweenSequence. */
  Mode: TweenHelper
  /**
   * Moves an entity from `start` to `end`, which are in metres within its parent, in `duration` milliseconds. It jumps
   * to `start` first, and replaces any tween that the entity has. The easing is linear by default.
   *
   * @example
   * ```ts
   * import { EasingFunction, engine, Tween } from '@dcl/sdk/ecs'
   * import { Vector3 } from '@dcl/sdk/math'
   *
   * const door = engine.addEntity()
   * Tween.setMove(
   *   door,
   *   Vector3.create(8, 0, 8),
   *   Vector3.create(8, 3, 8),
   *   1500,
   *   EasingFunction.EF_EASEOUTQUAD
   * )
   * ```
   */
  setMove(entity: Entity, start: PBVector3, end: PBVector3, duration: number, easing?: EasingFunction): void
  /** Resizes an entity from `start` to `end` in `duration` milliseconds, in place of any tween that it has. */
  setScale(entity: Entity, start: PBVector3, end: PBVector3, duration: number, easing?: EasingFunction): void
  /**
   * Turns an entity from `start` to `end` in `duration` milliseconds, in place of any tween that it has. It takes the
   * shorter way, so use `setRotateContinuous` for a full turn.
   */
  setRotate(entity: Entity, start: PBQuaternion, end: PBQuaternion, duration: number, easing?: EasingFunction): void
  /** Takes the offset of the entity's texture, or its tiling, from `start` to `end` in `duration` milliseconds. */
  setTextureMove(
    entity: Entity,
    start: PBVector2,
    end: PBVector2,
    duration: number,
    movementType?: TextureMovementType,
    easing?: EasingFunction
  ): void
  /** Moves an entity in a direction at `speed` metres per second, for `duration` milliseconds or else without end. */
  setMoveContinuous(entity: Entity, direction: PBVector3, speed: number, duration?: number): void
  /**
   * Spins an entity at `speed` degrees per second, for `duration` milliseconds or else without end. Only the axis of
   * `direction` counts, and not its angle.
   *
   * @example
   * ```ts
   * import { engine, Tween } from '@dcl/sdk/ecs'
   * import { Quaternion } from '@dcl/sdk/math'
   *
   * const fan = engine.addEntity()
   * Tween.setRotateContinuous(fan, Quaternion.fromEulerDegrees(0, 1, 0), 90)
   * ```
   */
  setRotateContinuous(entity: Entity, direction: PBQuaternion, speed: number, duration?: number): void
  /**
   * Slides the entity's texture, as for water, by `speed` texture widths per second. It goes on for `duration`
   * milliseconds, or else without end.
   */
  setTextureMoveContinuous(
    entity: Entity,
    direction: PBVector2,
    speed: number,
    movementType?: TextureMovementType,
    duration?: number
  ): void
  /**
   * Changes position, rotation and scale in one tween, since an entity can have only one. Throws if none of the three
   * is given, or the duration is negative.
   */
  setMoveRotateScale(entity: Entity, params: SetMoveRotateScaleParams): void
}

const Mode: TweenHelper = {
  Move: (move) => ({ $case: 'move', move }),
  MoveContinuous: (moveContinuous) => ({ $case: 'moveContinuous', moveContinuous }),
  Rotate: (rotate) => ({ $case: 'rotate', rotate }),
  RotateContinuous: (rotateContinuous) => ({ $case: 'rotateContinuous', rotateContinuous }),
  Scale: (scale) => ({ $case: 'scale', scale }),
  TextureMove: (textureMove) => ({ $case: 'textureMove', textureMove }),
  TextureMoveContinuous: (textureMoveContinuous) => ({ $case: 'textureMoveContinuous', textureMoveContinuous }),
  MoveRotateScale({ position, rotation, scale }) {
    const given = [position, rotation, scale].filter((range) => range != null)
    if (given.length === 0 || given.some((range) => !range.start || !range.end)) {
      throw new Error(
        'A move-rotate-scale tween needs at least one of position, rotation and scale, each with a start and an end.'
      )
    }
    return {
      $case: 'moveRotateScale',
      moveRotateScale: {
        positionStart: position?.start,
        positionEnd: position?.end,
        rotationStart: rotation?.start,
        rotationEnd: rotation?.end,
        scaleStart: scale?.start,
        scaleEnd: scale?.end
      }
    }
  }
}

/** Returns `Tween` for the given engine, and defines it there if need be. */
export const Tween = /* @__PURE__ */ withHelpers<LwwHost, Lww<PBTween>, TweenComponentDefinitionExtended>(
  plain.Tween,
  ({ createOrReplace }) => {
    const play = (entity: Entity, mode: Mode, duration = 0, easingFunction = EasingFunction.EF_LINEAR): void =>
      void createOrReplace(entity, { mode, duration, easingFunction, playing: true })
    return {
      Mode,
      setMove: (entity, start, end, duration, easing) => play(entity, Mode.Move({ start, end }), duration, easing),
      setScale: (entity, start, end, duration, easing) => play(entity, Mode.Scale({ start, end }), duration, easing),
      setRotate: (entity, start, end, duration, easing) => play(entity, Mode.Rotate({ start, end }), duration, easing),
      setTextureMove: (entity, start, end, duration, movementType = TextureMovementType.TMT_OFFSET, easing) =>
        play(entity, Mode.TextureMove({ start, end, movementType }), duration, easing),
      setMoveContinuous: (entity, direction, speed, duration) =>
        play(entity, Mode.MoveContinuous({ direction, speed }), duration),
      setRotateContinuous: (entity, direction, speed, duration) =>
        play(entity, Mode.RotateContinuous({ direction, speed }), duration),
      setTextureMoveContinuous: (entity, direction, speed, movementType = TextureMovementType.TMT_OFFSET, duration) =>
        play(entity, Mode.TextureMoveContinuous({ direction, speed, movementType }), duration),
      setMoveRotateScale(entity, params) {
        const { duration, easingFunction } = params
        if (!(duration >= 0 && duration < Infinity))
          throw new Error(`A tween's duration must be 0 or more milliseconds, but is ${duration}.`)
        play(entity, Mode.MoveRotateScale(params), duration, easingFunction)
      }
    }
  }
)
