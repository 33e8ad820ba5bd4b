/** Pushes the player. The renderer takes one impulse and one force, so those of a scene are summed here. */
import { Transform } from '../components/transform.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import { EngineInfo, PhysicsCombinedForce, PhysicsCombinedImpulse } from '../generated/components.js'
import { add, length, scale } from '../helpers/vectors.js'
import type { Vector3Type } from '../schemas/schema.js'
import { coreOf } from './core-of.js'
import { createTimers, type TimerId } from './timers.js'

/** How a push weakens with distance. */
export enum KnockbackFalloff {
  /** The push is as strong anywhere within the radius. */
  CONSTANT = 0,
  /** Down to nothing at the radius. */
  LINEAR = 1,
  /** By 1 / (distance² + 1). */
  INVERSE_SQUARE = 2
}

/** A push is a vector whose length is its strength, or a direction of any length and a magnitude. */
export interface PhysicsSystem {
  /**
   * Gives the player one push. Its strength is the vector's length, or `magnitude` if that is given. Impulses of one
   * frame add up.
   */
  applyImpulseToPlayer(vector: Vector3Type, magnitude?: number): void
  /** An impulse away from a point; upwards if the player is exactly there. */
  applyKnockbackToPlayer(
    fromPosition: Vector3Type,
    magnitude: number,
    radius?: number,
    falloff?: KnockbackFalloff
  ): void
  /** A lasting force. Each source has one, and those of all sources add up. */
  applyForceToPlayer(source: Entity, vector: Vector3Type, magnitude?: number): void
  /** A force that ends after `duration` seconds. Calling again restarts the count. */
  applyForceToPlayerForDuration(source: Entity, duration: number, vector: Vector3Type, magnitude?: number): void
  /** A lasting force away from a point, which follows the player. A negative magnitude attracts. */
  applyRepulsionForceToPlayer(
    source: Entity,
    fromPosition: Vector3Type,
    magnitude: number,
    radius?: number,
    falloff?: KnockbackFalloff
  ): void
  /** Ends the force that was applied with this source. Removing the source entity does not end it. */
  removeForceFromPlayer(source: Entity): void
}

function toPush(vector: Vector3Type, magnitude?: number): Vector3Type | undefined {
  const size = length(vector)
  return size === 0 ? undefined : scale(vector, magnitude === undefined ? 1 : magnitude / size)
}

/** Makes a `Physics` for another engine than the scene's. */
export function createPhysicsSystem(engine: IEngine): PhysicsSystem {
  const player = engine.PlayerEntity
  const transforms = Transform(engine)
  const impulses = PhysicsCombinedImpulse(engine)
  const info = EngineInfo(engine)
  const combinedForce = PhysicsCombinedForce(engine)
  const timers = createTimers(engine)
  const forces = new Map<Entity, Vector3Type>()
  const repulsions = new Map<Entity, () => Vector3Type | undefined>()
  const expiries = new Map<Entity, TimerId>()
  let impulseFrame: number | undefined
  let eventId = 0
  /** The sum that was last written, to notice a scene that writes the component too. */
  let lastForce: Vector3Type | undefined

  function warnOfMixedUse(component: string): void {
    coreOf(engine).faults.warn(
      component,
      `The player's ${component} was changed by hand, and Physics now overwrites it. Use Physics or the component, not both.`
    )
  }

  function awayFrom(
    point: Vector3Type,
    magnitude: number,
    radius = Infinity,
    falloff = KnockbackFalloff.CONSTANT
  ): Vector3Type | undefined {
    const position = transforms.getOrNull(player)?.position
    if (!position) return
    const offset = add(position, scale(point, -1))
    const distance = length(offset)
    if (distance > radius) return
    if (distance === 0) return { x: 0, y: magnitude, z: 0 }
    if (falloff === KnockbackFalloff.LINEAR) magnitude *= 1 - distance / radius
    if (falloff === KnockbackFalloff.INVERSE_SQUARE) magnitude /= distance * distance + 1
    return toPush(offset, magnitude)
  }

  function addImpulse(push: Vector3Type | undefined): void {
    if (!push || length(push) === 0) return
    const writtenId = impulses.getOrNull(player)?.eventId ?? eventId
    if (writtenId !== eventId) {
      if (eventId > 0) warnOfMixedUse('PhysicsCombinedImpulse')
      // The renderer ignores an id that it has seen.
      eventId = Math.max(eventId, writtenId)
      impulseFrame = undefined
    }
    // The renderer's frames count where it reports them: an impulse that it has not yet seen must not be replaced.
    const frame = info.getOrNull(engine.RootEntity)?.tickNumber ?? -1 - coreOf(engine).tick
    const unseen = frame === impulseFrame ? impulses.getOrNull(player)?.vector : undefined
    impulseFrame = frame
    impulses.createOrReplace(
      player,
      unseen ? { vector: add(unseen, push), eventId } : { vector: push, eventId: ++eventId }
    )
  }

  function setForce(source: Entity, push: Vector3Type | undefined): void {
    if (push) forces.set(source, push)
    else if (!forces.delete(source)) return
    const written = combinedForce.getOrNull(player)?.vector
    if (lastForce && written && length(add(written, scale(lastForce, -1))) > 0) warnOfMixedUse('PhysicsCombinedForce')
    lastForce = forces.size > 0 ? [...forces.values()].reduce(add) : undefined
    if (lastForce) combinedForce.createOrReplace(player, { vector: { ...lastForce } })
    else combinedForce.deleteFrom(player)
  }

  function applyForceToPlayer(source: Entity, vector: Vector3Type, magnitude?: number): void {
    const push = toPush(vector, magnitude)
    if (!push) return
    repulsions.delete(source)
    setForce(source, push)
  }

  function removeForceFromPlayer(source: Entity): void {
    timers.clearTimeout(expiries.get(source) ?? 0)
    expiries.delete(source)
    repulsions.delete(source)
    setForce(source, undefined)
  }

  engine.addSystem(() => repulsions.forEach((push, source) => setForce(source, push())), undefined, 'physics')

  return {
    applyForceToPlayer,
    removeForceFromPlayer,
    applyImpulseToPlayer: (vector, magnitude) => addImpulse(toPush(vector, magnitude)),
    applyKnockbackToPlayer: (...knockback) => addImpulse(awayFrom(...knockback)),
    applyForceToPlayerForDuration(source, duration, vector, magnitude) {
      applyForceToPlayer(source, vector, magnitude)
      timers.clearTimeout(expiries.get(source) ?? 0)
      expiries.set(
        source,
        timers.setTimeout(() => removeForceFromPlayer(source), duration * 1000)
      )
    },
    applyRepulsionForceToPlayer(source, ...repulsion) {
      repulsions.set(source, () => awayFrom(...repulsion))
      setForce(source, awayFrom(...repulsion))
    }
  }
}
