import { ColliderLayer } from '@diorama/ecs'
import { PLAYER } from '../components.js'
import type { AvatarSize } from '../explorers.js'
import { capsule } from '../geometry/shapes.js'
import { Body } from '../geometry/space.js'
import { type Angles, anglesToward, fromAngles, type Rotation } from '../math/rotation.js'
import {
  add,
  checkedVector,
  equal,
  subtract,
  type Vector,
  vector,
  horizontal,
  length,
  UP,
  ZERO
} from '../math/vector.js'
import { type Gait, GAITS } from './abilities.js'
import type { Locomotion } from './locomotion.js'

/** Of a world that names no explorer. No specification gives an avatar's size, and explorers differ. */
const PLAIN_SIZE: AvatarSize = { height: 1.8, radius: 0.3, stepHeight: 0.4, steepestDegrees: 50, footRadius: 0.2 }
const EYE_HEIGHT = 1.75

export interface Identity {
  /** A lower-case Ethereum address. */
  userId: string
  /** The name that other players see. */
  displayName: string
  /** True for a player with no wallet. */
  isGuest: boolean
}

const STRAIGHT_METRES = 0.01

/** An avatar, and what its player is trying to do. Each takes effect in the world's next step. */
export class Player {
  /** Of the feet, in the scene. */
  position: Vector
  /** Where the player looks, in radians. The avatar follows the yaw. */
  view: Angles = { pitch: 0, yaw: 0, roll: 0 }
  /** Whether the feet are on the ground or on a collider. */
  isGrounded = false
  /** The entity underfoot; nothing on the bare ground or in the air. */
  standsOn: number | undefined
  /** The entity that was in the way during the last step. */
  blockedBy: number | undefined

  /** Set for an avatar that is moved on another machine: it stays where it is put, even in the air. */
  isRemote = false
  /** Set by `movePlayerTo`, for whoever reports this player's moves to clear. */
  wasMovedByScene = false
  /** Cleared on arrival. Only x and z count. */
  destination: Vector | undefined
  /** Whether the player walks, jogs or runs to the `destination`. */
  gait: Gait = 'jog'
  /** Whether the jump button counts as down, in place of what the local player's keys say. @unpublished */
  holdsJump: boolean | undefined
  /** @internal */
  readonly motion = {
    upwardSpeed: 0,
    /** The speed that impulses and forces have given, in metres per second. */
    drift: ZERO,
    wantsToJump: false,
    /** What an explorer keeps of a player's speed and jumps. It starts anew after a teleport. @unpublished */
    locomotion: undefined as Locomotion | undefined,
    /** @unpublished */
    groundNormal: UP,
    hasJumped: true,
    /** The body underfoot, the spot on it in its own space and in the scene, and the scale that it had. */
    footing: undefined as { body: Body; own: Vector; scene: Vector; scale: Vector } | undefined,
    glide: undefined as { to: Vector; secondsLeft: number; done(arrived: boolean): void } | undefined
  }
  /** @internal */
  readonly body: Body
  /** @unpublished */
  readonly size: AvatarSize

  constructor(
    /** The avatar's entity in this world. */
    readonly entity: number,
    /** Who the player is. */
    readonly identity: Identity,
    position: Vector,
    size = PLAIN_SIZE
  ) {
    this.size = size
    this.position = checkedVector(position, "A player's position")
    const layers = ColliderLayer.CL_PLAYER | (entity === PLAYER ? ColliderLayer.CL_MAIN_PLAYER : 0)
    this.body = new Body(entity, capsule(size.height, size.radius), layers)
  }

  /** The point in the scene from which the player looks. */
  get eyes(): Vector {
    return add(this.position, vector(0, EYE_HEIGHT, 0))
  }

  /** How the avatar is turned, which follows the yaw of the view. */
  get rotation(): Rotation {
    return fromAngles({ pitch: 0, yaw: this.view.yaw, roll: 0 })
  }

  /** Whether `glideTo`, or a `movePlayerTo` with a duration, is under way. */
  get isGliding(): boolean {
    return this.motion.glide !== undefined
  }

  /** Whether the player hangs from an explorer's glider. */
  get isGliderOpen(): boolean {
    return this.motion.locomotion?.isGliderOpen ?? false
  }

  /** Turns the view to a point of the scene. */
  lookAt(point: Vector): void {
    const target = checkedVector(point, 'lookAt')
    if (!equal(target, this.eyes)) this.view = anglesToward(subtract(target, this.eyes))
  }

  /** As `lookAt`, but the view stays level for a point that is straight above or below. @unpublished */
  faceOnArrival(point: Vector): void {
    const way = subtract(checkedVector(point, 'cameraTarget'), this.eyes)
    this.view = length(horizontal(way)) > STRAIGHT_METRES ? anglesToward(way) : { ...this.view, pitch: 0 }
  }

  /** Heads straight for a point, sliding along what is in the way. */
  walkTo(point: Vector, gait: Gait = 'jog'): void {
    if (!GAITS.includes(gait)) throw new Error(`There is no gait "${gait}". Use one of: ${GAITS.join(', ')}.`)
    this.destination = checkedVector(point, 'walkTo')
    this.gait = gait
  }

  /** One press of the jump button. In the air, an explorer takes it for the second jump. */
  jump(): void {
    this.motion.wantsToJump = true
  }

  /** Passes through nothing on the way. */
  teleport(point: Vector): void {
    this.position = checkedVector(point, 'teleport')
    this.interrupt()
    this.motion.hasJumped = true
  }

  /** Makes this a remote avatar, and puts it where it is said to be. Unless it `jumped`, it passes what is between. */
  moveTo(position: Vector, yaw: number, jumped: boolean): void {
    this.isRemote = true
    this.position = position
    this.view = { pitch: 0, yaw, roll: 0 }
    this.motion.hasJumped ||= jumped
  }

  /** Floats to a point in a straight line, through anything. Resolves to false if another move cuts it short. */
  glideTo(point: Vector, seconds: number): Promise<boolean> {
    const to = checkedVector(point, 'glideTo')
    this.interrupt()
    return new Promise((done) => (this.motion.glide = { to, secondsLeft: seconds, done }))
  }

  private interrupt(): void {
    this.motion.glide?.done(false)
    Object.assign(this.motion, {
      upwardSpeed: 0,
      drift: ZERO,
      footing: undefined,
      glide: undefined,
      locomotion: undefined
    })
    this.destination = undefined
    this.isGrounded = false
  }
}
