/**
 * Finds out whether a player can get somewhere with one jump, and when they must press.
 *
 * A stand-in for the player tries each timing among the colliders as they are now, so no time passes for the scene.
 */
import { distance, horizontal, type Vector } from '../math/vector.js'
import type { Gait } from './abilities.js'
import { NO_KEYS } from './movement.js'
import { Player } from './player.js'
import type { Players } from './players.js'

/** Limits the moves with which a jump may be tried. */
export interface JumpOptions {
  /** Of the run-up. `run` by default. */
  gait?: Gait
  /** Whether the button may stay down, which on the desktop makes a jump higher. True by default. */
  hold?: boolean
  /** False forbids a second jump in the air, and so the glider that follows it. */
  doubleJump?: boolean
  /** False forbids the glider. */
  glide?: boolean
}

export interface JumpGoal {
  /** The places to head for. Each is tried in turn. */
  points: Vector[]
  isReachedBy(player: Player): boolean
}

export interface JumpPlan {
  destination: Vector
  gait: Gait
  hold: boolean
  /** The steps before which the button is pressed, from 0. */
  presses: number[]
  /** The step before which it is pressed for the glider, and then stays down. */
  glidesAt?: number
}

interface Attempt {
  plan: JumpPlan
  hasArrived: boolean
  /** The least distance between the stand-in and the destination. */
  missedBy: number
  /** How many steps it took until it first left the ground, and until it came down or gave up. */
  runUpSteps: number
  steps: number
  /** The step from which a glider would take it farthest, and by how many metres that would pass the destination. */
  glide: { step: number; spareMetres: number }
}

const LONGEST_SECONDS = 120
/** A player on the ground who gets no nearer for this long is in front of a wall. */
const STUCK_SECONDS = 0.2
/** Steps before the edge or the wall at which to jump. A jump just past an edge still counts on the desktop. */
const TAKE_OFFS = [0, -3, 4, 12, 24]
/** Steps between the two jumps. They lie closest together where the first jump peaks. */
const AIR_JUMP_DELAYS = [10, 13, 16, 19, 23, 28, 34, 42, 52, 64]
/** How many of the best jumps are tried again with the glider. */
const GLIDER_TRIES = 4

/** Works the player's jump button for one step of a plan. Returns whether the button is to be pressed anew. */
export function followJumpPlan(
  player: Player,
  { presses, glidesAt = Infinity, hold }: JumpPlan,
  step: number
): boolean {
  player.holdsJump = step >= glidesAt || (hold && step >= presses[0])
  return presses.includes(step) || step === glidesAt
}

class JumpTrials {
  best: Attempt | undefined

  constructor(
    private readonly players: Players,
    private readonly player: Player,
    private readonly goal: JumpGoal,
    private readonly dt: number
  ) {}

  /** Tries each plan, until one gets there. */
  tryAll(plans: JumpPlan[]): Attempt[] {
    return plans.flatMap((plan) => (this.best?.hasArrived ? [] : this.attempt(plan)))
  }

