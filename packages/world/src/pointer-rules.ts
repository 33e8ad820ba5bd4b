/** Which entries of a PointerEvents component an event satisfies (ADR-214). */
import {
  ColliderLayer,
  InputAction,
  InteractionType,
  type PBPointerEvents_Entry as Entry,
  type PointerEventType
} from '@diorama/ecs'

const DEFAULT_RANGE = 10

/** The pointer meets the colliders that have this layer. */
export const POINTER_LAYER: number = ColliderLayer.CL_POINTER

/** From the player, and from the camera. */
export interface Distances {
  player: number
  camera: number
}

/** How near the player or the camera must be. Either is enough. */
export function rangeOf({ eventInfo }: Entry): Partial<Distances> {
  const given = [eventInfo?.maxDistance, eventInfo?.maxPlayerDistance].filter((range) => range !== undefined)
  const camera = eventInfo?.maxCameraDistance
  return { player: given.length > 0 ? Math.max(...given) : camera === undefined ? DEFAULT_RANGE : undefined, camera }
}

export function isInRange(entry: Entry, distances: Distances): boolean {
  const { player = -1, camera = -1 } = rangeOf(entry)
  return distances.player <= player || distances.camera <= camera
}

export const isProximity = (entry: Entry): boolean => entry.interactionType === InteractionType.PROXIMITY

export function isFor(entry: Entry, type: PointerEventType, button: InputAction): boolean {
  const wanted = entry.eventInfo?.button ?? InputAction.IA_ANY
  return entry.eventType === type && (wanted === InputAction.IA_ANY || wanted === button)
}
