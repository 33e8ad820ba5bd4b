/** How fast and how high an honest player can go: in a world that names no explorer, or in the best of all explorers. */
import type { World } from '@diorama/world'
import { type Explorer, EXPLORERS, GRAVITY } from '@diorama/world/internal'

export interface MoveLimits {
  /** Across the ground, in metres per second. */
  speed: number
  /** A player who runs down a slope may be faster by this share for each degree. */
  slopeEffect: number
  /** How high each of the jumps between two floors can go. */
  jumpHeights: number[]
  /** How slowly a glider may fall, in metres per second. It is infinite where there is none. */
  glideFallSpeed: number
  /** How fast a glider may go across the ground, where that is known. */
  glideSpeed: number
  /** The least with which a player falls, in metres per second squared. */
  gravity: number
}

/** What scene.json may rule out. */
export interface AirMoves {
  doubleJump?: boolean
  glider?: boolean
}

/** The rise for each metre along the steepest slope that can be climbed. */
export const STEEPEST = 1.2

export function plainLimits({ players }: World): MoveLimits {
  const { jumpHeight, runJumpHeight, doubleJumpHeight, glidingFallingSpeed } = players.settingsIn(undefined)
  return {
    speed: players.topSpeed,
    slopeEffect: 0,
    jumpHeights: [Math.max(jumpHeight, runJumpHeight), doubleJumpHeight].filter((height) => height > 0),
    glideFallSpeed: glidingFallingSpeed,
    glideSpeed: Infinity,
    gravity: GRAVITY
  }
}

/** How high a jump goes while its button stays down, if that weakens gravity for `seconds`. */
function heldHeight({ gravity, jump }: Explorer, height: number, seconds: number): number {
  const speed = Math.sqrt(2 * gravity.rising * height)
  const weakened = gravity.rising * jump.hold.gravityShare
  const speedLeft = Math.max(0, speed - weakened * Math.max(0, seconds))
  return (speed ** 2 - speedLeft ** 2) / (2 * weakened) + speedLeft ** 2 / (2 * gravity.rising)
}

function limitsIn(explorer: Explorer, world: World, { doubleJump = true, glider = true }: AirMoves): MoveLimits {
  const { gravity, jump, airJump } = explorer
  const settings = world.players.settingsIn(explorer)
  const first = Math.max(settings.jumpHeight, settings.runJumpHeight)
  const second = doubleJump ? settings.doubleJumpHeight : 0
  return {
    speed: Math.max(
      ...[settings.walkSpeed, settings.jogSpeed, settings.runSpeed],
      ...[second > 0 ? airJump.dashSpeed : 0, glider ? settings.glidingSpeed : 0],
      Math.sqrt(2 * gravity.rising * Math.max(first, second)) / STEEPEST
    ),
    slopeEffect: explorer.slopeEffect,
    jumpHeights: [
      heldHeight(explorer, first, jump.hold.seconds),
      heldHeight(explorer, second, jump.hold.seconds - airJump.pauseSeconds)
    ],
    glideFallSpeed: glider ? settings.glidingFallingSpeed : Infinity,
    glideSpeed: settings.glidingSpeed,
    // A second jump stops a fall, and halfway down that halves its depth. A held button may weaken the fall too.
    gravity: (gravity.falling * jump.hold.gravityShare) / (second > 0 ? 2 : 1)
  }
}

/** The most that any of them allows. */
export function mostOf(all: MoveLimits[]): MoveLimits {
  return {
    speed: Math.max(...all.map(({ speed }) => speed)),
    slopeEffect: Math.max(...all.map(({ slopeEffect }) => slopeEffect)),
    jumpHeights: [0, 1]
      .map((i) => Math.max(...all.map(({ jumpHeights }) => jumpHeights[i] ?? 0)))
      .filter((height) => height > 0),
    glideFallSpeed: Math.min(...all.map(({ glideFallSpeed }) => glideFallSpeed)),
    glideSpeed: Math.max(...all.map(({ glideSpeed }) => glideSpeed)),
    gravity: Math.min(...all.map(({ gravity }) => gravity))
  }
}

/** A server cannot tell which explorer a player has, so each player gets the most that any gives. */
export function explorerLimits(world: World, allowed: AirMoves): MoveLimits {
  return mostOf(Object.values(EXPLORERS).map((explorer) => limitsIn(explorer, world, allowed)))
}

/** The limits of the last seconds. A player hears late that the scene has lowered one, and their moves arrive late too. */
export class RecentLimits {
  /** The most that was allowed in each second, by its number. */
  private readonly bySecond = new Map<number, MoveLimits>()

  /** Takes the present limits, and gives the most of those since `seconds` ago. */
  add(limits: MoveLimits, now: number, seconds: number): MoveLimits {
    const { bySecond } = this
    const second = Math.floor(now)
    bySecond.set(second, mostOf([limits, bySecond.get(second) ?? limits]))
    for (const earlier of bySecond.keys()) if (earlier + 1 < now - seconds) bySecond.delete(earlier)
    return mostOf([...bySecond.values()])
  }
}