  private attempt(plan: JumpPlan): Attempt {
    const { player, players, goal, dt } = this
    const { destination, presses } = plan
    const standIn = new Player(player.entity, player.identity, player.position, player.size)
    Object.assign(standIn.motion, player.motion, { glide: undefined, locomotion: player.motion.locomotion?.copy() })
    standIn.isGrounded = player.isGrounded
    standIn.walkTo(destination, plan.gait)
    const movement = players.movementFor(player, standIn)
    const abilities = players.abilitiesOf(player, plan.gait)
    const metresLeft = (): number => distance(horizontal(standIn.position), horizontal(destination))
    // A held button at most doubles a jump's height.
    const heightLeft = presses.length < 2 ? 2 * abilities.doubleJumpHeight : 0
    const lowest = Math.min(player.position.y, destination.y - heightLeft) - player.size.stepHeight

    let [missedBy, runUpSteps, stuckSteps, step] = [Infinity, Infinity, 0, 0]
    let glide = { step: 0, spareMetres: -Infinity }
    let landing: { end: Vector; steps: number } | undefined
    for (; step * dt < LONGEST_SECONDS && stuckSteps * dt < STUCK_SECONDS && !goal.isReachedBy(standIn); step++) {
      const before = metresLeft()
      if (followJumpPlan(standIn, plan, step)) standIn.jump()
      movement.step(dt, NO_KEYS, abilities)
      const { position, isGrounded, motion } = standIn
      missedBy = Math.min(missedBy, distance(position, destination))
      if (isGrounded) {
        if (runUpSteps < step) landing ??= { end: position, steps: step }
        const waits = motion.locomotion?.isStopped || (!landing && step <= presses[0])
        stuckSteps = waits || metresLeft() < before - 1e-3 ? 0 : stuckSteps + 1
        continue
      }
      runUpSteps = Math.min(runUpSteps, step)
      const glideMetres = ((position.y - destination.y) * abilities.glidingSpeed) / abilities.glidingFallingSpeed
      if (glideMetres - metresLeft() > glide.spareMetres) glide = { step, spareMetres: glideMetres - metresLeft() }
      // The stand-in may walk on after its one jump. A second fall means that it came down in the wrong place.
      const isPastPresses = presses.every((press) => step > press + AIR_JUMP_DELAYS[0])
      if (landing || (isPastPresses && motion.upwardSpeed < 0 && position.y < lowest)) break
    }

    const { end, steps } = landing ?? { end: standIn.position, steps: step }
    // Walking up from the bottom of a gap is not jumping it.
    const fellShort = end.y < Math.min(player.position.y, destination.y) - player.size.stepHeight
    const hasArrived = !fellShort && goal.isReachedBy(standIn)
    const attempt = { plan, hasArrived, missedBy, runUpSteps: Math.min(runUpSteps, step - stuckSteps), steps, glide }
    if (hasArrived || missedBy < (this.best?.missedBy ?? Infinity)) this.best = attempt
    return attempt
  }
}

/** The plan with the fewest presses that gets there, or else the one that comes nearest. `dt` is a step's length. */
export function planJump(
  players: Players,
  player: Player,
  goal: JumpGoal,
  { gait = 'run', hold = true, doubleJump = true, glide = true }: JumpOptions,
  dt: number
): Pick<Attempt, 'plan' | 'hasArrived' | 'missedBy' | 'steps'> {
  const trials = new JumpTrials(players, player, goal, dt)
  const { explorer } = players
  const walks = trials.tryAll(goal.points.map((destination) => ({ destination, gait, hold, presses: [] })))
  const takeOffs = walks.flatMap(({ plan, runUpSteps }) => {
    const steps = new Set(TAKE_OFFS.map((early) => Math.max(0, runUpSteps - early)))
    return Array.from(steps, (step) => ({ ...plan, presses: [step] }))
  })
  const singles = trials.tryAll(takeOffs)
  if (!explorer) return trials.best!
  // A held jump may hit a ceiling that a tap passes under.
  if (hold && explorer.jump.hold.seconds > 0) trials.tryAll(takeOffs.map((plan) => ({ ...plan, hold: false })))

  const { doubleJumpHeight, glidingFallingSpeed } = players.abilitiesOf(player, gait)
  const withAirJump = ({ plan, steps }: Attempt): JumpPlan[] =>
    AIR_JUMP_DELAYS.map((delay) => plan.presses[0] + delay)
      .filter((step) => step < steps)
      .map((step) => ({ ...plan, presses: [plan.presses[0], step] }))
  const doubles = doubleJump && doubleJumpHeight > 0 ? trials.tryAll(singles.flatMap(withAirJump)) : []
  if (!glide || glidingFallingSpeed === Infinity) return trials.best!

  // Where a player has a second jump, a press in the air makes it, so the glider can only come after that.
  const { afterJumpSeconds, openingSeconds, brakesWhileOpening } = explorer.glider
  const withGlider = ({ plan, glide: { step } }: Attempt): JumpPlan => {
    const early = brakesWhileOpening ? 0 : Math.round(openingSeconds / dt)
    return { ...plan, glidesAt: Math.max(step - early, plan.presses.at(-1)! + Math.ceil(afterJumpSeconds / dt)) }
  }
  const highest = (doubleJumpHeight > 0 ? doubles : singles).sort((a, b) => b.glide.spareMetres - a.glide.spareMetres)
  trials.tryAll(highest.slice(0, GLIDER_TRIES).map(withGlider))
  return trials.best!
}
