/**
 * What is known of the explorers that a world can stand in for, each read from its source.
 *
 * A recording replays by these numbers. When an explorer changes one, keep the old table for older recordings.
 */
import type { Display } from './screen/screen.js'

/** `desktop` is the explorer for Windows and macOS, and `mobile` is the app for phones. */
export type ExplorerName = 'desktop' | 'mobile'

/** The shape with which an avatar meets colliders, in metres. */
export interface AvatarSize {
  height: number
  radius: number
  stepHeight: number
  steepestDegrees: number
  /** How far past an edge the middle of the avatar can be before it falls. */
  footRadius: number
}

/** The fields of AvatarLocomotionSettings, in metres, seconds and metres per second. */
export interface LocomotionSettings {
  walkSpeed: number
  jogSpeed: number
  runSpeed: number
  jumpHeight: number
  runJumpHeight: number
  doubleJumpHeight: number
  glidingSpeed: number
  glidingFallingSpeed: number
  hardLandingCooldown: number
}

/** An acceleration in metres per second squared, as a key goes down and once it has been down for `rampSeconds`. */
export type Ramp = readonly [first: number, last: number]

export interface Explorer {
  /** What `getExplorerInformation` gives. */
  information: { agent: string; platform: 'desktop' | 'mobile' }
  canvas: { width: number; height: number; display?: Display }
  /** Whether a player who steps on to empty land leaves the scene's room, unless the scene is a World. */
  leavesRoomOutside: boolean
  size: AvatarSize
  /** What holds until the scene sets AvatarLocomotionSettings. */
  settings: LocomotionSettings
  /** The settings that a scene cannot change. */
  fixedSettings: (keyof LocomotionSettings)[]
  /** `turnSeconds` is how long any speed takes to be reached or lost, on the ground or in the air. */
  acceleration: { ground: Ramp; air: Ramp; rampSeconds: number } | { turnSeconds: number }
  /** The air slows an avatar by this many times the square of its speed. */
  airDrag: number
  /** The share of its speed that an avatar loses for each degree uphill, and gains for each downhill. */
  slopeEffect: number
  /** In metres per second squared. A jump starts fast enough to reach its height against `rising`. */
  gravity: { rising: number; falling: number }
  jump: {
    /** Gravity is multiplied by `gravityShare` while the button stays down, for `seconds` at most. */
    hold: { seconds: number; gravityShare: number }
    /** How long a press that comes too early still counts. */
    earlySeconds: number
    /** How long after running off an edge a jump is still one from the ground. */
    lateSeconds: number
    /** Whether InputModifier's `disableJump` also stops the jump in the air and the glider. */
    disablesAll: boolean
  }
  airJump: {
    /** The least time since the first jump. */
    afterSeconds: number
    /** The avatar hangs still for this long first. */
    pauseSeconds: number
    /** The least speed with which it sets off again. */
    dashSpeed: number
    /** Whether someone who fell off an edge has one too. */
    followsFall: boolean
  }
  glider: {
    /** Whether a press opens it and the next closes it. Otherwise it is open while the button is down. */
    isToggled: boolean
    /** The least time since a jump, and since the glider was closed. */
    afterJumpSeconds: number
    afterClosingSeconds: number
    openingSeconds: number
    brakesWhileOpening: boolean
    /** It closes this near to the ground. */
    leastHeight: number
    /** A force acts this many times as strongly on an open glider. */
    forceFactor: number
  }
  /** A fall that is deeper or longer than this stops the player for `hardLandingCooldown`. */
  hardFall: { metres: number; seconds: number }
}

/**
 * From decentraland/unity-explorer at 6dd818f4d8, of August 2026: `CharacterControllerSettings.asset`,
 * `CharacterObject.prefab`, the glider's clips, and `SceneRoomMetaDataSource.cs`.
 */
