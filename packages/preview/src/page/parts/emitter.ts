/** When a ParticleSystem's particles are born, and how they move. It draws nothing. */
import type { PBParticleSystem, PBParticleSystem_Burst } from '@diorama/ecs'
import { MathUtils, type Matrix4, Quaternion, Vector3 } from 'three'

export interface Particle {
  /** In three.js's coordinates: from the entity, or for a system that simulates in the world, from the scene's corner. */
  position: Vector3
  velocity: Vector3
  age: number
  /** From 0 to 1: where its size and its colour lie in their ranges. */
  luck: [size: number, colour: number]
}

export const MAX_PARTICLES = 10_000
const GRAVITY = 9.81
const MAX_BURSTS_AT_ONCE = 100
/** `dampen` is for one frame of an explorer's. */
const FRAMES_PER_SECOND = 30

export const lifetimeOf = ({ lifetime = 5 }: PBParticleSystem): number => Math.max(lifetime, 0.001) || 5

const spread = (): number => Math.random() - 0.5

/** A place and a heading, from the entity. */
function birthOf({ shape }: PBParticleSystem): [Vector3, Vector3] {
  if (shape?.$case === 'box') {
    const { x, y, z } = shape.box.size ?? { x: 1, y: 1, z: 1 }
    return [new Vector3(spread() * x, spread() * y, spread() * z), new Vector3(0, 0, 1)]
  }
  if (shape?.$case === 'cone') {
    const { angle = 25, radius = 1 } = shape.cone
    const [out, turn] = [Math.sqrt(Math.random()), Math.random() * 2 * Math.PI]
    const outwards = new Vector3(Math.cos(turn), Math.sin(turn), 0)
    const tilt = MathUtils.degToRad(angle) * out
    return [outwards.clone().multiplyScalar(out * radius), outwards.multiplyScalar(Math.sin(tilt)).setZ(Math.cos(tilt))]
  }
  const heading = new Vector3().randomDirection()
  const radius = shape?.$case === 'sphere' ? (shape.sphere.radius ?? 1) : 0
  return [heading.clone().multiplyScalar(radius * Math.cbrt(Math.random())), heading]
}

/** How many particles a burst gives from one time of the cycle up to another. */
function burstBetween(burst: PBParticleSystem_Burst, from: number, to: number): number {
  const { time, count, cycles = 1, interval = 0.01, probability = 1 } = burst
  const countBefore = (seconds: number): number =>
    MathUtils.clamp(Math.ceil((seconds - time) / Math.max(interval, 0.001)), 0, cycles > 0 ? cycles : Infinity)
  let born = 0
  for (let due = Math.min(countBefore(to) - countBefore(from), MAX_BURSTS_AT_ONCE); due > 0; due--)
    if (Math.random() < probability) born += count
  return born
}

export class Emitter {
  particles: Particle[] = []
  private seconds = 0
  /** The part of a particle that the rate has given, and that has not been born yet. */
  private owed = 0

  reset(): void {
    Object.assign(this, { particles: [], seconds: 0, owed: 0 })
  }

  /** `pose` takes the entity's space to the scene's. With `isInWorld`, a particle keeps its place when the entity moves. */
  advance(settings: PBParticleSystem, dt: number, pose: Matrix4, isInWorld: boolean): void {
    const { gravity = 0, additionalForce: force, limitVelocity: limit, initialVelocitySpeed: speeds } = settings
    const lifetime = lifetimeOf(settings)
    const pull = new Vector3(-(force?.x ?? 0), (force?.y ?? 0) - gravity * GRAVITY, force?.z ?? 0)
    const turn = new Quaternion()
    pose.decompose(new Vector3(), turn, new Vector3())
    if (!isInWorld) pull.applyQuaternion(turn.clone().invert())

    this.particles = this.particles.filter((particle) => (particle.age += dt) < lifetime)
    const kept = (1 - MathUtils.clamp(limit?.dampen ?? 1, 0, 1)) ** (dt * FRAMES_PER_SECOND)
    for (const { position, velocity } of this.particles) {
      const speed = velocity.addScaledVector(pull, dt).length()
      if (limit && speed > limit.speed) velocity.setLength(limit.speed + (speed - limit.speed) * kept)
      position.addScaledVector(velocity, dt)
    }

    const spare = Math.min(settings.maxParticles ?? 1000, MAX_PARTICLES) - this.particles.length
    for (let due = Math.min(this.dueAfter(settings, dt), spare); due > 0; due--) {
      const [position, velocity] = birthOf(settings)
      velocity.multiplyScalar(speeds ? MathUtils.lerp(speeds.start, speeds.end, Math.random()) : 1)
      if (isInWorld) position.applyMatrix4(pose)
      if (isInWorld) velocity.applyQuaternion(turn)
      this.particles.push({ position, velocity, age: 0, luck: [Math.random(), Math.random()] })
    }
  }

  /** A cycle of emission is as long as a particle's life. */
  private dueAfter(settings: PBParticleSystem, dt: number): number {
    const { active = true, loop = true, rate = 10, bursts } = settings
    const cycle = lifetimeOf(settings)
    if (loop && this.seconds >= cycle) this.seconds = 0
    if (!active || this.seconds >= cycle) return 0
    const [from, to] = [this.seconds, (this.seconds += dt)]
    const steady = Math.floor((this.owed += MathUtils.clamp(rate * dt, 0, MAX_PARTICLES) || 0))
    this.owed -= steady
    return (bursts?.values ?? []).reduce((sum, burst) => sum + burstBetween(burst, from, to), steady)
  }
}
