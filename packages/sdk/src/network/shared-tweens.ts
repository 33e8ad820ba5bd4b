/**
 * Brings an entity with a shared Tween to rest in the same place for every player.
 *
 * That place depends on two values: the Tween, and the Transform that it started from. So when a Tween is replaced or
 * removed, the Transform that it has left is shared with that change. And since the two values are merged apart, one
 * who takes only one of them starts from the room's pair again.
 */
import { type Entity, type PBTweenState, TweenStateStatus } from '@diorama/ecs'
import { componentNumberFromName, type EngineCore, type LwwStore, type Slot } from '@diorama/ecs/internal'
import { authoredPayload, isOverwritten, liveSlotOf, TRANSFORM } from './authored-values.js'
import { PARENT_OFFSET } from './parents.js'

export const TWEEN = /* @__PURE__ */ componentNumberFromName('core::Tween')
const TWEEN_STATE = /* @__PURE__ */ componentNumberFromName('core::TweenState')
const AVATAR_ATTACH = /* @__PURE__ */ componentNumberFromName('core::AvatarAttach')

/** Whether this write ends the renderer's moving of an entity, which stays where that has left it. */
export const endsMove = (id: number, payload: Uint8Array | undefined): boolean =>
  id === TWEEN || (id === AVATAR_ATTACH && !payload)

/** Sets a component, for the scene and its renderer, as no change of the scene's own. */
type Show = (entity: Entity, id: number, payload: Uint8Array | undefined) => void

const hasUnsentChange = (slot: Slot): boolean => (slot.owner as LwwStore).hasUnsentChange(slot)

/** The Tweens and Transforms that the room has sent in one tick. */
export class TweenArrivals {
  /** The entities with a Tween whose Transform was replaced. */
  private readonly moved = new Set<Entity>()
  /** The entities whose Tween was named, and whether it replaced theirs. */
  private readonly tweens = new Map<Entity, boolean>()

  constructor(private readonly core: EngineCore) {}

  noteTransform(entity: Entity): void {
    if (liveSlotOf(this.core, entity, TWEEN)) this.moved.add(entity)
  }

  noteTween(entity: Entity, isApplied: boolean): void {
    if (isApplied || !this.tweens.has(entity)) this.tweens.set(entity, isApplied)
  }

  /** Call this once all of the tick's packets are applied. */
  settle(show: Show): void {
    const { moved, tweens } = this
    if (moved.size + tweens.size === 0) return
    for (const [entity, isApplied] of tweens) {
      if (isApplied) this.undoEarlierTween(entity, show)
      else if (moved.has(entity)) this.replayIfEnded(entity, show)
    }
    moved.clear()
    tweens.clear()
  }

  private undoEarlierTween(entity: Entity, show: Show): void {
    const { core } = this
    const slot = liveSlotOf(core, entity, TRANSFORM)
    if (!slot || !isOverwritten(core, slot) || hasUnsentChange(slot)) return
    const payload = authoredPayload(core, slot)?.slice()
    payload?.set(core.heap.payload(slot.record)!.subarray(PARENT_OFFSET), PARENT_OFFSET)
    show(entity, TRANSFORM, payload)
  }

  /** A Tween that still runs writes over the new Transform by itself. */
  private replayIfEnded(entity: Entity, show: Show): void {
    const { core } = this
    const slot = liveSlotOf(core, entity, TWEEN)
    const status = liveSlotOf(core, entity, TWEEN_STATE)?.value as PBTweenState | undefined
    const mayHaveEnded = !status || status.state === TweenStateStatus.TS_COMPLETED
    if (slot && mayHaveEnded && !hasUnsentChange(slot)) show(entity, TWEEN, authoredPayload(core, slot)?.slice())
  }
}
