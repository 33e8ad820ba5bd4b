import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { Counters, TAKE_COUNTERS } from '../src/playtest/counters.js'
import type { Played, Setup, Step } from '../src/playtest/play.js'
import { type Script, Shrinker } from '../src/playtest/shrink.js'
import { literal } from '../src/playtest/step.js'
import { codeOfSteps } from '../src/playtest/test-code.js'

const SETUP: Setup = { seed: 5, players: ['ada', 'bo'], hasWallets: true }

const click = (name: string): Step => ({
  run: (play) => (play as unknown as { clicks: string[] }).clicks.push(name),
  code: [`await ada.player.click(ada.find({ name: '${name}' }))`],
  words: name,
  actor: 'ada'
})

/** Shrinks clicks against a model, in which a bug shows when `isBroken` holds of all that was clicked. */
async function shrunk(names: string[], isBroken: (clicks: string) => boolean): Promise<Script> {
  const playedOf = (steps: Step[]): Played[] => steps.map((step) => ({ step, ticks: 3 }))
  const shrinker = new Shrinker<Script>({ setup: SETUP, played: playedOf(names.map(click)) }, async (setup, steps) => {
    const model = { clicks: [] as string[], advance() {}, run: (step: Step): unknown => step.run(model as never) }
    for (const step of steps) await model.run(step)
    return isBroken(model.clicks.join('')) ? { setup, played: playedOf(steps) } : undefined
  })
  await shrinker.run()
  return shrinker.best
}

describe('shrinking', () => {
  it('keeps just the steps that a bug needs, among any others', async () => {
    const noise = fc.array(fc.constantFrom('x', 'y', 'z'), { maxLength: 12 })
    await fc.assert(
      fc.asyncProperty(noise, noise, noise, async (first, second, third) => {
        const { played } = await shrunk([...first, 'a', ...second, 'b', ...third, 'c'], (clicks) =>
          /a.*b.*c/.test(clicks)
        )
        expect(played.map(({ step }) => step.words)).toEqual(['a', 'b', 'c'])
      }),
      { numRuns: 30 }
    )
  })

  it('makes a loop of the fewest repeats', async () => {
    const { played } = await shrunk([...'axa'.repeat(40)], (clicks) => clicks.replaceAll('x', '').length >= 37)
    expect(played.map(({ step }) => step.words)).toEqual(['a, 37 times'])
  })

  it('drops the players and settings that make no difference', async () => {
    const { setup } = await shrunk(['a'], (clicks) => clicks === 'a')
    expect(setup).toEqual({ seed: 1, players: ['ada'], hasWallets: false })
  })
})

describe("a test's code", () => {
  it('keeps any text as text, on one line', () => {
    const part = fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom("'", '\\', '\n', '\u2028', '\ud83c', '${a}'))
    fc.assert(
      fc.property(fc.array(part), (parts) => {
        const code = literal(parts.join(''))
        expect(code).not.toMatch(/[\p{C}\u2028\u2029]/u)
        expect(runInNewContext(code)).toBe(parts.join(''))
      }),
      { numRuns: 50 }
    )
  })

  it('goes on after a step that was refused in the playtest too', () => {
    const lines = codeOfSteps([{ step: click('a'), refusal: new Error() }, { step: click('b') }])
    expect(lines.filter((line) => line.includes('room.attempt'))).toHaveLength(2)
  })
})

describe('counters', () => {
  const SOURCE = `let total = 0
for (const n of [1, 2, 3]) if (n === 2) continue
else total += n > 2 ? n : -n
const twice = (n) => n * 2
if (total > 100)
  total = twice(total)
module.exports.total = total || 'none'`

  function run(): { total: unknown; missed: number[] } {
    const counters = new Counters()
    const { code } = counters.complete({ code: counters.transform(SOURCE, 'index.js'), path: '' })
    const module = { exports: {} as Record<string, () => Uint8Array> }
    runInNewContext(code, { module })
    const counts = new Int32Array(module.exports[TAKE_COUNTERS]().buffer)
    return {
      total: module.exports.total,
      missed: counters.places.flatMap((place, i) => (place && !counts[i] ? place.line : []))
    }
  }

  it('leave the meaning of the code alone', () => expect(run().total).toBe(2))

  it('tell the lines of the statements and branches that did not run', () => expect(run().missed).toEqual([4, 6, 7]))
})
