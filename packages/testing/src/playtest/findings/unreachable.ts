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
import { wordsFor } from '../locate.js'
import type { Play, Step } from '../play.js'
import type { FindingKind, Look, Suspicion, Symptom } from './finding.js'

const LEAST_TRIES = 2
/** Scenes put things away by making them smaller than this. */
const SMALLEST_METRES = 0.05

interface Target {
  words: string
  isReached: boolean
  /** Whether every try so far has ruled out every way. */
  isRuledOut: boolean
  tries: number
  reason: string
  suspicion?: Suspicion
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

/** Why no player can get to an entity as the scene is now, if a refusal proves that. */
function proofIn(refusal: Error, target: TestEntity): string | undefined {
  const { world } = target.simulation
  if (!target.exists || !isOnShow(target)) return
  if (refusal instanceof NoPathError && refusal.isEnclosed)
    return isBehindListener(target) ? undefined : 'no way leads there, on foot or by short jumps'
  if (target.has(core.UiTransform))
    return refusal.message.includes('takes the pointer there') ? 'another element covers it' : undefined
  const canBeHit = world.collidersOf(target.id).some(({ layers }) => layers & ColliderLayer.CL_POINTER)
  return canBeHit || !refusal.message.includes(whyUntouchable(world, target.id))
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

export const unreachables: FindingKind = () => {
  const targets = new Map<string, Target>()
  return {
    onAction({ offer: { target: entity, group }, played, steps }, play) {
      if (!entity || played.length === 0) return
      const key = `${group.replace(/^\w+( \d+)? /, '')} ${entity.id & 0xffff}`
      const target = targets.get(key) ?? { words: '', isReached: false, isRuledOut: true, tries: 0, reason: '' }
      targets.set(key, target)
      const { refusal, ticks } = played.at(-1)!
      // The way out of an area can fail after the way in has not.
      target.isReached ||=
        !refusal || (group.startsWith('enter') && played.length > 1 && entity.has(core.TriggerAreaResult))
      if (!refusal || target.isReached || !entity.exists || !isOnShow(entity)) return
      const proof = proofIn(refusal, entity)
      target.tries++
      target.isRuledOut &&= proof !== undefined
      target.words = wordsFor(entity)
      target.reason = proof ?? refusal.message.replace(/^Cannot .*?: /, '').replace(/\.( .*)?$/, '')
      if (!proof || target.suspicion) return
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
      const isProven = ({ isRuledOut, tries }: Target): boolean => isThorough && isRuledOut && tries >= LEAST_TRIES
      return {
        suspicions: missed.filter(isProven).map(({ suspicion }) => suspicion!),
        notReached: missed.filter((target) => !isProven(target)).map(({ words, reason }) => `${words}: ${reason}`)
      }
    }
  }
}
