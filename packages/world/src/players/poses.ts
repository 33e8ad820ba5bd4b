import type { Entity } from '@diorama/ecs'
import { core } from '../components.js'
import type { Hierarchy } from '../hierarchy/hierarchy.js'
import type { Rotation } from '../math/rotation.js'
import { equal, ONE, type Vector } from '../math/vector.js'
import type { Replica } from '../replica.js'

/** Places the entities that the world owns, and tells the scene when one has moved or the scene has written over it. */
export class Poses {
  private readonly sent = new Map<number, { position: Vector; rotation: Rotation }>()

  constructor(
    private readonly replica: Replica,
    private readonly hierarchy: Hierarchy
  ) {
    replica.table(core.Transform).watch((entity) => this.sent.delete(entity))
  }

  /** Returns whether anything was sent. After a jump there is nothing to draw in between. */
  set(entity: number, position: Vector, rotation: Rotation, jumps = false): boolean {
    const last = this.sent.get(entity)
    if (last && equal(last.position, position) && equal(last.rotation, rotation) && last.rotation.w === rotation.w)
      return false
    this.hierarchy.pin(entity, position, rotation, jumps)
    this.replica.put(entity, core.Transform, { position, rotation, scale: ONE, parent: 0 as Entity })
    this.sent.set(entity, { position, rotation })
    return true
  }
}
