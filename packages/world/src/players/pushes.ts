import type { PBPhysicsCombinedForce } from '@diorama/ecs'
import { core, PLAYER } from '../components.js'
import { add, isFiniteVector, length, scale, type Vector, vector, ZERO } from '../math/vector.js'
import type { Replica, Table } from '../replica.js'

/** An avatar has a mass of 1, so an impulse is in metres per second and a force in metres per second squared. */
export interface Push {
  impulse: Vector
  force: Vector
}

export const NO_PUSH: Push = { impulse: ZERO, force: ZERO }

/** The desktop explorer's numbers. A drag is the share of the speed that would be lost in a second at that rate. */
export const FASTEST_PUSH = 50
export const AIR_DRAG = 1.5
const GROUND_DRAG = 4
const SLOWEST_PUSH = 0.01

const usable = (given: Vector | undefined): Vector => (given && isFiniteVector(given) ? given : ZERO)

/** The speed that pushes have given an avatar, after one more step. An upward force acts on gravity, and not here. */
export function driftAfter(drift: Vector, { impulse, force }: Push, isGrounded: boolean, dt: number): Vector {
  const pushed = add(add(drift, impulse), vector(force.x * dt, 0, force.z * dt))
  const { x, y, z } = scale(pushed, Math.max(0, 1 - (AIR_DRAG + (isGrounded ? GROUND_DRAG : 0)) * dt))
  const slowed = vector(x, isGrounded ? 0 : y, z)
  const speed = length(slowed)
  return speed < SLOWEST_PUSH ? ZERO : speed > FASTEST_PUSH ? scale(slowed, FASTEST_PUSH / speed) : slowed
}

/** Collects the impulses and the force that the scene puts on the local player. */
export class Pushes {
  private impulse = ZERO
  private lastEventId: number | undefined
  private readonly forces: Table<PBPhysicsCombinedForce>

  constructor(replica: Replica) {
    this.forces = replica.table(core.PhysicsCombinedForce)
    replica.table(core.PhysicsCombinedImpulse).watch((entity, impulse) => {
      if (entity !== PLAYER) return
      if (impulse && impulse.eventId !== this.lastEventId) this.impulse = add(this.impulse, usable(impulse.vector))
      this.lastEventId = impulse?.eventId
    })
  }

  /** For one step. An impulse is given only once. */
  take(): Push {
    const push = { impulse: this.impulse, force: usable(this.forces.get(PLAYER)?.vector) }
    this.impulse = ZERO
    return push.impulse === ZERO && push.force === ZERO ? NO_PUSH : push
  }
}