const DESKTOP: Explorer = {
  information: { agent: 'unity-explorer', platform: 'desktop' },
  canvas: { width: 1920, height: 1080 },
  leavesRoomOutside: true,
  // The height includes the gap of 0.08 m that the explorer keeps above and below a capsule of 1.6 m.
  size: { height: 1.76, radius: 0.4, stepHeight: 0.35, steepestDegrees: 46, footRadius: 0.2 },
  settings: {
    walkSpeed: 1.5,
    jogSpeed: 8,
    runSpeed: 10,
    jumpHeight: 1,
    runJumpHeight: 1.5,
    doubleJumpHeight: 2,
    glidingSpeed: 6,
    glidingFallingSpeed: 1,
    hardLandingCooldown: 0.75
  },
  fixedSettings: [],
  acceleration: { ground: [20, 25], air: [15, 20], rampSeconds: 0.5 },
  airDrag: 0.2,
  slopeEffect: 0.35 / 55,
  gravity: { rising: 40, falling: 10 },
  jump: { hold: { seconds: 0.5, gravityShare: 0.5 }, earlySeconds: 0.15, lateSeconds: 0.15, disablesAll: false },
  airJump: { afterSeconds: 0.3, pauseSeconds: 0.2, dashSpeed: 8, followsFall: true },
  glider: {
    isToggled: false,
    afterJumpSeconds: 0.5,
    afterClosingSeconds: 0.47,
    openingSeconds: 1 / 3,
    brakesWhileOpening: false,
    leastHeight: 0.2,
    forceFactor: 1.5
  },
  hardFall: { metres: 8, seconds: Infinity }
}

/**
 * From decentraland/godot-explorer at d98a2bbfc, of August 2026: `player.gd`, `player.tscn`,
 * `dcl_locomotion_settings.rs`, `communication_manager.rs`, and the iPhone 14 Pro of `safe_area_presets.gd`.
 */
const MOBILE: Explorer = {
  information: { agent: 'godot', platform: 'mobile' },
  // The app is played sideways, and scales a screen of 2556 by 1179 pixels to fit 1600 by 720.
  canvas: {
    width: 1600,
    height: 738,
    display: { pixelRatio: 2556 / 1600, insets: { top: 0, left: 111, right: 111, bottom: 39 } }
  },
  leavesRoomOutside: false,
  size: { height: 1.95, radius: 0.25, stepHeight: 0.45, steepestDegrees: 45, footRadius: 0 },
  settings: {
    walkSpeed: 1.5,
    jogSpeed: 8,
    runSpeed: 11,
    jumpHeight: 1.8,
    runJumpHeight: 1.8,
    doubleJumpHeight: 2,
    glidingSpeed: 6,
    glidingFallingSpeed: 1,
    hardLandingCooldown: 0
  },
  fixedSettings: ['doubleJumpHeight', 'glidingSpeed', 'glidingFallingSpeed'],
  acceleration: { turnSeconds: 0.125 },
  airDrag: 0,
  slopeEffect: 0,
  gravity: { rising: 10, falling: 10 },
  jump: { hold: { seconds: 0, gravityShare: 1 }, earlySeconds: 0.15, lateSeconds: 0, disablesAll: true },
  airJump: { afterSeconds: 0.3, pauseSeconds: 0.2, dashSpeed: 0, followsFall: false },
  glider: {
    isToggled: true,
    // The app counts half a second from the end of an air jump's pause.
    afterJumpSeconds: 0.7,
    afterClosingSeconds: 0.75,
    openingSeconds: 0.5,
    brakesWhileOpening: true,
    leastHeight: 1,
    forceFactor: 1
  },
  hardFall: { metres: Infinity, seconds: 1 }
}

export const EXPLORERS: Record<ExplorerName, Explorer> = { desktop: DESKTOP, mobile: MOBILE }

export const isExplorerName = (name: unknown): name is ExplorerName =>
  typeof name === 'string' && Object.hasOwn(EXPLORERS, name)

/** The table of the explorer that a user named, or nothing if they named none. */
export function explorerNamed(name: ExplorerName | undefined): Explorer | undefined {
  if (name === undefined) return
  if (isExplorerName(name)) return EXPLORERS[name]
  throw new Error(`There is no explorer ${JSON.stringify(name)}. Use one of: ${Object.keys(EXPLORERS).join(', ')}.`)
}
