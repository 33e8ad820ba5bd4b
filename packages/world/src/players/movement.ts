/**
 * Moves one avatar for one step.
 *
 * Only the part above step height is swept against walls, and rays find the ground below it. So stairs and slopes need
 * no special case, and the feet rest exactly on the surface, however that moves.
 */
import { capsule } from '../geometry/shapes.js'
import { Solid, type Touch } from '../geometry/solid.js'
import type { Body, RayHit, Space } from '../geometry/space.js'
import { overlaps, padded, swept } from '../math/box.js'
import { scaleOf, transformPoint, translation } from '../math/matrix.js'
import {
  add,
  addScaled,
  dot,
  DOWN,
  horizontal,
  length,
  lerp,
  normalize,
  scale,
  subtract,
  type Vector,
  vector,
  ZERO
} from '../math/vector.js'
import { AVATAR, type Player } from './player.js'
import { driftAfter, FASTEST_PUSH, NO_PUSH, type Push } from './pushes.js'

export const GRAVITY = 9.8
const STEP_HEIGHT = 0.4
/** The gap kept from walls, so that the next sweep does not start in one. */
const SKIN = 0.005
/** The least `y` of the normal of a slope that can be climbed: 50 degrees. */
const STEEPEST = Math.cos((50 * Math.PI) / 180)
/** In one step. No force that a scene can give may take a position out of the range of numbers. */
const LONGEST_DROP = 1e6
const MAX_SLIDES = 4
/** A longer stride is split, or it would miss the stairs on its way. */
const LONGEST_STRIDE = 0.2
const MAX_STRIDES = 64
/** In metres per second. A platform that goes faster has been put elsewhere, and leaves its riders behind. */
const FASTEST_RIDE = 60
const FOOT_RADIUS = 0.2
const FOOT = [
  ZERO,
  vector(FOOT_RADIUS, 0, 0),
  vector(-FOOT_RADIUS, 0, 0),
  vector(0, 0, FOOT_RADIUS),
  vector(0, 0, -FOOT_RADIUS)
]

const TORSO = capsule(AVATAR.height - STEP_HEIGHT, AVATAR.radius)
const TORSO_CENTER = vector(0, (AVATAR.height + STEP_HEIGHT) / 2, 0)

export interface Abilities {
  /** In metres per second, for the gait asked for. */
  speed: number
  jumpHeight: number
}

export class Movement {
  private readonly torso = new Solid(TORSO)
  private announceArrival: ((arrived: boolean) => void) | undefined

  constructor(
    private readonly player: Player,
    private readonly space: Space,
    private readonly blocks: (body: Body) => boolean
  ) {}

  /** `heading` is where held keys point, for a player who has no destination. */
  step(dt: number, heading: Vector, { speed, jumpHeight }: Abilities, push = NO_PUSH): void {
    const { player } = this
    const { motion } = player
    player.blockedBy = undefined
    this.announceArrival?.(true)
    this.announceArrival = undefined
    if (motion.glide) return this.glide(motion.glide, dt)

    this.ride(dt)
    this.pushOutOfColliders(dt)
    if (motion.wantsToJump && player.isGrounded && jumpHeight > 0) {
      motion.upwardSpeed = Math.sqrt(2 * GRAVITY * jumpHeight)
      player.isGrounded = false
    }
    motion.wantsToJump = false
    if (push !== NO_PUSH || motion.drift !== ZERO) this.takePush(push, dt)

    const way = player.destination
      ? horizontal(subtract(player.destination, player.position))
      : scale(heading, speed * dt)
    const walk = scale(normalize(way), Math.min(length(way), speed * dt))
    const move = addScaled(walk, horizontal(motion.drift), dt)
    const strides = Math.min(Math.max(1, Math.ceil(length(move) / LONGEST_STRIDE)), MAX_STRIDES)
    for (let i = 0; i < strides; i++) {
      this.stride(scale(move, 1 / strides))
      this.fall(dt / strides, GRAVITY - push.force.y)
    }
    if (player.destination && length(horizontal(subtract(player.destination, player.position))) < 1e-6) {
      player.position = { ...player.destination, y: player.position.y }
      player.destination = undefined
    }
  }

  private takePush(push: Push, dt: number): void {
    const { player } = this
    const { motion } = player
    // A jump pad throws a player who falls on it as high as one who walks on to it.
    if (push.impulse.y > 0) motion.upwardSpeed = Math.max(0, motion.upwardSpeed)
    if (push.impulse.y > 0 || push.force.y > GRAVITY) player.isGrounded = false
    motion.drift = driftAfter(motion.drift, push, player.isGrounded, dt)
  }

  private glide(glide: NonNullable<Player['motion']['glide']>, dt: number): void {
    const { player } = this
    const arrives = glide.secondsLeft <= dt + 1e-9
    player.position = arrives ? glide.to : lerp(player.position, glide.to, dt / glide.secondsLeft)
    glide.secondsLeft -= dt
    if (!arrives) return
    player.motion.glide = undefined
    // A step later, when the scene has the player's new Transform.
    this.announceArrival = glide.done
  }

  /** Follows the spot that the player stood on. */
  private ride(dt: number): void {
    const { player, space } = this
    const { footing } = player.motion
    if (!footing || !space.changed.has(footing.body) || !space.has(footing.body)) return
    const { body, own, scale: before } = footing
    // A floor that shrinks slides away under the feet.
    const now = scaleOf(body.matrix)
    const spot = vector((own.x * before.x) / now.x, own.y, (own.z * before.z) / now.z)
    const carried = subtract(transformPoint(body.matrix, spot), footing.scene)
    if (!(length(carried) <= FASTEST_RIDE * dt)) return
    player.position = add(player.position, vector(0, carried.y, 0))
    this.slide(horizontal(carried), footing.body)
  }

