/** Whether a player should have an entity, by what the scene gave `setInterest`. A child goes with its synced parents. */
import { AvatarAttach, type Entity, Transform, type TransformType, type Vector3Type } from '@diorama/ecs'
import { storeOf, worldPosition } from '@diorama/ecs/internal'
import { running } from '../../../internal/current-player.js'
import type { SharedState } from '../state/shared-state.js'

/** Decides which synced entities a player is sent. A child goes with its synced parents. */
export interface InterestOptions {
  /** How near a player must be to get an entity, in metres. A function gives each its own, which may be `Infinity`. */
  distance?: number | ((entity: Entity) => number)
  /** Returns false to keep the entity from the player with that address, however near they are. */
  rule?: (entity: Entity, address: string) => boolean
}

/** Where an entity is, and the square of the distance from which a player gets it. */
export interface Range extends Vector3Type {
  squared: number
}

/** Players can make chains of parents of any length, and circles. */
const MAX_DEPTH = 32
const PLAYER = 1
const CAMERA = 2

export const isDistance = (value: unknown): value is number => typeof value === 'number' && value >= 0

export class InterestRules {
  options: InterestOptions = {}
  private readonly transforms = storeOf<TransformType>(Transform)

  constructor(private readonly state: SharedState) {}

  topOf(entity: Entity): Entity {
    const parents = this.state.core.networkParents
    for (let depth = 0; depth < MAX_DEPTH && parents.has(entity); depth++) entity = parents.get(entity)!
    return entity
  }

  /** Returns nothing if distance plays no part for this entity. */
  rangeOf(entity: Entity): Range | undefined {
    const { distance = Infinity } = this.options
    if (distance === Infinity) return
    const top = this.topOf(entity)
    const transform = this.transforms.live.get(top)?.value
    if (!transform || transform.parent === PLAYER || transform.parent === CAMERA || AvatarAttach.has(top)) return
    const metres = typeof distance === 'number' ? distance : this.askDistance(distance, top)
    if (metres === Infinity) return
    const { x, y, z } = worldPosition(this.transforms, top)
    return { x, y, z, squared: metres * metres }
  }

  /** A rule that fails keeps the entity back, since it may guard a secret. */
  allows(entity: Entity, address: string): boolean {
    const { rule } = this.options
    if (!rule) return true
    const { networkParents, faults } = this.state.core
    running.player = address
    try {
      let next: Entity | undefined = entity
      for (let depth = 0; next !== undefined && depth <= MAX_DEPTH; depth++, next = networkParents.get(next)) {
        const answer: unknown = rule(next, address)
        if (answer === false) return false
        if (answer !== true) throw new Error('The rule must return true or false at once. Do not make it async.')
      }
      return true
    } catch (error) {
      faults.report(error, 'the rule of setInterest')
      return false
    } finally {
      running.player = undefined
    }
  }

  private askDistance(distance: (entity: Entity) => number, entity: Entity): number {
    try {
      const metres: unknown = distance(entity)
      if (isDistance(metres)) return metres
      throw new Error(`The distance of entity ${entity} is ${String(metres)}. Return a number of metres from 0 up.`)
    } catch (error) {
      this.state.core.faults.report(error, 'the distance of setInterest')
      return 0
    }
  }
}
