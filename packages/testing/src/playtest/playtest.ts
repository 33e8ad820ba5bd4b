/** Plays a scene with seeded players, and reports the bugs that they meet. */
import { isAuthoritative } from '@diorama/build'
import { TICK_SECONDS } from '@diorama/host'
import { buildForPlaytest } from './builds.js'
import type { Suspicion } from './findings/finding.js'
import { FINDING_KINDS } from './findings/kinds.js'
import type { FileLines } from './novelty.js'
import { nameOf, OutOfTime } from './play.js'
import { prove } from './prove.js'
import { loadRules } from './rules.js'
import { Search } from './search.js'
import { type Proof, testCodeOf } from './test-code.js'

export interface PlaytestOptions {
  /** Of real time, after the build. */
  seconds?: number
  actions?: number
  seed?: number
  /** The most who are in a room at once. */
  players?: number
  maxFindings?: number
  /** The name by which tests import Diorama. */
  kit?: string
  /** The clock that `seconds` are counted on, in milliseconds. */
  now?: () => number
  /** `shrinking` is the number of steps that are left of a finding, while it is being shrunk. */
  onProgress?(progress: { actions: number; findings: number; seconds: number; shrinking?: number }): void
  onFinding?(finding: Finding): void
}

export interface Finding {
  code: string
  message: string
  /** The stack of an error, innermost first. */
  frames: string[]
  /** What brings it about, in words. */
  steps: string[]
  /** How many actions had been played when it first showed. */
  afterActions: number
  /** The name of its test. */
  title: string
  testCode: string
}

export interface PlaytestReport {
  findings: Finding[]
  /** What listens and was tried in vain, though nothing proves that it cannot be reached. */
  notReached: string[]
  /** The messages of what was left out because it may come only of being offline. */
  offline: string[]
  actions: number
  rounds: number
  /** Of the scene's own time. */
  playedSeconds: number
  coverage: FileLines[]
}

const MAX_FINDINGS = 20
/** A suspicion that its replay does not bear out is looked into this many times. */
const MAX_PROOFS = 3
/** The shrinking of one finding may take this share of the run's time, and go on for this share after it. */
const SHRINKING_SHARE = 1 / 3
const LEAST_SHRINKING_SECONDS = 8

function findingOf(proof: Proof, afterActions: number, kit: string): Finding {
  const { code, message, frames = [], title, ending = [] } = proof.symptom
  const names = proof.setup.players.map(nameOf)
  const who = `${new Intl.ListFormat('en').format(names)} ${names.length > 1 ? 'arrive' : 'arrives'}`
  const steps = [who, ...proof.played.map(({ step }) => step.words), ...ending]
  return { code, message, frames, steps, afterActions, title, testCode: testCodeOf(proof, kit) }
}

export async function playtest(dir: string, options: PlaytestOptions = {}): Promise<PlaytestReport> {
  const { actions: maxActions = Infinity, seed = 1, players: maxPlayers = 3, maxFindings = MAX_FINDINGS } = options
  const { seconds = options.actions === undefined ? 60 : Infinity, now = () => performance.now() } = options
  const builds = await buildForPlaytest(dir)
  const rules = await loadRules(dir)
  const detectors = FINDING_KINDS.map((kind) => kind({ builds, rules, maxPlayers }))
  const startedAt = now()
  const elapsed = (): number => (now() - startedAt) / 1000
  const scene = { dir, hasServer: isAuthoritative(dir), parsedModels: new Map() }
  const findings: Finding[] = []
  const offline: string[] = []
  const proofsLeft = new Map<string, number>()

  const showProgress = (shrinking?: number): void =>
    options.onProgress?.({ actions: search.actions, findings: findings.length, seconds: elapsed(), shrinking })

  async function onSuspicion(suspicion: Suspicion): Promise<boolean> {
    const { code, key, message } = suspicion.symptom
    const left = proofsLeft.get(`${code} ${key}`) ?? MAX_PROOFS
    if (left === 0 || findings.length >= maxFindings) return false
    const allowance = Math.max(seconds * SHRINKING_SHARE, LEAST_SHRINKING_SECONDS)
    const endsAt = Math.min(elapsed(), seconds) + allowance
    const proof = await prove(
      suspicion,
      { ...scene, bundles: builds.release, isOver: () => elapsed() > endsAt },
      showProgress
    )
    proofsLeft.set(`${code} ${key}`, proof === 'not repeated' ? left - 1 : 0)
    if (proof === 'offline') offline.push(message)
    if (typeof proof === 'string') return false
    findings.push(findingOf(proof, search.actions, options.kit ?? 'diorama-sdk'))
    options.onFinding?.(findings.at(-1)!)
    return true
  }

  // On a slow machine the time can be up before the scene has started, and a run that tried nothing must not pass.
  const hasPlayed = (): boolean => search.actions > 0 || search.rounds > 1
  const isOver = (): boolean => (elapsed() >= seconds && hasPlayed()) || findings.length >= maxFindings
  const search: Search = new Search({
    ...scene,
    ...{ builds, detectors, seed, maxPlayers, maxActions, isOver, onSuspicion },
    onAction: showProgress
  })
  try {
    while ((await search.playRound()) && !isOver() && search.actions < maxActions && search.rounds < maxActions);
  } catch (error) {
    if (!(error instanceof OutOfTime)) throw error
  }
  const conclusions = detectors.flatMap((detector) => detector.afterRun?.(search.isThorough) ?? [])
  for (const suspicion of conclusions.flatMap(({ suspicions }) => suspicions)) await onSuspicion(suspicion)
  return {
    findings,
    notReached: conclusions.flatMap(({ notReached }) => notReached),
    offline,
    actions: search.actions,
    rounds: search.rounds,
    playedSeconds: Math.round(search.ticks * TICK_SECONDS),
    coverage: search.novelty.linesCovered()
  }
}
