/** Finds where to point so that the pointer's ray lands on an entity, or says why it cannot. */
import { ColliderLayer, InputAction, PointerEventType } from '@diorama/ecs'
import { core, type RayHit, type Vector, type World } from '@diorama/world'
import {
  centerOf,
  isFor,
  isInRange,
  isProximity,
  lerp,
  normalize,
  rangeOf,
  subtract,
  vector
} from '@diorama/world/internal'

/** Shares of a box along each axis, the middle first. The others find a mesh with a hole, or one that is partly hidden. */
const SAMPLES = [0.5, 0.1, 0.9, 0.3, 0.7]

const metres = (distance: number): string => `${Number(distance.toFixed(2))} m`

/** The points to try, the likeliest first, for someone who looks from `viewpoints`. */
export function pointsOn(world: World, entity: number, viewpoints: Vector[], samples = SAMPLES): Vector[] {
  const boxes = world
    .collidersOf(entity)
    .filter(({ layers }) => layers & ColliderLayer.CL_POINTER)
    .map(({ extents }) => extents)
  const across = ({ min, max }: (typeof boxes)[number]): Vector[] =>
    samples.flatMap((x) =>
      samples.flatMap((y) =>
        samples.map((z) =>
          vector(min.x + (max.x - min.x) * x, min.y + (max.y - min.y) * y, min.z + (max.z - min.z) * z)
        )
      )
    )
  // A long wall may be in range only where it is nearest. Just inside its box, a ray does not graze past it.
  const nearestTo = (from: Vector): Vector[] =>
    boxes.map((box) => {
      const clamped = (axis: keyof Vector): number => Math.min(Math.max(from[axis], box.min[axis]), box.max[axis])
      return lerp(vector(clamped('x'), clamped('y'), clamped('z')), centerOf(box), 1e-3)
    })
  return [...boxes.map(centerOf), ...viewpoints.flatMap(nearestTo), ...boxes.flatMap(across)]
}

export function whyUntouchable(world: World, entity: number): string {
  if (world.state.isDeleted(entity)) return 'it has been removed'
  if (!world.isOn(entity))
    return 'it is switched off, because it is out of bounds, its Transform is not a number or its avatar is away'
  if (world.collidersOf(entity).length > 0) return 'none of its colliders is on the CL_POINTER layer'
  if (world.state.get(entity, core.GltfContainer.componentId))
    return 'its model has not loaded (see scene.diagnostics), or has no _collider mesh. Set its visibleMeshesCollisionMask, or add a MeshCollider'
  return 'it has no collider. Give it a MeshCollider, or a model with one; those of its children do not count'
}

/** `button` is the one to be pressed, or nothing for a hover. */
function whyUnheard(world: World, hit: RayHit, button: InputAction | undefined): string | undefined {
  const { PET_DOWN, PET_UP } = PointerEventType
  const all = world.pointer.entriesOf(hit.entity).filter((entry) => !isProximity(entry))
  if (all.length === 0)
    return 'it does not listen to the pointer. Register a callback with pointerEventsSystem, or give it PointerEvents'
  const entries =
    button === undefined ? all : all.filter((entry) => isFor(entry, PET_DOWN, button) || isFor(entry, PET_UP, button))
  if (entries.length === 0) {
    const heard = all.map(
      ({ eventType, eventInfo }) =>
        `${PointerEventType[eventType]} of ${InputAction[eventInfo?.button ?? InputAction.IA_ANY]}`
    )
    return `it does not listen to ${InputAction[button!]}, only to ${heard.join(', ')}`
  }
  const distances = world.pointer.distancesTo(hit.position)
  if (entries.some((entry) => isInRange(entry, distances))) return
  const range = rangeOf(entries[0])
  const from = range.player === undefined ? 'camera' : 'player'
  return `it is ${metres(distances[from])} from the ${from}, and its range is ${metres(range[from]!)}. Walk closer first`
}

export function aimAt(
  world: World,
  entity: number,
  button: InputAction | undefined
): { point: Vector } | { reason: string } {
  let reason: string | undefined
  let nearest = Infinity
  let blocker: string | undefined
  for (const point of pointsOn(world, entity, [world.players.local.eyes, world.camera.position])) {
    const hit = world.pointer.cast(normalize(subtract(point, world.camera.position), vector(0, 0, 1)))
    if (hit?.entity === entity) {
      const objection = whyUnheard(world, hit, button)
      if (!objection) return { point }
      const range = world.pointer.distancesTo(hit.position).player
      if (range < nearest) [reason, nearest] = [objection, range]
    } else {
      blocker ??= hit
        ? `the ray hit ${world.describe(hit.entity)} at ${metres(hit.distance)} first`
        : 'the ray hit nothing. The camera may be inside it, or over 200 m away'
    }
  }
  return { reason: reason ?? blocker ?? whyUntouchable(world, entity) }
}
