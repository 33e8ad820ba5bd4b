/**
 * Moves one avatar for one step.
 *
 * Only the part above step height is swept against walls, and rays find the ground below it. So stairs and slopes need
 * no special case, and the feet rest exactly on the surface, however that moves.
 */
import type { Explorer } from '../explorers.js'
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
  UP,
  type Vector,
  vector,
  ZERO
} from '../math/vector.js'
import type { Abilities } from './abilities.js'
import { type Controls, Locomotion } from './locomotion.js'
import type { Player } from './player.js'
import { driftAfter, FASTEST_PUSH, NO_PUSH, type Push } from './pushes.js'

/** Of a world that names no explorer. */
export const GRAVITY = 9.8
/** The gap kept from walls, so that the next sweep does not start in one. */
const SKIN = 0.005
/** In one step. No force that a scene can give may take a position out of the range of numbers. */
const LONGEST_DROP = 1e6
const MAX_SLIDES = 4
/** A longer stride is split, or it would miss the stairs on its way. */
const LONGEST_STRIDE = 0.2
const MAX_STRIDES = 64
/** Explorers work out a player's speed about this often. */
const LOCOMOTION_SECONDS = 1 / 60
/** In metres per second. A platform that goes faster has been put elsewhere, and leaves its riders behind. */
const FASTEST_RIDE = 60
/** A fall this long passes the height of any scene. */
const REHEARSED_FALL_SECONDS = 10

type Keys = Omit<Controls, 'pressesJump'>

export const NO_KEYS: Keys = { heading: ZERO, holdsJump: false }

export class Movement {
  private readonly torso: Solid
  private readonly torsoCenter: Vector
  /** Where the rays that find the ground start, from the middle of the feet. */
  private readonly foot: Vector[]
  /** The least `y` of the normal of a slope that can be climbed. */
  private readonly steepest: number
  private announceArrival: ((arrived: boolean) => void) | undefined

  constructor(
    private readonly player: Player,
    private readonly space: Space,
    private readonly blocks: (body: Body) => boolean,
    private readonly explorer: Explorer | undefined
  ) {
    const { height, radius, stepHeight, steepestDegrees, footRadius: r } = player.size
    this.torso = new Solid(capsule(height - stepHeight, radius))
    this.torsoCenter = vector(0, (height + stepHeight) / 2, 0)
    this.foot = r > 0 ? [ZERO, vector(r, 0, 0), vector(-r, 0, 0), vector(0, 0, r), vector(0, 0, -r)] : [ZERO]
    this.steepest = Math.cos((steepestDegrees * Math.PI) / 180)
  }

  /** `keys.heading` is for a player who has no destination. */
  step(dt: number, keys: Keys, abilities: Abilities, push = NO_PUSH): void {
    const { player, explorer } = this
    const { motion } = player
    player.blockedBy = undefined
    this.announceArrival?.(true)
    this.announceArrival = undefined
    if (motion.glide) return this.glide(motion.glide, dt)

    this.ride(dt)
    this.pushOutOfColliders(dt)
    if (explorer) this.moveAs(explorer, dt, keys, abilities, push)
    else this.movePlainly(dt, keys.heading, abilities, push)
    motion.wantsToJump = false
  }

  /** Moves a stand-in with no time passing: up by `rise` or to the ceiling, along by `move`, and down on to a floor. @unpublished */
  rehearse(move: Vector, rise: number): void {
    const { player } = this
    const lift = vector(0, rise, 0)
    if (rise > 0) player.position = addScaled(player.position, lift, this.sweep(lift)?.at ?? 1)
    player.isGrounded = rise === 0
    player.motion.upwardSpeed = 0
    this.travel(move, GRAVITY, 0)
    if (!player.isGrounded) this.fall(REHEARSED_FALL_SECONDS, GRAVITY)
  }

  /** At full speed from the first step, and with one jump. */
  private movePlainly(dt: number, heading: Vector, { speed, jumpHeight }: Abilities, push: Push): void {
    const { player } = this
    const { motion } = player
    if (motion.wantsToJump && player.isGrounded && jumpHeight > 0) {
      motion.upwardSpeed = Math.sqrt(2 * GRAVITY * jumpHeight)
      player.isGrounded = false
    }
    this.takePush(push, GRAVITY, dt)
    const way = this.wayLeft() ?? scale(heading, speed * dt)
    this.travel(scale(normalize(way), Math.min(length(way), speed * dt)), GRAVITY - push.force.y, dt)
  }

