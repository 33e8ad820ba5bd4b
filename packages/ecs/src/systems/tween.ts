/**
 * Notices finished tweens and steps their sequences. The renderer does the animating.
 *
 * Scenes create, replace and delete Tween and TweenSequence by hand at any time, so every decision is made from the
 * components as they are at that moment. All that is remembered is when each tween was sent, because a TweenState does
 * not say which tween it is about.
 */
import { storeOf } from '../engine/definitions.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import { Tween, TweenSequence, TweenState } from '../generated/components.js'
import { type PBTween, type PBTweenSequence, TweenLoop, TweenStateStatus } from '../generated/messages.js'
import { getGlobal } from '../helpers/globals.js'
import { coreOf, createEntityMap } from './core-of.js'

/** The type of `tweenSystem`. */
export type TweenSystem = {
  /** True for one tick, when the entity's tween has finished. */
  tweenCompleted(entity: Entity): boolean
}

interface SentTween {
  /** The tick in which the tween was sent or received. */
  readonly tick: number
  /** The first tick at whose end its sequence may go on. */
  readonly stepsFrom: number
  /** Whether a TweenState has come since. Until then, the one that is there is about an earlier tween. */
  isAnswered: boolean
  isAnnounced: boolean
  /** Once true it stays so, whatever the state says later. */
  hasEnded: boolean
}

/** A TweenState that arrives sooner than this after a new Tween may still be about the old one. */
const ROUND_TRIP_TICKS = 2

const systems = /* @__PURE__ */ new WeakMap<IEngine, TweenSystem>()

function reversed(tween: PBTween): PBTween {
  const { mode } = tween
  if (!mode) return tween
  const fields = { ...(mode as unknown as Record<string, Record<string, unknown>>)[mode.$case] }
  for (const from of Object.keys(fields)) {
    if (!/[sS]tart$/.test(from)) continue
    const to = from.replace('start', 'end').replace('Start', 'End')
    ;[fields[from], fields[to]] = [fields[to], fields[from]]
  }
  if (typeof fields.speed === 'number') fields.speed = -fields.speed
  return { ...tween, mode: { $case: mode.$case, [mode.$case]: fields } as unknown as PBTween['mode'] }
}

/** An engine has one tween system, however often this is called: two would step each sequence twice. */
export function createTweenSystem(engine: IEngine): TweenSystem {
  const existing = systems.get(engine)
  if (existing) return existing

  const core = coreOf(engine)
  const tweens = Tween(engine)
  const states = TweenState(engine)
  const sequences = TweenSequence(engine)
  const tweenStore = storeOf(tweens)
  const stateStore = storeOf(states)
  const sequenceStore = storeOf(sequences)
  const stepsSequences = getGlobal<boolean>('ENABLE_SDK_TWEEN_SEQUENCE') !== false
  const sent = createEntityMap<SentTween>(engine)
  /** The entities that may have an end to announce or a step to take, so that the others cost nothing. */
  const watched = new Set<Entity>()
  /** The entities whose tween this system has replaced in this tick. */
  const stepped = new Set<Entity>()
  let restarts: [Entity, PBTween][] = []

  /** What is known of the entity's tween, unless the scene has just changed or deleted it. */
  function current(entity: Entity): SentTween | undefined {
    const slot = tweenStore.live.get(entity)
    return slot && !tweenStore.hasUnsentChange(slot) ? sent.get(entity) : undefined
  }

  const saysCompleted = (entity: Entity): boolean =>
    stateStore.live.get(entity)?.value.state === TweenStateStatus.TS_COMPLETED

  function tweenCompleted(entity: Entity): boolean {
    const tween = saysCompleted(entity) && current(entity)
    if (!tween || tween.isAnnounced || core.tick < tween.tick + ROUND_TRIP_TICKS) return false
    return tween.isAnswered || stateStore.hasUnsentChange(stateStore.live.get(entity)!)
  }

  function step(entity: Entity, finished: PBTween, sequence: PBTweenSequence): void {
    const next = sequence.sequence?.[0]
    if (next) {
      tweens.createOrReplace(entity, next)
      const rest = sequence.sequence.slice(1)
      sequences.getMutable(entity).sequence = sequence.loop === TweenLoop.TL_RESTART ? [...rest, finished] : rest
    } else if (sequence.loop === TweenLoop.TL_YOYO) {
      tweens.createOrReplace(entity, reversed(finished))
    } else if (sequence.loop === TweenLoop.TL_RESTART) {
      // Some renderers take an equal tween for the same one, so it is taken away for a tick.
      tweens.deleteFrom(entity)
      restarts.push([entity, finished])
      return
    } else return
    stepped.add(entity)
  }

  function restart(): void {
    for (const [entity, tween] of restarts) {
      if (tweens.has(entity) || !sequences.has(entity)) continue
      tweens.create(entity, tween)
      stepped.add(entity)
    }
    restarts = []
  }

  function check(entity: Entity): void {
    const tween = current(entity)
    if (!tween) return void watched.delete(entity)
    if (tweenCompleted(entity)) tween.isAnnounced = true
    if (saysCompleted(entity) && core.tick >= tween.stepsFrom) tween.hasEnded = true
    const sequence = tween.hasEnded && stepsSequences && sequenceStore.live.get(entity)?.value
    // One with a sequence stays watched, since the scene may add a step through a value that it has kept.
    if (sequence) step(entity, tweenStore.live.get(entity)!.value, sequence)
    else if (core.tick >= tween.tick + ROUND_TRIP_TICKS) watched.delete(entity)
  }

  function update(): void {
    if (restarts.length > 0) restart()
    // What the scene has written in this tick reaches the watchers below only after this system has run.
    if (stateStore.dirty.length > 0) for (const { entity } of stateStore.dirty) watched.add(entity)
    if (sequenceStore.dirty.length > 0) for (const { entity } of sequenceStore.dirty) watched.add(entity)
    if (watched.size > 0) watched.forEach(check)
    if (tweenStore.live.size > 0 || restarts.length > 0) wake()
  }

  tweenStore.watchers.push((entity) => {
    const stepsFrom = core.tick + (stepped.delete(entity) ? ROUND_TRIP_TICKS : 1)
    sent.set(entity, { tick: core.tick, stepsFrom, isAnswered: false, isAnnounced: false, hasEnded: false })
    watched.add(entity)
    wake()
  })
  stateStore.watchers.push((entity, { state }) => {
    const tween = sent.get(entity)
    if (tween && core.tick > tween.tick) tween.isAnswered = true
    if (tween && state === TweenStateStatus.TS_COMPLETED) watched.add(entity)
  })
  sequenceStore.watchers.push((entity) => sent.has(entity) && watched.add(entity))
  const wake = core.systems.addSleeping('tweens', update, -Infinity)

  const system = { tweenCompleted }
  systems.set(engine, system)
  return system
}
