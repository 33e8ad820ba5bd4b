/**
 * What listens, and could never be reached.
 *
 * That a search found no way proves little, so this is a finding only if the thing was tried more than once, each try
 * ruled out every way, and the search had long found nothing new. The others are merely listed.
 */
import { ColliderLayer } from '@diorama/ecs'
import { core, FIRST_SCENE_ENTITY, ROOT } from '@diorama/world'
import { centerOf, FORWARD, normalize, subtract } from '@diorama/world/internal'
import { whyUntouchable } from '../../aim.js'
import { NoPathError } from '../../paths/follow-path.js'
import type { TestEntity } from '../../test-entity.js'
import { walkStep } from '../actions/walking.js'
import { isTooHigh, Rides } from '../heights.js'
import { wordsFor } from '../locate.js'
import type { Play, Step } from '../play.js'
import type { FindingKind, Look, Suspicion, Symptom } from './finding.js'

const LEAST_TRIES = 2
/** Scenes put things away by making them smaller than this. */
const SMALLEST_METRES = 0.05
/** A way to something this far above the nearest place may need jumps or glides that the players do not make. */
const RAISED_METRES = 3
const MAX_WATCHED = 5
const TOO_HIGH = 'it is out of range from the highest floor that can be climbed'
const WALLED_OFF = 'no way leads there, on foot or by short jumps'

interface Target {
  id: number
  words: string
  isReached: boolean
  /** Whether every try so far has ruled out every way, and for the same reason. */
  isRuledOut: boolean
  tries: number
  reason: string
  suspicion?: Suspicion
  /** Of the offer that the suspicion comes from. The plainest one makes the best test. */
  weight: number
}

function isCarried(entity: TestEntity): boolean {
  if (entity.id === ROOT) return false
  return (entity.id & 0xffff) < FIRST_SCENE_ENTITY || entity.has(core.AvatarAttach) || isCarried(entity.parent)
}

/** Whether something else takes the clicks that are aimed at an entity, as a table may for what lies on it. */
function isBehindListener(target: TestEntity): boolean {
  const { pointer, camera } = target.simulation.world
  const hit = pointer.cast(normalize(subtract(centerOf(target.extents), camera.position), FORWARD))
  return hit !== undefined && hit.entity !== target.id && pointer.entriesOf(hit.entity).length > 0
}

/** Whether a player is meant to get to it now, and it has not been hidden or parked. */
function isOnShow(target: TestEntity): boolean {
  if (target.has(core.UiTransform)) return target.isVisible && target.has(core.UiText)
  if (isCarried(target)) return false
  const { min, max } = target.extents
  const isLarge = Math.max(max.x - min.x, max.y - min.y, max.z - min.z) > SMALLEST_METRES
  return isLarge && max.y > SMALLEST_METRES && (target.isVisible || target.has(core.TriggerArea))
}

const canBeHit = ({ id, simulation }: TestEntity): boolean =>
  simulation.world.collidersOf(id).some(({ layers }) => layers & ColliderLayer.CL_POINTER)

/** Why no player can get to an entity as the scene is now, if a refusal proves that. */
function proofIn(refusal: Error, target: TestEntity): string | undefined {
  const { world } = target.simulation
  if (!target.exists || !isOnShow(target)) return
  if (target.has(core.UiTransform))
    return refusal.message.includes('takes the pointer there') ? 'another element covers it' : undefined
  if (isTooHigh(target)) return TOO_HIGH
  if (refusal instanceof NoPathError && refusal.isEnclosed) {
    const isRaised = target.extents.min.y > world.players.local.position.y + RAISED_METRES
    return isRaised || isBehindListener(target) ? undefined : WALLED_OFF
  }
  return canBeHit(target) || !refusal.message.includes(whyUntouchable(world, target.id))
    ? undefined
    : whyUntouchable(world, target.id)
}

function lookAt(steps: Step[], id: number, symptom: Symptom): Look {
  return async (play: Play) => {
    for (const step of steps) {
      const { refusal } = await play.perform(step)
      if (!refusal) continue
      const isProven = play.players.includes(step.actor!) && proofIn(refusal, play.sceneOf(step.actor!).entity(id))
      return isProven ? [symptom] : []
    }
    return []
  }
}

