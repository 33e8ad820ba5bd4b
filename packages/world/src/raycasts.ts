import { type PBRaycast, type RaycastHit, RaycastQueryType, ColliderLayer } from '@diorama/ecs'
import { core } from './components.js'
import type { RayHit, Space } from './geometry/space.js'
import type { Hierarchy } from './hierarchy/hierarchy.js'
import { transformPoint } from './math/matrix.js'
import { rotate } from './math/rotation.js'
import { FORWARD, isFiniteVector, normalize, subtract, type Vector, ZERO } from './math/vector.js'
import type { Replica } from './replica.js'

export function toRaycastHit(hit: RayHit, globalOrigin: Vector, direction: Vector): RaycastHit {
  return {
    position: hit.position,
    globalOrigin,
    direction,
    normalHit: hit.normal,
    length: hit.distance,
    meshName: hit.meshName,
    entityId: hit.entity
  }
}

/** Answers each Raycast (ADR-200): once for each write of it, or on every step if it is continuous. */
export class Raycasts {
  private readonly due = new Map<number, PBRaycast>()

  constructor(
    private readonly replica: Replica,
    private readonly hierarchy: Hierarchy,
    private readonly colliders: Space
  ) {
    replica.table(core.Raycast).watch((entity, ray) => (ray ? this.due.set(entity, ray) : this.due.delete(entity)))
  }

  update(): void {
    for (const [entity, ray] of this.due) {
      this.cast(entity, ray)
      if (!ray.continuous) this.due.delete(entity)
    }
  }

  private cast(entity: number, ray: PBRaycast): void {
    const { matrix, rotation, isInvalid } = this.hierarchy.placementOf(entity)
    const origin = transformPoint(matrix, ray.originOffset ?? ZERO)
    const given = ray.direction
    const heading =
      given?.$case === 'globalDirection'
        ? given.globalDirection
        : given?.$case === 'globalTarget'
          ? subtract(given.globalTarget, origin)
          : given?.$case === 'targetEntity'
            ? subtract(this.hierarchy.placementOf(given.targetEntity).matrix.position, origin)
            : rotate(given?.localDirection ?? FORWARD, rotation)
    const direction = normalize(heading)

    const { collisionMask = ColliderLayer.CL_PHYSICS, maxDistance, queryType, timestamp } = ray
    const canHit = queryType !== RaycastQueryType.RQT_NONE && direction !== ZERO && isFiniteVector(origin) && !isInvalid
    const query = {
      origin,
      direction,
      maxDistance,
      accepts: ({ layers }: { layers: number }) => (layers & collisionMask) !== 0
    }
    const hits = canHit
      ? this.colliders.castRay(query, queryType === RaycastQueryType.RQT_QUERY_ALL ? 'all' : 'nearest')
      : []
    this.replica.put(entity, core.RaycastResult, {
      timestamp,
      globalOrigin: origin,
      direction,
      hits: hits.map((hit) => toRaycastHit(hit, origin, direction)),
      tickNumber: this.replica.tickNumber
    })
  }
}
