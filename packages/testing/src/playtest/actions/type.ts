/** Types what people type into fields. */
import type { Dice } from '../dice.js'
import { locate, type Locator } from '../locate.js'
import type { Step } from '../play.js'
import { lesserCounts, literal, quoted } from '../step.js'
import { type ActionKind, type Offer, offerOn, playerStep } from './action.js'

/** A text, and how many times over it is typed or pasted. */
type Typed = [text: string, times: number]

const ORDINARY = ['hello', 'Ada', 'two words', '1', '3', '42']
const AWKWARD = [
  ...['', ' ', '   ', ' padded ', '🎉', '👩‍👩‍👧 ñ 日本語', 'HELLO', 'a,b;c:d|e', '/help', '0x123'],
  ...['0', '-1', '-50', '2.5', '1,5', '007', '1e21', '99999999999', '12abc'],
  ...['100%', '(', '[a', '*', '\\', '"', "it's", '<b>hi', '{', 'constructor']
]
const LONG: Typed[] = [
  ['a', 300],
  ['word ', 200],
  ['🎉', 500]
]

const TEXTS: Typed[] = [...[...ORDINARY, ...AWKWARD].map((text): Typed => [text, 1]), ...LONG]
/** The chooser shares a group's chances among its offers, so this makes up for their number. */
const TEXT_WEIGHT = 0.4
const MAX_WORD_OFFERS = 30
const SUBMITS_SHARE = 0.4

function typeStep(player: string, field: Locator, [part, times]: Typed, submit: boolean): Step {
  const text = part.repeat(times)
  const code = `${literal(part)}${times > 1 ? `.repeat(${times})` : ''}${submit ? ', { submit: true }' : ''}`
  const what = times > 1 ? `${quoted(part)} ${times} times over` : text ? quoted(text) : 'nothing'
  const words = `types ${what} into ${field.words}${submit ? ', and presses Enter' : ''}`
  return {
    ...playerStep(player, words, `type(${field.code(player)}, ${code})`, (scene) =>
      scene.player.type(field.findIn(scene), text, { submit })
    ),
    simpler: () => [
      ...(submit ? [typeStep(player, field, [part, times], false)] : []),
      ...(text === ORDINARY[0] ? [] : [typeStep(player, field, [ORDINARY[0], 1], submit)]),
      ...lesserCounts(times).map((less) => typeStep(player, field, [part, less], submit))
    ]
  }
}

/** Each text is an offer of its own, so that all are tried before any is tried again. */
export const type: ActionKind = ({ player, scene, view, words }) =>
  view.fields.flatMap((field) => {
    const { key, ...common } = offerOn(field, 'type', TEXT_WEIGHT, () => [])
    const offerOf = (name: number | string, textFor: (dice: Dice) => Typed): Offer => ({
      ...common,
      key: `${key} ${name}`,
      invites: 'press',
      steps: (dice) => [typeStep(player, locate(scene, field), textFor(dice), dice.chance(SUBMITS_SHARE))]
    })
    const ofCode = Array.from({ length: Math.min(words.length, MAX_WORD_OFFERS) }, (_, i) =>
      offerOf(`word ${i}`, (dice) => [words.length > MAX_WORD_OFFERS ? dice.pick(words) : words[i], 1])
    )
    return [...TEXTS.map((typed, i) => offerOf(i, () => typed)), ...ofCode]
  })
