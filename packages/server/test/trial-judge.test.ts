import { TrialInternet } from '../src/node/trial/trial-internet.js'
import { TrialJudge } from '../src/node/trial/trial-judge.js'

/** Ticks until there is a verdict. `stateAt` says how the scene stands after so many seconds. */
function judged(stateAt, tickMs = 1000 / 30) {
  const judge = new TrialJudge()
  for (let elapsedMs = 0; elapsedMs < 60_000; elapsedMs += tickMs) {
    const { error, ...state } = stateAt(elapsedMs / 1000)
    if (error) judge.fail(error)
    judge.afterTick({ elapsedMs, main: 'finished', isStoring: false, isFetching: false, heldBack: [], ...state })
    if (judge.verdict) return judge.verdict
  }
}

it.each([
  ['a second after main', (at) => ({ error: at > 1 && 'boom' })],
  ['a second after a slow main', (at) => ({ main: at < 8 ? 'waiting' : 'finished', error: at > 9 && 'boom' })],
  ['after a read that main did not await', (at) => ({ isStoring: at < 3, error: at >= 3 && 'boom' })],
  ['when a request of main times out', (at) => ({ main: 'waiting', isFetching: at < 30, error: at >= 30 && 'boom' })]
])('refuses a scene that throws %s', (_, stateAt) => {
  expect(judged(stateAt).failure).toBe('boom')
})

it('refuses a main that waits for nothing', () => {
  expect(judged(() => ({ main: 'waiting' })).failure).toContain('main() has not finished after 10 seconds')
})

it.each([
  ['sleeps in a loop', () => ({ main: 'waiting-with-timers' })],
  ['works through the storage', (at) => ({ main: 'waiting', isStoring: at % 1 < 0.5 })]
])('passes a main that still %s, and says so', (_, stateAt) => {
  expect(judged(stateAt)).toEqual({ notes: [expect.stringContaining('main() was still running')] })
})

it('passes a main that waits for what was held back, before the scene gives up on it', () => {
  const stateAt = (at) => ({ main: 'waiting-with-timers', heldBack: ['POST http://a.test'], error: at > 3 && 'late' })
  expect(judged(stateAt)).toEqual({
    notes: ['The trial held back POST http://a.test.', expect.stringContaining('was not tried')]
  })
})

it.each([
  ['never stops storing', () => ({ isStoring: true }), undefined],
  ['ticks slowly', () => ({}), 3000],
  ['is of a release that does not tell of main', () => ({ main: undefined }), undefined]
])('passes a scene that %s', (_, stateAt, tickMs) => {
  expect(judged(stateAt, tickMs)).toEqual({ notes: [] })
})

it('lets out only the requests that read, and no socket', () => {
  const sent = []
  const internet = new TrialInternet()
  const { fetch, openSocket } = internet.around({
    fetch: async ({ method }) => void sent.push(method),
    openSocket: () => void sent.push('socket')
  })
  for (const method of ['GET', 'POST', 'PUT', 'DELETE', 'PURGE', 'HEAD'])
    void fetch({ method, url: 'http://a.test/key' })
  openSocket('ws://a.test', []).send('hello')
  expect(sent).toEqual(['GET', 'HEAD'])
  expect([...internet.heldBack]).toContain('POST http://a.test')
})
