import type { Entity } from '../engine/entity.js'
import * as plain from '../generated/components.js'
import type { PBAnimationState, PBAnimator } from '../generated/messages.js'
import { type Lww, type LwwHost, withHelpers } from './definer.js'

/** The type of `Animator`, with its helpers. */
export interface AnimatorComponentDefinitionExtended extends Lww<PBAnimator> {
  /** Returns a clip's state, to change in place. Throws if the entity's Animator does not list the clip. */
  getClip(entity: Entity, clipName: string): PBAnimationState
  /** Returns a clip's state to change, or null if the entity's Animator does not list the clip. */
  getClipOrNull(entity: Entity, clipName: string): PBAnimationState | null
  /**
   * Plays one clip and stops the others. It starts from the beginning unless `resetCursor` is false. Returns false if
   * the entity's Animator does not list the clip.
   */
  playSingleAnimation(entity: Entity, clipName: string, resetCursor?: boolean): boolean
  /** Stops every clip, and rewinds them unless `resetCursor` is false. Returns false if the entity has no Animator. */
  stopAllAnimations(entity: Entity, resetCursor?: boolean): boolean
}

/** Returns `Animator` for the given engine, and defines it there if need be. */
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
