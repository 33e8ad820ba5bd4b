/**
 * How an explorer turns a player's keys into speed: acceleration, jumps and the glider.
 *
 * It knows nothing of colliders. `Movement` tells it what is underfoot, and carries out what it asks for.
 */
import type { Explorer, Ramp } from '../explorers.js'
import { addScaled, dot, length, normalize, scale, subtract, type Vector, ZERO } from '../math/vector.js'
import type { Abilities } from './abilities.js'

export interface Controls {
  /** Level and of length 1, or zero. */
  heading: Vector
  pressesJump: boolean
  holdsJump: boolean
}

export interface Situation {
  isGrounded: boolean
  groundNormal: Vector
  y: number
  upwardSpeed: number
  hasGroundWithin(metres: number): boolean
}

/** What to do for one short step. */
export interface Stride {
  velocity: Vector
  upwardSpeed: number
  leavesGround: boolean
  /** In metres per second squared, before any force of the scene's. */
  gravity: number
  /** The fastest that the avatar may fall. */
  fallingSpeed: number
}

const NEVER = -Infinity
/** Sums of steps round, so a time counts as reached this much early. */
const INSTANT_SECONDS = 1e-9

const mix = (from: number, to: number, share: number): number => from + (to - from) * Math.min(Math.max(share, 0), 1)

function toward(from: Vector, to: Vector, most: number): Vector {
  const way = subtract(to, from)
  return length(way) <= most ? to : addScaled(from, normalize(way), most)
}

export class Locomotion {
  private velocity = ZERO
  /** The speed that the keys ask for so far, which in the air is not yet the avatar's. */
  private pace = 0
  /** From 0 to 1, as a key stays down. */
  private effort = 0
  private jumps = 0
  private wantsGlider = false
  /** The height from which the present fall began. */
  private top = NEVER
  /** The rest are times on this clock, in seconds. */
  private now = 0
  private pressedAt = NEVER
  private groundedAt = NEVER
  private jumpedAt = NEVER
  private pausedUntil: number | undefined
  private gliderOpenAt: number | undefined
  private gliderClosedAt = NEVER
  private stoppedUntil = NEVER

  constructor(private readonly explorer: Explorer) {}

  get isGliderOpen(): boolean {
    return this.gliderOpenAt !== undefined && this.since(this.gliderOpenAt) >= 0
  }

  /** Whether the avatar is held still after a hard landing. */
  get isStopped(): boolean {
    return this.since(this.stoppedUntil) < 0
  }

  copy(): Locomotion {
    return Object.assign(new Locomotion(this.explorer), this)
  }

  /** For a player who has arrived where they were going. */
  halt(): void {
    this.velocity = ZERO
    this.pace = 0
  }

  step(dt: number, controls: Controls, abilities: Abilities, situation: Situation): Stride {
    const { gravity, jump, glider } = this.explorer
    if (controls.pressesJump) this.pressedAt = this.now
    this.noteGround(abilities, situation)
    const heading = this.isStopped || abilities.speed === 0 ? ZERO : controls.heading
    this.accelerate(dt, heading, abilities, situation)
    const height = this.takeJump(heading, abilities, situation)
    this.workGlider(controls, abilities, situation)

    const isPaused = this.pausedUntil !== undefined
    const upwardSpeed = height > 0 ? Math.sqrt(2 * gravity.rising * height) : isPaused ? 0 : situation.upwardSpeed
    const isHeld = controls.holdsJump && this.since(this.jumpedAt) < jump.hold.seconds
    // The step in which a jump peaks is mostly a fall if the speed is less than half a step's worth.
    const pull = upwardSpeed > (gravity.rising * dt) / 2 ? gravity.rising : gravity.falling
    const brakes = glider.brakesWhileOpening ? this.gliderOpenAt !== undefined : this.isGliderOpen
    this.now += dt
    return {
      velocity: this.velocity,
      upwardSpeed,
      leavesGround: height > 0,
      gravity: isPaused ? 0 : pull * (isHeld ? jump.hold.gravityShare : 1),
      fallingSpeed: brakes ? abilities.glidingFallingSpeed : Infinity
    }
  }

  private since(time: number): number {
    return this.now - time + INSTANT_SECONDS
  }

  private noteGround({ hardLandingCooldown }: Abilities, { isGrounded, y, upwardSpeed }: Situation): void {
    const { hardFall, jump, airJump } = this.explorer
    if (isGrounded) {
      const wasLong = this.groundedAt !== NEVER && this.since(this.groundedAt) > hardFall.seconds
      if (wasLong || this.top - y > hardFall.metres) this.stoppedUntil = this.now + hardLandingCooldown
      this.groundedAt = this.now
      this.jumps = 0
      this.pausedUntil = undefined
    } else if (this.jumps === 0 && (upwardSpeed > 0 || this.since(this.groundedAt) >= jump.lateSeconds))
      this.jumps = airJump.followsFall ? 1 : 2
    if (isGrounded || upwardSpeed >= 0 || this.isGliderOpen) this.top = y
  }