export const unreachables: FindingKind = ({ builds }) => {
  const targets = new Map<string, Target>()
  const rides = new Rides(builds.counters.names)
  /** A scene that takes an entity's collider away means to switch it off. */
  const everHittable = new Set<number>()

  /** What hangs high may come down, or a lift may go up, while the players are busy elsewhere. */
  function watch(play: Play, player: string): void {
    const scene = play.sceneOf(player)
    for (const listener of play.viewOf(player).listeners)
      if (!everHittable.has(listener.id) && canBeHit(listener)) everHittable.add(listener.id)
    const high = [...targets.values()].filter(({ reason, isRuledOut }) => reason === TOO_HIGH && isRuledOut)
    rides.watch(scene, high.length > 0)
    for (const target of high.slice(0, MAX_WATCHED)) {
      const entity = scene.entity(target.id)
      if (entity.exists && !isTooHigh(entity)) target.isRuledOut = false
    }
  }

  function mayBeMeant({ id, reason }: Target): boolean {
    if (reason === TOO_HIGH) return rides.movesPlayers || rides.hasLifts
    return reason === WALLED_OFF ? rides.movesPlayers : everHittable.has(id)
  }

  return {
    onAction({ offer: { target: entity, group, weight }, played, steps }, play) {
      const actor = steps[0]?.actor
      if (actor && play.players.includes(actor)) watch(play, actor)
      if (!entity || played.length === 0) return
      const key = `${group.replace(/^\w+( \d+)? /, '')} ${entity.id & 0xffff}`
      const target = targets.get(key) ?? {
        id: entity.id,
        words: '',
        isReached: false,
        isRuledOut: true,
        tries: 0,
        reason: '',
        weight: 0
      }
      targets.set(key, target)
      const { refusal, ticks } = played.at(-1)!
      // The way out of an area can fail after the way in has not.
      target.isReached ||=
        !refusal || (group.startsWith('enter') && played.length > 1 && entity.has(core.TriggerAreaResult))
      if (!refusal || target.isReached || !entity.exists || !isOnShow(entity)) return
      const proof = proofIn(refusal, entity)
      target.tries++
      target.isRuledOut &&= proof !== undefined && (target.tries === 1 || proof === target.reason)
      target.words = wordsFor(entity)
      target.reason = proof ?? refusal.message.replace(/^Cannot .*?: /, '').replace(/\.( .*)?$/, '')
      if (!proof || weight <= target.weight) return
      target.weight = weight
      const tried = steps.slice(0, group.startsWith('enter') ? played.length : undefined)
      const player = tried[0].actor!
      // No walk helped, but one may be needed once the entity can be hit.
      const needsWalk = !entity.has(core.UiTransform) && !tried[0].code[0].includes('.walkTo(')
      const walk = needsWalk ? [walkStep({ player, scene: play.sceneOf(player) }, entity)] : []
      const symptom = {
        code: 'unreachable',
        key: `${group} ${proof}`,
        message: `No player can reach ${target.words}: ${proof}.`,
        title: `lets a player reach ${target.words}`,
        ending: tried.map(({ words }) => `${words}, or tries to`).slice(-1),
        assertion: [...walk, ...tried].flatMap(({ code }) => code),
        suggestsNoConnection: true
      }
      const earlier = play.steps.slice(0, play.played.length - played.length + (ticks > 0 ? 0 : 1))
      target.suspicion = { setup: play.setup, steps: earlier, look: lookAt(tried, entity.id, symptom), symptom }
    },
    afterRun(isThorough) {
      const missed = [...targets.values()].filter(({ isReached, tries }) => !isReached && tries > 0)
      const isProven = (target: Target): boolean =>
        isThorough && target.isRuledOut && target.tries >= LEAST_TRIES && !mayBeMeant(target)
      return {
        suspicions: missed.filter(isProven).map(({ suspicion }) => suspicion!),
        notReached: missed.filter((target) => !isProven(target)).map(({ words, reason }) => `${words}: ${reason}`)
      }
    }
  }
}
