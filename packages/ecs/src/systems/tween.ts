/** Notices finished tweens and steps their sequences. The renderer does the animating. */
import { storeOf } from '../engine/definitions.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Entity } from '../engine/entity.js'
import { Tween, TweenSequence, TweenState } from '../generated/components.js'
import { type PBTween, TweenLoop, TweenStateStatus } from '../generated/messages.js'
import { getGlobal } from '../helpers/globals.js'
import { coreOf, createEntityMap } from './core-of.js'

export type TweenSystem = {
  /** True for one tick, when the entity's tween has finished. */
  tweenCompleted(entity: Entity): boolean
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
  const liveTweens = storeOf(tweens).live
  const liveStates = storeOf(states).live
  const stepsSequences = getGlobal<boolean>('ENABLE_SDK_TWEEN_SEQUENCE') !== false
  /** Tweens whose end has not been announced yet, and the tick in which each was sent. */
  const unfinished = createEntityMap<{ tween: PBTween; sentAt: number }>(engine)
  /** Those of them whose state says that they have ended. */
  const ending = new Set<Entity>()
  let restarts: [Entity, PBTween][] = []

  const saysCompleted = (entity: Entity): boolean =>
    liveStates.get(entity)?.value.state === TweenStateStatus.TS_COMPLETED

  function tweenCompleted(entity: Entity): boolean {
    const sentAt = unfinished.get(entity)?.sentAt
    return (
      sentAt !== undefined && core.tick >= sentAt + ROUND_TRIP_TICKS && liveTweens.has(entity) && saysCompleted(entity)
    )
  }

  function step(entity: Entity, finished: PBTween): void {
    const sequence = sequences.getMutableOrNull(entity)
    if (!sequence) return
    const [next, ...rest] = sequence.sequence ?? []
    if (next) {
      tweens.createOrReplace(entity, next)
      sequence.sequence = sequence.loop === TweenLoop.TL_RESTART ? [...rest, finished] : rest
    } else if (sequence.loop === TweenLoop.TL_YOYO) {
      tweens.createOrReplace(entity, reversed(finished))
    } else if (sequence.loop === TweenLoop.TL_RESTART) {
      // Some renderers take an equal tween for the same one, so it is taken away for a tick.
      tweens.deleteFrom(entity)
      restarts.push([entity, finished])
    }
  }

  function update(): void {
    for (const [entity, tween] of restarts)
      if (!tweens.has(entity) && sequences.has(entity)) tweens.create(entity, tween)
    restarts = []
    for (const entity of ending) {
      if (tweenCompleted(entity)) {
        const { tween } = unfinished.get(entity)!
        unfinished.delete(entity)
        // A tween that the scene has just replaced is not the one that finished.
        if (stepsSequences && liveTweens.get(entity)!.value === tween) step(entity, tween)
      }
      if (!unfinished.has(entity) || !liveTweens.has(entity) || !saysCompleted(entity)) ending.delete(entity)
    }
    if (ending.size > 0 || restarts.length > 0) wake()
  }

  function checkState(entity: Entity): void {
    if (!saysCompleted(entity)) return
    ending.add(entity)
    wake()
  }

  storeOf(tweens).watchers.push((entity, tween) => {
    unfinished.set(entity, { tween, sentAt: core.tick })
    checkState(entity)
  })
  storeOf(states).watchers.push(checkState)
  const wake = core.systems.addSleeping('tweens', update, -Infinity)

  const system = { tweenCompleted }
  systems.set(engine, system)
  return system
}
