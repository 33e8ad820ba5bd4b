/** Turns a suspicion into a proof: replays it on the release, rules out being offline, and shrinks it. */
import type { FetchStub } from '../stubs.js'
import type { Suspicion } from './findings/finding.js'
import { lacksConnection, OTHER_ANSWERS, usesInternet } from './offline.js'
import { AbsentError, OutOfTime, Play, type PlayOptions, type Setup, type Step } from './play.js'
import { Shrinker } from './shrink.js'
import type { Proof } from './test-code.js'

/** These bound the shrinking of one finding by counts, so that a run with no time limit repeats exactly. */
const MAX_REPLAYS = 400
const MAX_REPLAYED_TICKS = 150_000
const ENDLESS_LOOP_MS = 400

interface Replayed {
  proof?: Proof
  play: Play
  /** Whether every step could be played as far as before. */
  isComplete: boolean
}

async function replay(
  { look, symptom: { code, key } }: Suspicion,
  setup: Setup,
  steps: Step[],
  options: PlayOptions
): Promise<Replayed> {
  const play = await Play.start(setup, options)
  try {
    for (const step of steps) if (!play.hasEnded) await play.perform(step)
    const played = [...play.played]
    const isComplete = played.length === steps.length && !play.hasEnded
    const symptom = (await look(play)).find((each) => each.code === code && each.key === key)
    const hasErrors = [...play.visitors.values(), ...play.scenes.values()].some(({ errors }) => errors.length > 0)
    const allowsErrors = hasErrors || usesInternet(play)
    const isOffline = symptom?.suggestsNoConnection && lacksConnection(play)
    return {
      play,
      isComplete,
      proof: symptom && { setup, played, symptom, allowsErrors, ticks: play.ticks, isOffline }
    }
  } finally {
    play.room.dispose()
  }
}

/** Whether a symptom goes away or changes when requests are answered. */
async function dependsOnAnswers(
  suspicion: Suspicion,
  { setup, played, symptom }: Proof,
  options: PlayOptions
): Promise<boolean> {
  const steps = played.map(({ step }) => step)
  const differsWith = async (answer: FetchStub): Promise<boolean> => {
    const { proof, isComplete } = await replay(suspicion, setup, steps, { ...options, answer })
    return proof ? proof.symptom.message !== symptom.message : isComplete
  }
  for (const answer of OTHER_ANSWERS) if (await differsWith(answer)) return true
  return false
}

/** Only the shrinking heeds `options.isOver`, since a finding must be proven however late it comes. */
export async function prove(
  suspicion: Suspicion,
  options: PlayOptions,
  onShrinking: (steps: number) => void
): Promise<Proof | 'offline' | 'not repeated'> {
  const unhurried = { ...options, isOver: () => false }
  onShrinking(suspicion.steps.length)
  const { proof, play } = await replay(suspicion, suspicion.setup, suspicion.steps, unhurried)
  if (!proof) return 'not repeated'
  if (proof.isOffline || (play.requests > 0 && (await dependsOnAnswers(suspicion, proof, unhurried)))) return 'offline'
  // Each replay of an endless loop would last as long as the time limit, so those get a short one.
  const isEndless = proof.symptom.code === 'limit' && proof.symptom.key === 'time'
  const limits = isEndless ? { runMs: ENDLESS_LOOP_MS } : undefined
  let [replays, ticks] = [0, 0]
  const shrinker: Shrinker<Proof> = new Shrinker(proof, async (setup, steps) => {
    if (++replays > MAX_REPLAYS || ticks > MAX_REPLAYED_TICKS || options.isOver()) throw new OutOfTime()
    onShrinking(shrinker.best.played.length)
    const result = await replay(suspicion, setup, steps, { ...options, limits })
    ticks += result.play.ticks
    // A test could not name a player who never came.
    return result.proof?.played.some(({ refusal }) => refusal instanceof AbsentError) ? undefined : result.proof
  })
  await shrinker.run().catch((error: unknown) => {
    if (!(error instanceof OutOfTime)) throw error
  })
  const { best } = shrinker
  if (!isEndless || best === proof) return best
  const steps = best.played.map(({ step }) => step)
  return (await replay(suspicion, best.setup, steps, unhurried)).proof ?? proof
}
