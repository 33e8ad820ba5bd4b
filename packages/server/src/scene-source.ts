import { MOVES_MARK } from '@diorama/crdt'
import type { Bundle, SceneFiles } from '@diorama/host'
import type { SceneLayout } from '@diorama/world'
import { FASTEST_PUSH } from '@diorama/world/internal'
import { MAX_MOVE_SECONDS, type MovementRules } from './movement/move-validator.js'

/** The parts of scene.json that a server reads. */
export interface ServerSceneJson extends SceneLayout {
  worldConfiguration?: { name?: string }
  logsPermissions?: string[]
  /** With `false`, the errors that players report are neither logged nor counted. */
  reportPlayerErrors?: boolean
  /** In a cluster: how many players one room takes, and how many rooms there may be. */
  serverInstances?: { players: number; max?: number }
  /** Whether players may do nothing that the scene has not allowed. */
  serverStrict?: boolean
  serverMovement?: false | Partial<Omit<MovementRules, 'delaySeconds' | 'explorers'>>
}

/** A built scene, wherever it came from. */
export interface SceneSource {
  bundle: Bundle
  sceneJson: ServerSceneJson
  /** Where it was built, if that was on this machine. @unpublished */
  folder?: string
  /** Only a published scene has a version. */
  version?: string
  /** Its `main.crdt`. */
  initialState?: Uint8Array
  files?: SceneFiles
  /** The variables of `.env`. */
  variables: Record<string, string>
}

/** A player's connection gives up after this much silence, so no move is held back for longer. */
const LONGEST_DELAY_SECONDS = 10

/** Only a player's own scene pushes them, so the server can but allow for it. The SDK never calls these on an object. */
const IMPULSE_CALL = /\.apply(Impulse|Knockback)ToPlayer\b/
const FORCE_CALL = /\.apply(Repulsion)?ForceToPlayer/

/** Text in which to look for the calls that move a player: the bundler's list of them, or else the whole of a bundle that has none. */
function movingCallsIn(code: string): string {
  const at = code.lastIndexOf(`\n${MOVES_MARK}`)
  return at < 0
    ? code
    : code
        .slice(at + 1)
        .split('\n', 1)[0]
        .replace(/[=,]/g, '.')
}

export function movementRulesOf({ sceneJson, bundle }: SceneSource): MovementRules | undefined {
  const { serverMovement, serverStrict = false } = sceneJson
  if (serverMovement === false) return
  const calls = movingCallsIn(bundle.code)
  const usesForces = FORCE_CALL.test(calls)
  return {
    walls: true,
    // A force can hold a player in the air for as long as it lasts.
    gravity: serverStrict && !usesForces,
    maxPush: usesForces || IMPULSE_CALL.test(calls) ? FASTEST_PUSH : 0,
    // If the scene's code never names the function, no honest player can have called it.
    clientTeleports: !serverStrict && /\bmovePlayerTo\b/.test(calls),
    ...serverMovement,
    explorers: sceneJson.serverUrl ? sceneJson : undefined,
    delaySeconds: serverStrict ? LONGEST_DELAY_SECONDS : MAX_MOVE_SECONDS
  }
}
