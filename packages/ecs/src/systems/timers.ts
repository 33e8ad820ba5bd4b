import type { IEngine } from '../engine/engine-types.js'
import { coreOf } from './core-of.js'

/** Names a timer, for `clearTimeout` or `clearInterval`. It is never 0. */
export type TimerId = number
/** What a timer calls. An error in it is reported, and stops no other timer. */
export type TimerCallback = () => void

/** Timers that count the scene's own time: the sum of every tick's `dt`. Those due in one tick fire by deadline. */
export type Timers = {
  /** Calls back once, in the first tick by which `ms` milliseconds of the scene's time have passed. */
  setTimeout(callback: TimerCallback, ms: number): TimerId
  /** Cancels a timer. An id that has fired or is unknown is ignored. */
  clearTimeout(timerId: TimerId): void
  /**
   * Calls back every `ms` milliseconds until it is cleared. It fires at most once a tick, and does not make up for
   * missed turns.
   */
  setInterval(callback: TimerCallback, ms: number): TimerId
  /** Stops a repeating timer, which may be done from its own callback. */
  clearInterval(timerId: TimerId): void
}

interface Timer {
  readonly id: TimerId
  readonly callback: TimerCallback
  readonly delayMs: number
  readonly repeats: boolean
  elapsedMs: number
}

/** A timer set from a callback may fire in the same tick, but not one this short: a chain of them would never end. */
const MIN_CHAINED_DELAY_MS = 1

/** Of two timers with one deadline, the one that was set first counts as the later, and so fires first. */
const byLateness = (a: Timer, b: Timer): number => a.elapsedMs - a.delayMs - (b.elapsedMs - b.delayMs) || b.id - a.id

/** Makes `timers` that count the time of another engine than the scene's. */
export function createTimers(engine: IEngine): Timers {
  const { faults, systems } = coreOf(engine)
  const timers = new Map<TimerId, Timer>()
  let lastId = 0
  /** The timers that are still to fire in this tick, the one that was due first at the end. */
  const due: Timer[] = []
  /** While a callback runs, how long ago it was due. A timer that it sets counts from then. */
  let lateByMs: number | undefined

  function add(callback: TimerCallback, ms: number, repeats: boolean): TimerId {
    if (typeof callback !== 'function')
      throw new Error(`A timer needs a function, but got ${callback}. Pass it without calling it.`)
    const id = ++lastId
    const timer = { id, callback, delayMs: ms > 0 ? Number(ms) : 0, repeats, elapsedMs: lateByMs ?? 0 }
    timers.set(id, timer)
    if (timer.delayMs >= MIN_CHAINED_DELAY_MS && timer.elapsedMs >= timer.delayMs) {
      let index = due.length
      while (index > 0 && byLateness(due[index - 1], timer) > 0) index--
      due.splice(index, 0, timer)
    }
    wake()
    return id
  }

  function advance(dt: number): void {
    const stepMs = dt * 1000
    for (const timer of timers.values()) if ((timer.elapsedMs += stepMs) >= timer.delayMs) due.push(timer)
    if (due.length > 1) due.sort(byLateness)
    while (due.length > 0) {
      const timer = due.pop()!
      const { delayMs } = timer
      if (!timers.has(timer.id)) continue
      lateByMs = !timer.repeats ? timer.elapsedMs - delayMs : delayMs > 0 ? timer.elapsedMs % delayMs : 0
      if (timer.repeats) timer.elapsedMs = lateByMs
      else timers.delete(timer.id)
      faults.call(timer.callback, undefined, 'a timer')
    }
    lateByMs = undefined
    if (timers.size > 0) wake()
  }

  const wake = systems.addSleeping('timers', advance, Number.MAX_SAFE_INTEGER)
  const clear = (id: TimerId): void => void timers.delete(id)
  return {
    setTimeout: (callback, ms) => add(callback, ms, false),
    setInterval: (callback, ms) => add(callback, ms, true),
    clearTimeout: clear,
    clearInterval: clear
  }
}
