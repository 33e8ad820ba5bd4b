/** Says where a walk to a point or to an entity may end. */
import { ColliderLayer, type PBPointerEvents_Entry as Entry } from '@diorama/ecs'
import { core, type Extents, type Player, type Vector, type World } from '@diorama/world'
import {
  add,
  centerOf,
  checkedVector,
  distance,
  horizontal,
  isInRange,
  isProximity,
  subtract,
  vector
} from '@diorama/world/internal'
import { pointsOn } from '../aim.js'
import { TestEntity } from '../test-entity.js'

export interface WalkGoal {
  /** Where to head for. */
  point: Vector
  /** Whether a player whose feet are here has got there. */
  isReachedAt(feet: Vector): boolean
  /** Whether this place will do, if there is no way to a better one. */
  willDoAt(feet: Vector): boolean
}

/** A point counts as reached from this far above or below it. */
const POINT_HEIGHT_METRES = 1.5
const AT_METRES = 0.15
/** How near a player goes to what they will click, and to anything else that they cannot enter. */
const CLICKING_METRES = 1.5
const BESIDE_METRES = 0.9
/** Fewer than a click tries, since every place on the way is asked. */
const SIGHT_SAMPLES = [0.1, 0.9]
const MAX_SIGHT_RAYS = 24

const within = (value: number, least: number, most: number): number => Math.min(Math.max(value, least), most)

const nearestIn = ({ min, max }: Extents, { x, y, z }: Vector): Vector =>
  vector(within(x, min.x, max.x), within(y, min.y, max.y), within(z, min.z, max.z))

const across = (a: Vector, b: Vector): number => distance(horizontal(a), horizontal(b))

function pointGoal(point: Vector): WalkGoal {
  const isReachedAt = (feet: Vector): boolean =>
    across(feet, point) < AT_METRES && Math.abs(feet.y - point.y) <= POINT_HEIGHT_METRES
  return { point, isReachedAt, willDoAt: isReachedAt }
}

function clickingGoal(world: World, player: Player, entity: number, box: Extents, entries: Entry[]): WalkGoal {
  const eyeHeight = subtract(player.eyes, player.position)
  const isNearEnough = (metres: number): boolean =>
    entries.some((entry) => isInRange(entry, { player: metres, camera: metres }))
  const canClickFrom = (feet: Vector): boolean => {
    const eyes = add(feet, eyeHeight)
    if (!isNearEnough(distance(eyes, nearestIn(box, eyes)))) return false
    const points = pointsOn(world, entity, [eyes], SIGHT_SAMPLES).slice(0, MAX_SIGHT_RAYS)
    return points.some((point) => {
      const metres = distance(point, eyes)
      const options = { layers: ColliderLayer.CL_POINTER, maxDistance: metres + CLICKING_METRES }
      const hit = metres > 0 ? world.pick(eyes, subtract(point, eyes), options) : undefined
      return hit?.entity === entity && isNearEnough(hit.distance)
    })
  }
  const middle = centerOf(box)
  return {
    point: { ...middle, y: Math.max(0, box.min.y - 1) },
    isReachedAt: (feet) => across(feet, nearestIn(box, feet)) <= CLICKING_METRES && canClickFrom(feet),
    willDoAt: canClickFrom
  }
}

function touchingGoal(player: Player, box: Extents, isSolid: boolean, isArea: boolean): WalkGoal {
  const point = { ...centerOf(box), y: Math.max(0, box.min.y) }
  const gapAt = (feet: Vector): number =>
    feet.y > box.max.y + AT_METRES || feet.y + player.size.height < box.min.y
      ? Infinity
      : across(feet, nearestIn(box, feet))
  const willDoAt = (feet: Vector): boolean =>
    gapAt(feet) <= (isArea && !isSolid ? player.size.radius / 2 : BESIDE_METRES)
  return {
    point,
    isReachedAt: isSolid ? willDoAt : (feet) => across(feet, point) < AT_METRES && willDoAt(feet),
    willDoAt
  }
}

/** The box round an entity's colliders of one layer, if it has any. */
function collidingBoxOf(world: World, entity: number, layer: ColliderLayer): Extents | undefined {
  const boxes = world.collidersOf(entity).flatMap(({ layers, extents }) => (layers & layer ? extents : []))
  if (boxes.length === 0) return
  const corner = (side: keyof Extents): Vector => {
    const along = (axis: keyof Vector): number => Math[side](...boxes.map((box) => box[side][axis]))
    return vector(along('x'), along('y'), along('z'))
  }
  return { min: corner('min'), max: corner('max') }
}

export function walkGoalOf(world: World, player: Player, target: Vector | TestEntity): WalkGoal {
  if (!(target instanceof TestEntity)) return pointGoal(checkedVector(target, 'walkTo'))
  const isArea = target.has(core.TriggerArea)
  const entries = world.pointer.entriesOf(target.id).filter((entry) => !isProximity(entry))
  const clickable = entries.length > 0 && !isArea && collidingBoxOf(world, target.id, ColliderLayer.CL_POINTER)
  if (clickable) return clickingGoal(world, player, target.id, clickable, entries)
  const solid = collidingBoxOf(world, target.id, ColliderLayer.CL_PHYSICS)
  return touchingGoal(player, solid ?? target.extents, solid !== undefined, isArea)
}
