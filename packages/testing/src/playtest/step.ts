/** The steps that all kinds of action share, and what writes a step's code and words. */
import { TICK_SECONDS } from '@diorama/host'
import { nameOf, type Play, type Step } from './play.js'

/** Writes a value as source code. Whatever a text holds, it stays text. */
export function literal(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(literal).join(', ')}]`
  if (typeof value === 'object' && value !== null) {
    const fields = Object.entries(value).filter(([, field]) => field !== undefined)
    return `{ ${fields.map(([name, field]) => `${name}: ${literal(field)}`).join(', ')} }`
  }
  if (typeof value !== 'string') return String(value)
  const escape = (character: string): string =>
    /['\\]/.test(character)
      ? `\\${character}`
      : character === '\n'
        ? '\\n'
        : `\\u{${character.codePointAt(0)!.toString(16)}}`
  return `'${value.replace(/['\\\p{C}\u2028\u2029]/gu, escape)}'`
}

const MAX_QUOTED_LENGTH = 60

/** Writes a text for a sentence, on one line and cut short. */
export function quoted(text: string): string {
  const characters = [...text]
  return JSON.stringify(
    characters.length > MAX_QUOTED_LENGTH ? `${characters.slice(0, MAX_QUOTED_LENGTH).join('')}…` : text
  )
}

export const indented = (lines: string[]): string[] => lines.map((line) => line && `  ${line}`)

/** Lesser counts to try in place of one, so that repeated tries close in on the least that will do. */
export function lesserCounts(count: number): number[] {
  const counts = [1]
  for (let gap = Math.floor(count / 2); gap >= 1; gap = Math.floor(gap / 2)) counts.push(count - gap)
  return [...new Set(counts)].filter((each) => each < count)
}

const TICKS_PER_SECOND = Math.round(1 / TICK_SECONDS)

export const ticksIn = (seconds: number): number => Math.round(seconds * TICKS_PER_SECOND)

export function wait(ticks: number): Step {
  const seconds = Math.ceil(ticks / TICKS_PER_SECOND)
  const isShort = ticks < TICKS_PER_SECOND
  return {
    run: (play) => play.advance(isShort ? ticks : ticksIn(seconds)),
    code: [`await room.advance(${literal(isShort ? { ticks } : { seconds })})`],
    words: isShort ? 'A moment passes' : seconds === 1 ? 'A second passes' : `${seconds} seconds pass`,
    simpler: () => lesserCounts(seconds).map((less) => wait(ticksIn(less)))
  }
}

/** The same step, with the player `to` in place of `from`. */
export function handedOver(step: Step, from: string, to: string): Step {
  const sceneIn = (play: Play) => (player: string) => play.sceneOf(player === from ? to : player)
  const variable = new RegExp(`'(?:\\\\.|[^'])*'|(?<![\\w.])(${from})(?=\\.)`, 'g')
  return {
    run: (play) => step.run(Object.create(play, { sceneOf: { value: sceneIn(play) } })),
    code: step.code.map((line) => line.replace(variable, (text, isVariable) => (isVariable ? to : text))),
    words: step.words.replace(nameOf(from), nameOf(to)),
    actor: to,
    simpler: () => (step.simpler?.() ?? []).map((less) => handedOver(less, from, to))
  }
}

export function repeat(steps: Step[], times: number): Step {
  if (steps.length > 1 && steps.every(({ code }) => String(code) === String(steps[0].code)))
    return repeat(steps.slice(0, 1), times * steps.length)
  const body = steps.flatMap(({ code, declares }) => (declares ? `const ${declares} = ${code[0]}` : code))
  const words = steps.map((step) => step.words).join('. ')
  return {
    async run(play) {
      for (let i = 0; i < times; i++) for (const step of steps) await play.run(step)
    },
    code:
      times === 1 && !steps.some(({ declares }) => declares)
        ? body
        : [`for (let i = 0; i < ${times}; i++) {`, ...indented(body), '}'],
    words: times === 1 ? words : steps.length === 1 ? `${words}, ${times} times` : `${times} times over: ${words}`,
    actor: steps.find(({ actor }) => actor)?.actor,
    unrolled: () => Array.from({ length: times }, () => steps).flat(),
    simpler: () => [
      ...lesserCounts(times).map((less) => repeat(steps, less)),
      ...(steps.length > 1 ? steps.map((_, left) => repeat(steps.toSpliced(left, 1), times)) : []),
      ...steps.flatMap((step, i) => (step.simpler?.() ?? []).map((less) => repeat(steps.with(i, less), times)))
    ]
  }
}
