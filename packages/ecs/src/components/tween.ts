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
  position?: { start: PBVector3; end: PBVector3 }
  rotation?: { start: PBQuaternion; end: PBQuaternion }
  scale?: { start: PBVector3; end: PBVector3 }
}

export interface SetMoveRotateScaleParams extends MoveRotateScaleModeParams {
  /** In milliseconds. */
  duration: number
  easingFunction?: EasingFunction
}

export interface TweenHelper {
  Move: (move: Move) => Mode
  MoveContinuous: (move: MoveContinuous) => Mode
  Rotate: (rotate: Rotate) => Mode
  RotateContinuous: (rotate: RotateContinuous) => Mode
  Scale: (scale: Scale) => Mode
  TextureMove: (textureMove: TextureMove) => Mode
  TextureMoveContinuous: (textureMove: TextureMoveContinuous) => Mode
  MoveRotateScale: (params: MoveRotateScaleModeParams) => Mode
}

/** Durations are in milliseconds and speeds are per second. A continuous tween with no duration never ends. */
export interface TweenComponentDefinitionExtended extends Lww<PBTween> {
  Mode: TweenHelper
  setMove(entity: Entity, start: PBVector3, end: PBVector3, duration: number, easing?: EasingFunction): void
  setScale(entity: Entity, start: PBVector3, end: PBVector3, duration: number, easing?: EasingFunction): void
  setRotate(entity: Entity, start: PBQuaternion, end: PBQuaternion, duration: number, easing?: EasingFunction): void
  setTextureMove(
    entity: Entity,
    start: PBVector2,
    end: PBVector2,
    duration: number,
    movementType?: TextureMovementType,
    easing?: EasingFunction
  ): void
  setMoveContinuous(entity: Entity, direction: PBVector3, speed: number, duration?: number): void
  setRotateContinuous(entity: Entity, direction: PBQuaternion, speed: number, duration?: number): void
  setTextureMoveContinuous(
    entity: Entity,
    direction: PBVector2,
    speed: number,
    movementType?: TextureMovementType,
    duration?: number
  ): void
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
