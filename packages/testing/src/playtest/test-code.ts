/** Writes a finding as the source of a jest test. */
import type { Symptom } from './findings/finding.js'
import { type Played, roomOptionsOf, type Setup } from './play.js'
import { indented, literal } from './step.js'

/** What a test is written from. */
export interface Proof {
  setup: Setup
  played: Played[]
  symptom: Symptom
  /** Whether any scene had an uncaught error, or may have one for being offline. */
  allowsErrors: boolean
  /** Whether a missing socket or wallet may be all that is wrong. */
  isOffline?: boolean
  /** How many ticks the steps and the assertion take. */
  ticks: number
}

/** A test of more ticks than this may outlast jest's minute. */
const LONG_TICKS = 3000
const LONG_TIMEOUT_MS = 600_000
const ATTEMPT_COMMENT =
  '// An attempt ends at a step that is no longer possible, as after a fix that disables a button.'

const mentions = (lines: string[], variable: string): boolean =>
  lines.some((line) => new RegExp(`(?<![\\w'.])${variable}[.,)]`).test(line))

/**
 * A fix may take a step away, as by disabling a button, and the test must then pass. So what players do stands inside
 * `room.attempt`. An attempt ends after a step that was refused in the playtest too, and before a new variable.
 */
export function codeOfSteps(played: Pick<Played, 'step' | 'refusal'>[], after: string[] = []): string[] {
  const lines: string[] = []
  let [attempt, pause]: string[][] = [[], []]
  const endAttempt = (): void => {
    if (attempt.length > 0) lines.push('await room.attempt(async () => {', ...indented(attempt), '})')
    lines.push(...pause)
    ;[attempt, pause] = [[], []]
  }
  for (const [i, { step, refusal }] of played.entries()) {
    if (step.declares) {
      endAttempt()
      const isUsed = mentions([...played.slice(i + 1).flatMap((later) => later.step.code), ...after], step.declares)
      lines.push(`${isUsed ? `const ${step.declares} = ` : ''}${step.code[0]}`)
    } else if (step.actor || refusal) {
      if (attempt.length === 0) endAttempt()
      attempt.push(...pause.splice(0), ...step.code)
      if (refusal) endAttempt()
    } else pause.push(...step.code)
  }
  endAttempt()
  return lines
}

function withAttemptComment(lines: string[]): string[] {
  const first = lines.findIndex((line) => line.trimStart().startsWith('await room.attempt('))
  return first < 0 ? lines : lines.toSpliced(first, 0, lines[first].replace(/\S.*/, ATTEMPT_COMMENT))
}

/** `kit` is the name by which the project imports Diorama. */
export function testCodeOf({ setup, played, symptom, allowsErrors, ticks }: Proof, kit: string): string {
  const steps = [...codeOfSteps(played, symptom.assertion), ...symptom.assertion]
  const players = setup.players
    .map((player) => (mentions(steps, player) ? player : ''))
    .join(', ')
    .replace(/(, )+$/, '')
  const body = [
    `const room = await loadRoom('.', ${literal({ ...roomOptionsOf(setup), ...(allowsErrors && { allowErrors: true }) })})`,
    ...(players ? [`const [${players}] = room.clients`] : []),
    ...withAttemptComment(steps)
  ]
  const uses = (name: string): boolean => steps.some((line) => line.replace(/'(\\.|[^'])*'/g, '').includes(name))
  return [
    '// Written by "diorama playtest". It fails until the bug is fixed.',
    ...(uses('InputAction.') ? ["import { InputAction } from '@dcl/sdk/ecs'"] : []),
    `import { loadRoom${uses('Rules[') ? ', type Rules' : ''} } from '${kit}/test'`,
    ...(symptom.imports ?? []),
    '',
    `it(${literal(symptom.title)}, async () => {`,
    ...indented(body),
    ticks > LONG_TICKS ? `}, ${LONG_TIMEOUT_MS})` : '})',
    ''
  ].join('\n')
}
