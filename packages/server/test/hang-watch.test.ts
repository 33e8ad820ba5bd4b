import { jest } from '@jest/globals'
import { afterBeatsOf, ThreadWatch, TurnWatch } from '../src/node/scenes/hang-watch.js'

const LIMIT_MS = 3000
/** The limit with its margin, and a beat or two. */
const HANG_MS = 5500

beforeEach(() => jest.useFakeTimers())
afterEach(() => jest.useRealTimers())

/** The thread's own timer is stopped, as it is while one room after another keeps the thread busy. */
function busyThread() {
  const hangs = []
  const pulse = new ThreadWatch(() => {}).pulse
  const turns = new TurnWatch(pulse, { limits: { runMs: LIMIT_MS } }, () => {})
  jest.clearAllTimers()
  Object.assign(new ThreadWatch((reason) => hangs.push(reason)), { pulse })
  return { turns, hangs }
}

it('lets a thread be whose rooms each take most of their limit, one after another', () => {
  const { turns, hangs } = busyThread()
  for (let run = 1; run <= 20; run++) {
    turns.begin(run)
    jest.advanceTimersByTime(LIMIT_MS - 100)
    turns.end(run)
  }
  expect(hangs).toEqual([])
})

it('allows for each room that goes on with its tick after an answer', () => {
  const { turns, hangs } = busyThread()
  for (let run = 1; run <= 20; run++) turns.begin(run)
  jest.advanceTimersByTime(20 * LIMIT_MS)
  expect(hangs).toEqual([])
})

it('reports a thread that one tick keeps for good', () => {
  const { turns, hangs } = busyThread()
  turns.begin(1)
  jest.advanceTimersByTime(HANG_MS)
  expect(hangs).toEqual(['The scene hung: it finished no tick in 5000 ms.'])
})

it('gives a closing room its time once', () => {
  const abandon = jest.fn()
  afterBeatsOf(LIMIT_MS, abandon)
  jest.advanceTimersByTime(LIMIT_MS - 1)
  expect(abandon).not.toHaveBeenCalled()
  jest.advanceTimersByTime(3 * LIMIT_MS)
  expect(abandon).toHaveBeenCalledTimes(1)
})

it('gives a start a minute', () => {
  const { turns, hangs } = busyThread()
  turns.begin(1, true)
  jest.advanceTimersByTime(59_000)
  expect(hangs).toHaveLength(0)
  jest.advanceTimersByTime(2000)
  expect(hangs).toHaveLength(1)
})

it('reports only the room whose tick waits for good, while its thread goes on', () => {
  const hangs = []
  const { pulse } = new ThreadWatch(() => hangs.push('the thread'))
  const turns = new TurnWatch(pulse, { limits: { runMs: LIMIT_MS } }, (run) => hangs.push(run))
  for (const run of [1, 2]) turns.begin(run)
  turns.end(1)
  jest.advanceTimersByTime(3 * HANG_MS)
  expect(hangs).toEqual([2])
})
