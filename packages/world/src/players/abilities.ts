/** What a scene's AvatarLocomotionSettings and InputModifier leave a player able to do. */
import type { PBAvatarLocomotionSettings, PBInputModifier_StandardInput } from '@diorama/ecs'
import type { Explorer, LocomotionSettings } from '../explorers.js'

export const GAITS = ['walk', 'jog', 'run'] as const
export type Gait = (typeof GAITS)[number]

/** The settings, of which whatever is disabled has a speed or a height of 0. */
export interface Abilities extends LocomotionSettings {
  /** In metres per second, for the gait that the player gets. */
  speed: number
  isRunning: boolean
}

/** The settings of a world that names no explorer. Recordings and tests of such worlds depend on them. */
const PLAIN_SETTINGS: LocomotionSettings = {
  walkSpeed: 1.5,
  jogSpeed: 6,
  runSpeed: 10,
  jumpHeight: 1,
  runJumpHeight: 0,
  doubleJumpHeight: 0,
  glidingSpeed: 0,
  glidingFallingSpeed: Infinity,
  hardLandingCooldown: 0
}

/** The explorer's own settings, with those of the scene's that it takes. */
export function settingsOf(explorer: Explorer | undefined, given?: PBAvatarLocomotionSettings): LocomotionSettings {
  const own = explorer?.settings ?? PLAIN_SETTINGS
  if (!given) return own
  const settings = { ...own }
  for (const name of Object.keys(own) as (keyof LocomotionSettings)[]) {
    const value = given[name] ?? NaN
    if (value >= 0 && value < Infinity && !explorer?.fixedSettings.includes(name)) settings[name] = value
  }
  return settings
}

/** A gait that the scene has disabled gives way to the next slower one. */
export function abilitiesOf(
  explorer: Explorer | undefined,
  wanted: Gait,
  given?: PBAvatarLocomotionSettings,
  off: PBInputModifier_StandardInput = {}
): Abilities {
  const settings = settingsOf(explorer, given)
  const isOff = { walk: off.disableWalk, jog: off.disableJog, run: off.disableRun }
  const gait = off.disableAll ? undefined : GAITS.slice(0, GAITS.indexOf(wanted) + 1).findLast((each) => !isOff[each])
  const isJumpOff = off.disableAll || off.disableJump
  const isAirOff = off.disableAll || (off.disableJump && explorer?.jump.disablesAll)
  return {
    ...settings,
    speed: gait ? settings[`${gait}Speed`] : 0,
    isRunning: gait === 'run',
    ...(isJumpOff && { jumpHeight: 0, runJumpHeight: 0 }),
    ...((isAirOff || off.disableDoubleJump) && { doubleJumpHeight: 0 }),
    ...((isAirOff || off.disableGliding) && { glidingFallingSpeed: Infinity })
  }
}
