import type { Entity } from '../engine/entity.js'
import * as plain from '../generated/components.js'
import type { PBAnimationState, PBAnimator } from '../generated/messages.js'
import { type Lww, type LwwHost, withHelpers } from './definer.js'

/** `resetCursor`, true by default, rewinds the clips. */
export interface AnimatorComponentDefinitionExtended extends Lww<PBAnimator> {
  /** A clip's state, to change. Throws if there is none. */
  getClip(entity: Entity, clipName: string): PBAnimationState
  getClipOrNull(entity: Entity, clipName: string): PBAnimationState | null
  /** Plays one clip and stops the others. False if there is no such clip. */
  playSingleAnimation(entity: Entity, clipName: string, resetCursor?: boolean): boolean
  /** False if the entity has no animator. */
  stopAllAnimations(entity: Entity, resetCursor?: boolean): boolean
}

export const Animator = /* @__PURE__ */ withHelpers<LwwHost, Lww<PBAnimator>, AnimatorComponentDefinitionExtended>(
  plain.Animator,
  ({ createOrReplace, getMutable, getMutableOrNull }) => {
    const getClipOrNull = (entity: Entity, clipName: string): PBAnimationState | null =>
      getMutableOrNull(entity)?.states.find((state) => state.clip === clipName) ?? null

    function stopAllAnimations(entity: Entity, resetCursor = true): boolean {
      const animator = getMutableOrNull(entity)
      for (const state of animator?.states ?? []) {
        state.playing = false
        state.shouldReset = resetCursor
      }
      return animator !== null
    }

    return {
      getClipOrNull,
      stopAllAnimations,
      getClip(entity, clipName) {
        const clip = getClipOrNull(entity, clipName)
        if (clip) return clip
        const names = getMutable(entity).states.map((state) => `"${state.clip}"`)
        throw new Error(
          `The Animator of entity ${entity} has no clip "${clipName}". It has: ${names.join(', ') || 'none'}.`
        )
      },
      playSingleAnimation(entity, clipName, resetCursor = true) {
        const clip = getClipOrNull(entity, clipName)
        if (!clip) return false
        stopAllAnimations(entity)
        clip.playing = true
        clip.shouldReset = resetCursor
        // A replay changes no byte, yet the renderer must hear of it.
        if (resetCursor) createOrReplace(entity, getMutable(entity))
        return true
      }
    }
  }
)
