import { show } from './compare.js'

/** A length of time, whose parts add up. */
export interface ClockJump {
  /** Of 24 hours each. */
  days?: number
  /** Whole or not, as each part may be. */
  hours?: number
  /** Of 60 seconds each. */
  minutes?: number
  /** No tick runs for them. */
  seconds?: number
}

const UNIT_MS: Record<string, number> = { days: 86_400_000, hours: 3_600_000, minutes: 60_000, seconds: 1000 }

/** How far the clock must jump from `nowMs`, in milliseconds. */
export function jumpMsOf(jump: ClockJump | Date, nowMs: number): number {
  // A test's `Date` is another class than the kit's, so `instanceof` would not know it.
  const isDate = typeof (jump as Date | undefined)?.getTime === 'function'
  const parts = isDate
    ? [(jump as Date).getTime() - nowMs]
    : Object.entries(jump ?? {}).map(([unit, count]) => (typeof count === 'number' ? count * UNIT_MS[unit] : NaN))
  const totalMs = parts.reduce((sum, ms) => sum + ms, 0)
  if (parts.length > 0 && parts.every((ms) => ms >= 0) && new Date(nowMs + totalMs).getTime() >= 0) return totalMs
  throw new Error(
    `The clock cannot jump ${isDate ? `to ${JSON.stringify(jump)}` : `by ${show(jump)}`}. Give { days, hours, minutes, seconds } of 0 or more, or a Date after ${new Date(nowMs).toISOString()}.`
  )
}
