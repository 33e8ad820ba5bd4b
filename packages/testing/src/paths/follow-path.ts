/** Walks a player along a way that was found for them, and finds another when the scene has changed meanwhile. */
import type { Gait, JumpOptions, Player, Vector } from '@diorama/world'
import { distance, formatVector, horizontal } from '@diorama/world/internal'
import { isRefusedStep, type Session } from '../session.js'
import { TestEntity } from '../test-entity.js'
import { findPath, type Leg } from './find-path.js'
import { walkGoalOf } from './walk-goal.js'

/** What this needs of a test's player. */
interface Walker extends TestEntity {
  readonly avatar: Player
  walkTo(point: Vector, options: { gait?: Gait }): Promise<void>
  jumpTo(point: Vector, options: JumpOptions): Promise<void>
}

const MAX_PLANS = 4
/** A player with no way waits this long at the nearest place, since a door may open for them. */
const DOOR_TICKS = 30
/** The search after that wait is short, since a way that has opened is near. */
const TRIES_AFTER_WAIT = 600
const MAX_FALL_TICKS = 300
/** A player who is this far from where they walked to was moved by the scene. */
const MOVED_METRES = 1

export class NoPathError extends Error {
  constructor(
    message: string,
    /** Whether every place to which the player could get was tried. */
    readonly isEnclosed: boolean
  ) {
    super(message)
  }
}

async function land({ avatar }: Walker, session: Session): Promise<void> {
  for (let ticks = 0; !avatar.isGrounded && ticks < MAX_FALL_TICKS; ticks++) await session.advance(1)
}

/** Returns false if the scene has moved the player elsewhere on the way. */
async function walkLegs(player: Walker, session: Session, legs: Leg[], gait?: Gait): Promise<boolean> {
  for (const { to, isJump } of legs) {
    await (isJump ? player.jumpTo(to, { glide: false }) : player.walkTo(to, { gait }))
    if (distance(horizontal(player.avatar.position), horizontal(to)) > MOVED_METRES) return false
    await land(player, session)
  }
  return true
}

export async function followPath(
  player: Walker,
  session: Session,
  target: Vector | TestEntity,
  gait?: Gait
): Promise<void> {
  const { avatar } = player
  const { world } = player.simulation
  const isEntity = target instanceof TestEntity
  if (isEntity && !target.exists) throw new Error(`Cannot walk to ${target}: it does not exist.`)
  const refusal = `Cannot walk to ${isEntity ? target : formatVector(walkGoalOf(world, avatar, target).point)}`
  let failure = new Error(`${refusal}: it keeps moving away.`)
  let hasWaited = false
  await land(player, session)
  for (let plans = 0; plans < MAX_PLANS; plans++) {
    const goal = walkGoalOf(world, avatar, target)
    const { legs, outcome } = findPath(world, avatar, goal, hasWaited ? TRIES_AFTER_WAIT : undefined)
    if (outcome !== 'found' && hasWaited) break
    try {
      if (!(await walkLegs(player, session, legs, gait))) return
    } catch (error) {
      if (!isRefusedStep(error)) throw error
      failure = error
      if (plans > 0) break
      continue
    }
    // What is picked up by walking to it is gone on arrival.
    if (isEntity && !target.exists) return
    if (outcome === 'found' && walkGoalOf(world, avatar, target).willDoAt(avatar.position)) return
    if (outcome === 'found') continue
    const nearest = `The nearest that ${avatar.identity.displayName} gets is ${formatVector(avatar.position)}.`
    const isEnclosed = outcome === 'enclosed'
    const reason = isEnclosed
      ? `no way leads there, on foot or by short jumps. ${nearest}`
      : `the search for a way gave up. ${nearest} Walk to a point on the way first.`
    failure = new NoPathError(`${refusal}: ${reason}`, isEnclosed)
    hasWaited = true
    await session.advance(DOOR_TICKS)
  }
  throw failure
}