  private moveAs(explorer: Explorer, seconds: number, keys: Keys, abilities: Abilities, push: Push): void {
    const { player } = this
    const { motion } = player
    const locomotion = (motion.locomotion ??= new Locomotion(explorer))
    const force = scale(push.force, locomotion.isGliderOpen ? explorer.glider.forceFactor : 1)
    this.takePush(push === NO_PUSH ? push : { ...push, force }, explorer.gravity.falling, seconds)
    const parts = Math.min(Math.max(1, Math.round(seconds / LOCOMOTION_SECONDS)), MAX_STRIDES)
    const dt = seconds / parts
    const hasGroundWithin = (metres: number): boolean =>
      player.position.y <= metres || this.groundWithin(metres) !== undefined
    // A player who arrives within the step must not go on along the keys' heading until the next.
    const heading = player.destination ? ZERO : keys.heading
    for (let part = 0; part < parts; part++) {
      const way = this.wayLeft()
      const { isGrounded, position } = player
      const { groundNormal, upwardSpeed } = motion
      const stride = locomotion.step(
        dt,
        {
          heading: way ? normalize(way) : heading,
          pressesJump: motion.wantsToJump && part === 0,
          holdsJump: player.holdsJump ?? keys.holdsJump
        },
        abilities,
        { isGrounded, groundNormal, upwardSpeed, y: position.y, hasGroundWithin }
      )
      if (stride.leavesGround) player.isGrounded = false
      motion.upwardSpeed = Math.max(stride.upwardSpeed, -stride.fallingSpeed)
      const gravity = Math.min(stride.gravity - force.y, (motion.upwardSpeed + stride.fallingSpeed) / dt || 0)
      const walk = scale(stride.velocity, dt)
      this.travel(way && length(way) <= length(walk) ? way : walk, gravity, dt)
      if (way && !player.destination) locomotion.halt()
    }
  }

  private wayLeft(): Vector | undefined {
    const { destination, position } = this.player
    return destination && horizontal(subtract(destination, position))
  }

  /** Walks, drifts and falls for `dt` seconds. */
  private travel(walk: Vector, gravity: number, dt: number): void {
    const { player } = this
    const move = addScaled(walk, horizontal(player.motion.drift), dt)
    const strides = Math.min(Math.max(1, Math.ceil(length(move) / LONGEST_STRIDE)), MAX_STRIDES)
    for (let i = 0; i < strides; i++) {
      this.stride(scale(move, 1 / strides))
      this.fall(dt / strides, gravity)
    }
    if (player.destination && length(this.wayLeft()!) < 1e-6) {
      player.position = { ...player.destination, y: player.position.y }
      player.destination = undefined
    }
  }

  private takePush(push: Push, gravity: number, dt: number): void {
    const { player } = this
    const { motion } = player
    if (push === NO_PUSH && motion.drift === ZERO) return
    // A jump pad throws a player who falls on it as high as one who walks on to it.
    if (push.impulse.y > 0) motion.upwardSpeed = Math.max(0, motion.upwardSpeed)
    if (push.impulse.y > 0 || push.force.y > gravity) player.isGrounded = false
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
      if (touch.normal.y >= this.steepest)
        this.player.position = add(this.player.position, vector(0, touch.at + SKIN, 0))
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
    if (!ground || ground.normal.y >= this.steepest || ground.position.y <= from.y + 1e-6) return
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
    const reach = player.isGrounded ? player.size.stepHeight : Math.min(-rise, LONGEST_DROP)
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
    motion.groundNormal = isOnBody ? ground.normal : UP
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
    const { position, size } = this.player
    const top = add(position, vector(0, size.stepHeight + SKIN, 0))
    // Most of a jump is over nothing, which one look at the grid shows.
    const { footRadius: r } = size
    if (this.space.grid.search([top.x - r, position.y - depth, top.z - r, top.x + r, top.y, top.z + r]).length === 0)
      return
    const query = { direction: DOWN, maxDistance: size.stepHeight + SKIN + depth, accepts: this.blocks }
    const hits = this.foot.flatMap((offset) => this.space.castRay({ ...query, origin: add(top, offset) }, 'nearest'))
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
    return this.torso.moveTo(translation(add(this.player.position, this.torsoCenter)))
  }
}
