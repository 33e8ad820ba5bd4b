/** What every kind of finding has in common. A kind is one file, which `kinds.ts` lists. */
import type { Offer } from '../actions/action.js'
import type { Builds } from '../builds.js'
import type { Dice } from '../dice.js'
import { nameOf, type Play, type Played, type Setup, type Step } from '../play.js'
import type { Rules } from '../rules.js'

/** Something wrong in a room. */
export interface Symptom {
  code: string
  /** The same wherever the same bug shows. */
  key: string
  message: string
  /** The name of its test, which says what should hold. */
  title: string
  /** The stack of an error. */
  frames?: string[]
  /** What the look itself played, in words. */
  ending?: string[]
  /** The test's lines after the steps. */
  assertion: string[]
  imports?: string[]
  /** Whether it is of a kind that a missing socket or wallet brings about. */
  suggestsNoConnection?: boolean
}

/** Examines a room. It is asked again in each replay, so it must depend on nothing else. */
export type Look = (play: Play) => Symptom[] | Promise<Symptom[]>

/** A symptom, and how to bring it about. */
export interface Suspicion {
  setup: Setup
  steps: Step[]
  look: Look
  symptom: Symptom
}

/** An offer that was taken up. */
export interface Action {
  offer: Offer
  /** The last one is the one that was refused, if any was. */
  played: Played[]
  /** All that was to be played. */
  steps: Step[]
}

export interface Detector {
  /** Is asked after every action, and lets no time pass. */
  look?: Look
  onAction?(action: Action, play: Play): void
  /** Gives looks that play on, for the end of a round. It may play steps of its own first. */
  afterRound?(play: Play, dice: Dice): AsyncIterable<Look> | Iterable<Look>
  /** Says what only the whole run shows. `isThorough` means that the search had long found nothing new. */
  afterRun?(isThorough: boolean): { suspicions: Suspicion[]; notReached: string[] }
}

export type FindingKind = (context: { builds: Builds; rules: Rules; maxPlayers: number }) => Detector

/** `scene` is the code with which a test names a scene. */
export const ownerOf = (scene: string): string => (scene === 'room.server' ? 'the server' : nameOf(scene))

/** A text without its numbers, which differ from one showing of a bug to the next. */
export const withoutNumbers = (text: string): string => text.replace(/-?\d[\da-fx.]*/g, '#')
