/** Lets time pass, for timers, tweens and answers. */
import type { Step } from '../play.js'
import { ticksIn, wait } from '../step.js'
import { type ActionKind, offer } from './action.js'

const WAITS = [
  { seconds: 0.3, weight: 0.4 },
  { seconds: 1, weight: 0.5 },
  { seconds: 4, weight: 0.3 },
  { seconds: 15, weight: 0.12 },
  { seconds: 65, weight: 0.04 }
]

/** The key of the offer to wait for a second. */
export const PAUSE_KEY = 'wait 1'
/** The keys of the offers to wait for as long as short timers take. */
export const TIMER_KEYS = [PAUSE_KEY, PAUSE_KEY, 'wait 4', 'wait 4', 'wait 15']

const nextDay: Step = {
  run: ({ room }) => room.jumpClock({ days: 1 }),
  code: ['await room.jumpClock({ days: 1 })'],
  words: 'The date changes to the next day'
}

export const letTimePass: ActionKind = ({ play, runTicks }) => [
  // A long wait early on would take most of the run of a slow scene.
  ...WAITS.filter(({ seconds }) => seconds < 5 || ticksIn(seconds) < runTicks / 3).map(({ seconds, weight }) =>
    offer(`wait ${seconds}`, weight, () => [wait(ticksIn(seconds))])
  ),
  // A request to the server that is under way would time out, which no real day does to it.
  ...(play.offlineSince.size === 0 ? [offer('next day', 0.02, () => [wait(ticksIn(2)), nextDay])] : [])
]