  /**
   * Lets a moving wall push the player, and lifts them out of a floor. A wall that appears around them does neither:
   * they can walk out of it.
   */
  private pushOutOfColliders(dt: number): void {
    for (const body of this.space.changed) if (body.origin) this.dodge(body, dt)
    for (const body of this.near(ZERO)) {
      const touch = body.penetration(this.placeTorso())
      if (!touch) continue
      if (touch.normal.y >= STEEPEST) this.player.position = add(this.player.position, vector(0, touch.at + SKIN, 0))
      else if (body.origin) this.slide(scale(horizontal(touch.normal), touch.at + SKIN), body)
    }
  }

  /** A wall can come so far in one step that it ends up past the player's middle, or past all of them. */
  private dodge(body: Body, dt: number): void {
    const distance = Math.hypot(body.matrix.position.x - body.origin!.x, body.matrix.position.z - body.origin!.z)
    if (distance < LONGEST_STRIDE || distance > FASTEST_RIDE * dt || body === this.player.motion.footing?.body) return
    if (!overlaps(body.sweptBox, this.placeTorso().box) || !this.blocks(body)) return
    const { travel } = body
    const touch = body.sweep(this.torso, travel, scale(travel, -1))
    const wall = touch && normalize(horizontal(touch.normal))
    if (wall) this.slide(scale(wall, Math.max(0, dot(travel, wall)) * (1 - touch.at) + SKIN), body)
  }

  private stride(move: Vector): void {
    const { player } = this
    if (length(move) === 0) return
    const from = player.position
    this.slide(move)
    const ground = this.groundWithin(0)
    if (!ground || ground.normal.y >= STEEPEST || ground.position.y <= from.y + 1e-6) return
    player.position = from
    player.blockedBy = ground.entity
  }

  private slide(move: Vector, ignored?: Body): void {
    const { player } = this
    const wanted = move
    for (let i = 0; i < MAX_SLIDES && length(move) > 1e-9 && dot(move, wanted) > 0; i++) {
      const hit = this.sweep(move, ignored)
      player.position = addScaled(player.position, move, hit?.at ?? 1)
      if (!hit) return
      player.blockedBy = hit.body.entity
      const wall = normalize(horizontal(hit.normal), scale(normalize(move), -1))
      const left = scale(move, 1 - hit.at)
      move = addScaled(left, wall, -dot(left, wall))
    }
  }

  private fall(dt: number, gravity: number): void {
    const { player } = this
    const { motion } = player
    const speed = motion.upwardSpeed - (gravity * dt) / 2
    const rise = player.isGrounded ? 0 : ((gravity < 0 ? Math.min(speed, FASTEST_PUSH) : speed) + motion.drift.y) * dt
    motion.upwardSpeed = player.isGrounded ? 0 : motion.upwardSpeed - gravity * dt
    if (gravity < 0) motion.upwardSpeed = Math.min(motion.upwardSpeed, FASTEST_PUSH)
    motion.footing = player.standsOn = undefined
    if (rise > 0) {
      const ceiling = this.sweep(vector(0, rise, 0))
      player.position = add(player.position, vector(0, rise * (ceiling?.at ?? 1), 0))
      if (ceiling) Object.assign(motion, { upwardSpeed: 0, drift: horizontal(motion.drift) })
      return
    }

    // Someone who is walking follows the ground down a step; someone in the air lands only on what they reach.
    const reach = player.isGrounded ? STEP_HEIGHT : Math.min(-rise, LONGEST_DROP)
    const ground = this.groundWithin(reach + 1e-6)
    const { y } = player.position
    const isOnBody = ground !== undefined && ground.position.y >= -1e-6
    const level = isOnBody ? ground.position.y : y - reach <= 1e-6 ? 0 : undefined
    player.isGrounded = level !== undefined
    // Rounding in the rays must not make a still player seem to move.
    player.position = {
      ...player.position,
      y: level === undefined ? y + Math.max(rise, -reach) : Math.abs(level - y) < 1e-6 ? y : level
    }
    if (player.isGrounded) motion.upwardSpeed = 0
    if (!isOnBody) return
    player.standsOn = ground.entity
    motion.footing = {
      body: ground.body,
      own: ground.body.toOwnSpace(player.position),
      scene: player.position,
      scale: scaleOf(ground.body.matrix)
    }
  }

  /** The highest surface under the feet, from step height down to `depth` below them. */
  private groundWithin(depth: number): (RayHit & { body: Body }) | undefined {
    const top = add(this.player.position, vector(0, STEP_HEIGHT + SKIN, 0))
    const query = { direction: DOWN, maxDistance: STEP_HEIGHT + SKIN + depth, accepts: this.blocks }
    const hits = FOOT.flatMap((offset) => this.space.castRay({ ...query, origin: add(top, offset) }, 'nearest'))
    return hits.sort((a, b) => a.distance - b.distance)[0]
  }

  private sweep(move: Vector, ignored?: Body): (Touch & { body: Body }) | undefined {
    let first: (Touch & { body: Body }) | undefined
    for (const body of this.near(move)) {
      const touch = body === ignored ? undefined : body.sweep(this.torso, ZERO, move, SKIN)
      // A wall that the move only grazes is no obstacle.
      const isInTheWay = touch && dot(touch.normal, normalize(move)) < -1e-3
      if (isInTheWay && touch.at < (first?.at ?? Infinity)) first = { ...touch, body }
    }
    return first
  }

  private near(move: Vector): Body[] {
    return this.space.grid.search(padded(swept(this.placeTorso().box, move), SKIN)).filter(this.blocks)
  }

  private placeTorso(): Solid {
    return this.torso.moveTo(translation(add(this.player.position, TORSO_CENTER)))
  }
}
