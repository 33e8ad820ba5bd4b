import { TriggerAreaEventType, type TransformType } from '@diorama/ecs'
import type { Bodies } from './bodies.js'
import { core, FIRST_SCENE_ENTITY } from './components.js'
import { Grid } from './geometry/grid.js'
import type { Body } from './geometry/space.js'
import { rayEntry, touchingOffsets } from './math/box.js'
import { NO_ROTATION } from './math/rotation.js'
import { length, ONE, scale, subtract, ZERO } from './math/vector.js'
import type { Replica, Table } from './replica.js'

const { TAET_ENTER, TAET_STAY, TAET_EXIT } = TriggerAreaEventType
const AT_REST = { position: ZERO, rotation: NO_ROTATION, scale: ONE }

function addTo<Key, Value>(map: Map<Key, Set<Value>>, key: Key, value: Value): void {
  map.set(key, (map.get(key) ?? new Set<Value>()).add(value))
}

/** Tells each trigger area who enters and leaves it. Only pairs in which one side has changed are looked at. */
export class Triggers {
  /** By area: who is inside, and the layers that they came in with. */
  private readonly occupants = new Map<number, Map<number, number>>()
  /** The same by occupant. */
  private readonly areasAround = new Map<number, Set<number>>()
  private readonly transforms: Table<TransformType>

  /** `sendsStay` is for bundles built before May 2026, which do not make their own stay events. */
  constructor(
    private readonly replica: Replica,
    private readonly bodies: Bodies,
    private readonly sendsStay: boolean
  ) {
    this.transforms = replica.table(core.Transform)
  }

  occupantsOf(area: number): number[] {
    return [...(this.occupants.get(area)?.keys() ?? [])]
  }

  update(): void {
    const { colliders, areas } = this.bodies
    const pairs = new Map<number, Set<number>>()
    for (const body of colliders.changed) {
      for (const area of areas.grid.search(body.sweptBox))
        if (area.layers & body.layers) addTo(pairs, area.entity, body.entity)
      for (const area of this.areasAround.get(body.entity) ?? []) addTo(pairs, area, body.entity)
    }
    for (const area of areas.changed) {
      const box = area.sweptBox
      for (const body of colliders.grid.search(box))
        if (area.layers & body.layers) addTo(pairs, area.entity, body.entity)
      for (const entity of this.occupantsOf(area.entity)) addTo(pairs, area.entity, entity)
    }
    this.addCrossings(pairs)

    for (const [area, entities] of [...pairs].sort(([a], [b]) => a - b)) {
      const [body] = areas.bodiesOf(area)
      for (const entity of [...entities].sort((a, b) => a - b)) if (entity !== area) this.check(body, area, entity)
    }
    if (!this.sendsStay) return
    for (const [area, inside] of this.occupants)
      for (const [entity, layers] of inside) this.announce(area, entity, layers, TAET_STAY)
  }

  /** Two movers may cross with neither ending up near the other's way, so their ways are compared. */
  private addCrossings(pairs: Map<number, Set<number>>): void {
    const { colliders, areas } = this.bodies
    const movingAreas = [...areas.changed].filter((area) => length(area.travel) > 0)
    if (movingAreas.length === 0) return
    const ways = new Grid<Body>()
    for (const area of movingAreas) ways.set(area, area.sweptBox)
    for (const body of colliders.changed) {
      for (const area of ways.search(body.sweptBox))
        if (area.layers & body.layers) addTo(pairs, area.entity, body.entity)
    }
  }

  private check(area: Body | undefined, areaEntity: number, entity: number): void {
    const candidates = area
      ? [...this.bodies.colliders.bodiesOf(entity)].filter((body) => body.layers & area.layers)
      : []
    const inside = area && candidates.find((body) => area.overlaps(body))
    const enteredWith = this.occupants.get(areaEntity)?.get(entity)

    if (enteredWith !== undefined) {
      if (!inside) this.exit(areaEntity, entity, enteredWith)
      return
    }
    const body = inside ?? (area && candidates.find((each) => passedThrough(area, each)))
    if (!area || !body) return
    const layers = (entity & 0xffff) < FIRST_SCENE_ENTITY ? body.layers & area.layers : body.layers
    this.occupants.set(areaEntity, (this.occupants.get(areaEntity) ?? new Map<number, number>()).set(entity, layers))
    addTo(this.areasAround, entity, areaEntity)
    this.announce(areaEntity, entity, layers, TAET_ENTER)
    if (!inside) this.exit(areaEntity, entity, layers)
  }

  private exit(area: number, entity: number, layers: number): void {
    const [inside, around] = [this.occupants.get(area)!, this.areasAround.get(entity)!]
    if (inside.delete(entity) && inside.size === 0) this.occupants.delete(area)
    if (around.delete(area) && around.size === 0) this.areasAround.delete(entity)
    this.announce(area, entity, layers, TAET_EXIT)
  }

  /** Poses are those of the Transforms: relative to the parent, and for avatars to the scene. */
  private announce(area: number, entity: number, layers: number, eventType: TriggerAreaEventType): void {
    const own = this.transforms.get(area) ?? AT_REST
    const { position, rotation, scale } = this.transforms.get(entity) ?? AT_REST
    this.replica.append(area, core.TriggerAreaResult, {
      triggeredEntity: area,
      triggeredEntityPosition: own.position,
      triggeredEntityRotation: own.rotation,
      eventType,
      trigger: { entity, layers, position, rotation, scale }
    })
  }
}

/** Whether a body that is outside now, and was outside before, went through on a straight way between the two. */
function passedThrough(area: Body, body: Body): boolean {
  if (body.hasJumped || area.hasJumped) return false
  const path = subtract(body.travel, area.travel)
  if (length(path) === 0) return false
  // The boxes rule most near misses out before Rapier is asked.
  const reach = touchingOffsets(area.box, body.box)
  const start = scale(path, -1)
  return rayEntry(reach, start, path, 1) !== undefined && (area.sweep(body, start, path)?.at ?? 0) > 0
}
