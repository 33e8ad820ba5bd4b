/**
 * A change that reached the players who were there, and that a later joiner never gets.
 *
 * Scenes may show each player their own things, so most differences are no bugs. One is, if a player who did nothing
 * saw an entity change to just what the player who acted has, and a joiner who did nothing keeps the first value.
 */
import { comparePayloads, CrdtState } from '@diorama/crdt'
import { core, FIRST_SCENE_ENTITY } from '@diorama/world'
import { contrastOf } from '../../peer-differences.js'
import type { TestScene } from '../../test-scene.js'
import { joinStep, newcomer } from '../actions/visit.js'
import { locate, wordsFor } from '../locate.js'
import { nameOf, type Play } from '../play.js'
import { ticksIn, wait } from '../step.js'
import { calmSteps, isEveryoneInRoom } from './disagreement.js'
import type { FindingKind, Look } from './finding.js'

const SEEN = ['Transform', 'Material', 'TextShape', 'VisibilityComponent', 'GltfContainer'] as const
const SETTLING_SECONDS = 3
const LEAST_WAIT_SECONDS = 12
const LOOKS = 4

interface Change {
  entity: number
  component: (typeof SEEN)[number]
  before: Uint8Array | undefined
  after: Uint8Array | undefined
}

const holds = ({ world }: TestScene, { entity, component }: Change, bytes: Uint8Array | undefined): boolean =>
  comparePayloads(world.state.get(entity, core[component].componentId), bytes) === 0

/** The changes to the entities that a scene starts with, which are the ones that have the same id for every player. */
function sharedChanges(play: Play, witness: string, actors: TestScene[]): Change[] {
  const first = new CrdtState()
  first.applyBatch(play.firstStates.get(witness)!)
  const { state } = play.sceneOf(witness).world
  return first
    .entities()
    .filter((entity) => entity >= FIRST_SCENE_ENTITY && !first.get(entity, core.NetworkEntity.componentId))
    .flatMap((entity) =>
      SEEN.map((component) => {
        const { componentId } = core[component]
        return { entity, component, before: first.get(entity, componentId), after: state.get(entity, componentId) }
      })
    )
    .filter((change) => comparePayloads(change.before, change.after) !== 0)
    .filter((change) => actors.some((actor) => holds(actor, change, change.after)))
}

const look: Look = async (play) => {
  const acted = new Set(play.steps.map(({ actor }) => actor))
  const witness = play.players.find((player) => play.firstStates.has(player) && !acted.has(player))
  const actors = play.players.filter((player) => acted.has(player)).map((player) => play.sceneOf(player))
  if (!witness || actors.length === 0 || !isEveryoneInRoom(play)) return []
  const steps = [...calmSteps(play), wait(ticksIn(SETTLING_SECONDS))]
  for (const step of steps) await play.perform(step)
  let changes = sharedChanges(play, witness, actors)
  if (changes.length === 0) return []

  // The joiner waits as long as the others have played, so that what time alone changes has changed for them too.
  const waitTicks = Math.ceil(Math.max(play.seconds, LEAST_WAIT_SECONDS) / LOOKS) * ticksIn(1)
  const joiner = newcomer(play)
  const join = joinStep(joiner, false)
  if ((await play.perform(join)).refusal) return []
  const [early, late] = [play.sceneOf(witness), play.sceneOf(joiner)]
  for (let i = 0; i < LOOKS && changes.length > 0; i++) {
    if ((await play.perform(wait(waitTicks))).refusal) return []
    changes = changes.filter((change) => holds(early, change, change.after) && holds(late, change, change.before))
  }
  return changes.slice(0, 1).map(({ entity, component }) => {
    const { code } = locate(late, late.entity(entity))
    const valueFor = (player: string): string =>
      `${early.entity(entity).has(core.Name) ? code(player) : `${player}.entity(${entity})`}.getOrNull('${component}')`
    const [seen, missed] = [early, late].map((scene) => scene.entity(entity).getOrNull(component))
    const contrast =
      contrastOf(`${nameOf(witness)}, who only watched`, seen, nameOf(joiner), missed) ?? 'its parent is another'
    return {
      code: 'disagreement',
      key: `joiner ${component}`,
      message: `A late joiner misses a change that the others got. The ${component} of ${wordsFor(late.entity(entity))} differs: ${contrast}. A message reaches only those who are there, so keep the state in a synced component.`,
      title: 'shows a late joiner what the others see',
      ending: [join.words, 'The room settles'],
      assertion: [
        ...steps.flatMap((step) => step.code),
        `const ${joiner} = ${join.code[0]}`,
        ...wait(waitTicks * LOOKS).code,
        `expect(${valueFor(joiner)}).toEqual(${valueFor(witness)})`
      ]
    }
  })
}

export const missedByJoiners: FindingKind = ({ maxPlayers }) => ({
  afterRound: (play) => (play.room.traffic.packets > 0 && play.players.length < maxPlayers ? [look] : [])
})
