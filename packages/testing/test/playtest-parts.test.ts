import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import type { Offer } from '../src/playtest/actions/action.js'
import { Chooser } from '../src/playtest/chooser.js'
import { Counters, TAKE_COUNTERS } from '../src/playtest/counters.js'
import { Dice } from '../src/playtest/dice.js'
import type { Played, Setup, Step } from '../src/playtest/play.js'
import { type Script, Shrinker } from '../src/playtest/shrink.js'
import { handedOver, literal } from '../src/playtest/step.js'
import { codeOfSteps, testCodeOf } from '../src/playtest/test-code.js'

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

  it('drops two steps that can go only together', async () => {
    const isBroken = (clicks: string): boolean => /^(ab|oacb)$/.test(clicks)
    const { played } = await shrunk([...'oacb'], isBroken)
    expect(played.map(({ step }) => step.words)).toEqual(['a', 'b'])
  })

  it('hands a step to another player, and leaves its texts alone', () => {
    const { code, words, actor } = handedOver({ ...click('ada.png'), words: 'Ada clicks "Ada"' }, 'ada', 'bo')
    expect([...code, words, actor]).toEqual([
      "await bo.player.click(bo.find({ name: 'ada.png' }))",
      'Bo clicks "Ada"',
      'bo'
    ])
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

  it('explains an attempt on the line before the first one', () => {
    const join = { ...click('b'), declares: 'cy' }
    const played = [join, click('a')].map((step) => ({ step, ticks: 3 }))
    const symptom = { code: 'error', key: '', message: '', title: 'works', assertion: [] }
    const code = testCodeOf({ setup: SETUP, played, symptom, allowsErrors: false, ticks: 6 }, 'kit')
    expect(code).toMatch(/\/\/ An attempt ends .*\n +await room\.attempt/)
  })

  it('goes on after a step that was refused in the playtest too', () => {
    const lines = codeOfSteps([{ step: click('a'), refusal: new Error() }, { step: click('b') }])
    expect(lines.filter((line) => line.includes('room.attempt'))).toHaveLength(2)
  })
})

describe('the choice of actions', () => {
  const target = { has: () => true } as unknown as Offer['target']
  const offerOf = (key: string, more: Partial<Offer>): Offer => ({
    key,
    group: key,
    weight: 1,
    steps: () => [],
    ...more
  })

  /** Plays against a model, whose one counter sees the number that `react` returns. Gives the keys that were chosen. */
  function play(seed: number, offers: Offer[], count: number, react: (key: string) => number): string[] {
    const chooser = new Chooser(new Dice(seed))
    let known = 0
    chooser.beginRound(true)
    return Array.from({ length: count }, () => {
      const { offer } = chooser.choose(offers, 0, { x: 0, y: 0, z: 0 })
      const bit = 1 << react(offer.key)
      const marks = known & bit ? [] : [{ counter: 0, bits: bit }]
      known |= bit
      const reading = { isNew: marks.length > 0, trace: bit, seen: Int32Array.of(bit), marks }
      chooser.learn({ offer, steps: [], played: [{ step: click(offer.key), ticks: 3 }] }, reading, false)
      return offer.key
    })
  }

  it('opens most locks of five steps and six buttons in 1,000 moves, where chance opens one in eight', () => {
    const buttons = [...'abcdef'].map((key) => offerOf(key, { target }))
    const opened = Array.from({ length: 20 }, (_, seed) => {
      let step = 0
      return play(seed + 1, buttons, 1000, (key) => (step = key === 'daebf'[step] ? step + 1 : 0)).join('')
    }).filter((keys) => keys.includes('daebf'))
    expect(opened.length).toBeGreaterThanOrEqual(18)
  })

  it('soon tries each interruption after each kind of action', () => {
    const offers = [
      ...['a', 'b'].map((key) => offerOf(key, { target })),
      ...['L', 'R'].map((key) => offerOf(key, { weight: 0, interrupts: true }))
    ]
    const keys = play(1, offers, 150, () => 0).join('')
    for (const pair of ['aL', 'aR', 'bL', 'bR']) expect(keys).toContain(pair)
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
