/**
 * Lets a test runner's timeout fire during a long `advance`, and ends the work of a test that has run out of time.
 *
 * Ticks wait only on promises, so no timer would ever get a turn between them.
 */
import { performance } from 'node:perf_hooks'
import { setImmediate } from 'node:timers/promises'

/** The time that a test has. What began in it stops once it is over. */
export interface TestTime {
  isOver: boolean
}

const LONGEST_TURN_MS = 50

let turnEndsAt = 0
/** Those of the running file's tests, the present one last. */
let times: TestTime[] = [{ isOver: false }]

export const presentTestTime = (): TestTime => times.at(-1)!

export function beginTestTime(): void {
  times.push({ isOver: false })
}

export function noteTimeout(): void {
  presentTestTime().isOver = true
  beginTestTime()
}

/** Whatever a file's tests have left running would otherwise keep the process from ending. */
export function noteEndOfFile(): void {
  for (const time of times) time.isOver = true
  times = [{ isOver: false }]
}

/** Call this between ticks. */
export async function letTimersRun(): Promise<void> {
  if (performance.now() < turnEndsAt) return
  await setImmediate()
  turnEndsAt = performance.now() + LONGEST_TURN_MS
}
