/**
 * Finds how a bundle moves its player. A server cannot see those moves made, so it believes each kind that the scene's
 * code can make, unless scene.json says otherwise.
 */
import { MOVES_MARK } from '@diorama/crdt'
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import { memberUsesIn } from '../analysis/member-names.js'
import type { SceneFacts } from '../analysis/scene-facts.js'
import { parse } from '../analysis/syntax.js'
import { TELEPORT_ACTIONS } from '../project/composites.js'
import type { Project } from '../project/project.js'
import { isSmartItemFile } from '../smart-items/library.js'

const TELEPORT = 'movePlayerTo'
const FORCES = ['applyForceToPlayer', 'applyForceToPlayerForDuration', 'applyRepulsionForceToPlayer']
const PUSHES = ['applyImpulseToPlayer', 'applyKnockbackToPlayer', ...FORCES]
/** How a scene's own code names those actions, if it gives one to an entity itself. */
const ACTION_NAMES = TELEPORT_ACTIONS.flatMap((type) => [type, type.toUpperCase()])

/** From each function that moves the player to the first place that uses it. */
export type Moves = Map<string, string>

/** It reads the bundle and not the sources, so what a library has and the scene never reaches does not count. */
export function movesOf(
  { api, composites, sceneJson }: Project,
  { files }: SceneFacts,
  code: string,
  sourceMap: string
): Moves {
  // With no import of its module, a word or a method of that name is the scene's own.
  const canTeleport = api !== 'sdk7' || files.some(({ imports }) => imports.has('~system/RestrictedActions'))
  const names = [...(canTeleport ? [TELEPORT] : []), ...PUSHES].filter((name) => code.includes(name))
  if (names.length === 0) return new Map()
  const program = parse('bundle.js', code)
  if (!('type' in program)) throw new Error(`The bundle cannot be read: ${program.message}`)
  const map = new TraceMap(sourceMap, sceneJson.main)
  const uses = memberUsesIn(program, [...names, ...ACTION_NAMES]).map(({ name, node }) => {
    const lines = code.slice(0, node.end - 1).split('\n')
    const { source, line } = originalPositionFor(map, { line: lines.length, column: lines.at(-1)!.length })
    return {
      name,
      place: source ? `${source}:${line}` : sceneJson.main,
      isOfSmartItems: isSmartItemFile(source ?? '')
    }
  })
  // The smart items' library has the code of every action. What counts is whether the scene has one that teleports.
  const action =
    composites.teleportingFile ?? uses.find((use) => !use.isOfSmartItems && ACTION_NAMES.includes(use.name))?.place
  const moves: Moves = new Map()
  for (const { name, place, isOfSmartItems } of uses) {
    const cause = isOfSmartItems && name === TELEPORT ? action : place
    if (cause && names.includes(name) && !moves.has(name)) moves.set(name, cause)
  }
  return moves
}

/** A last line for the server, so that it need not parse a stranger's code. */
export const movesLine = (moves: Moves): string => `${MOVES_MARK}${[...moves.keys()].join()}\n`

/** Says which trust the server will infer, and which setting would declare it. */
export function trustWarnings({ sceneJson: { serverMovement = {}, serverStrict } }: Project, moves: Moves): string[] {
  if (serverMovement === false) return []
  const [push, force] = [PUSHES, FORCES].map((names) => names.find((name) => moves.has(name)))
  const inferred: [cause: string | false | undefined, trust: string, setting: string, choices: string][] = [
    [
      !serverStrict && moves.has(TELEPORT) && TELEPORT,
      "believes every player's teleports, a cheater's too",
      'clientTeleports',
      'true, or to false'
    ],
    [push, 'lets every player move as fast as a push can make them', 'maxPush', 'the fastest push, in m/s'],
    [serverStrict && force, 'lets every player fly', 'gravity', 'false, or to true']
  ]
  return inferred.flatMap(([cause, trust, setting, choices]) =>
    cause && !(setting in serverMovement)
      ? `warning: ${moves.get(cause)} uses ${cause}, so the server ${trust}. To decide that yourself, set "${setting}" in the "serverMovement" of scene.json to ${choices}.`
      : []
  )
}