  private accelerate(dt: number, heading: Vector, abilities: Abilities, { isGrounded, groundNormal }: Situation): void {
    const { acceleration, airDrag, slopeEffect } = this.explorer
    const isMoving = length(heading) > 0
    if ('turnSeconds' in acceleration) {
      const speed = Math.min(abilities.speed, this.isGliderOpen ? abilities.glidingSpeed : Infinity)
      const before = toward(ZERO, this.velocity, speed)
      this.velocity = toward(before, scale(heading, speed), (speed * dt) / acceleration.turnSeconds)
      return
    }
    const degreesUphill = isGrounded ? (Math.atan2(-dot(heading, groundNormal), groundNormal.y) * 180) / Math.PI : 0
    const speed = (this.isGliderOpen ? abilities.glidingSpeed : abilities.speed) * (1 - slopeEffect * degreesUphill)
    this.effort = mix(0, 1, this.effort + ((isMoving ? 1 : -1) * dt) / acceleration.rampSeconds)
    const ramp: Ramp = isGrounded ? acceleration.ground : acceleration.air
    const gain = mix(...ramp, this.effort) * dt
    this.pace = isMoving ? Math.min(this.pace + gain, speed) : 0
    const wanted = scale(heading, this.pace)
    const steered = isGrounded ? wanted : toward(this.velocity, wanted, gain)
    this.velocity = isGrounded ? steered : scale(steered, Math.max(0, 1 - airDrag * length(steered) * dt))
  }

  /** Returns the height of the jump that begins in this step, or 0. */
  private takeJump(heading: Vector, abilities: Abilities, { upwardSpeed }: Situation): number {
    const { jump, airJump } = this.explorer
    if (this.pausedUntil !== undefined) {
      if (this.since(this.pausedUntil) < 0) return 0
      this.pausedUntil = undefined
      if (airJump.dashSpeed > 0) {
        this.pace = Math.max(airJump.dashSpeed, length(this.velocity))
        this.velocity = scale(heading, this.pace)
      }
      return abilities.doubleJumpHeight
    }
    if (this.since(this.pressedAt) > jump.earlySeconds || this.isStopped) return 0
    const runShare = abilities.isRunning ? length(this.velocity) / abilities.runSpeed || 0 : 0
    const height = mix(abilities.jumpHeight, abilities.runJumpHeight, runShare)
    const isFirst = this.jumps === 0 && height > 0 && upwardSpeed <= 0
    if (!isFirst && !(this.hasAirJump(abilities) && this.since(this.jumpedAt) >= airJump.afterSeconds)) return 0
    this.jumps++
    this.jumpedAt = this.now
    this.pressedAt = NEVER
    if (isFirst) return height
    this.pausedUntil = this.now + airJump.pauseSeconds
    return 0
  }

  private hasAirJump({ doubleJumpHeight }: Abilities): boolean {
    return this.jumps === 1 && doubleJumpHeight > 0 && this.gliderOpenAt === undefined
  }

  private workGlider({ pressesJump, holdsJump }: Controls, abilities: Abilities, situation: Situation): void {
    const { glider, jump } = this.explorer
    const isOut = this.gliderOpenAt !== undefined
    const isPressed = this.since(this.pressedAt) <= jump.earlySeconds
    // A press that a jump has not used is for the glider.
    if (glider.isToggled) this.wantsGlider = isOut !== isPressed
    else this.wantsGlider = holdsJump && (this.wantsGlider || (pressesJump && isPressed && !this.hasAirJump(abilities)))
    const mayGlide =
      this.wantsGlider &&
      this.jumps > 0 &&
      !this.hasAirJump(abilities) &&
      abilities.glidingFallingSpeed < Infinity &&
      !situation.hasGroundWithin(glider.leastHeight)
    const isReady =
      this.since(this.jumpedAt) >= glider.afterJumpSeconds &&
      this.since(this.gliderClosedAt) >= glider.afterClosingSeconds
    if (isOut === mayGlide || (mayGlide && !isReady)) return
    if (isOut) this.gliderClosedAt = this.now
    if (isOut && !glider.isToggled) this.wantsGlider = false
    else this.pressedAt = NEVER
    this.gliderOpenAt = isOut ? undefined : this.now + glider.openingSeconds
  }
}
