/**
 * Remembers the last few moves before each action that made the code do something new.
 *
 * A wrong press resets a lock, so a player must come back to the same point to try the next button. Playing those moves
 * again in the same room costs far less than a new room does, and the counters say whether it has worked.
 */
import type { Dice } from './dice.js'
import type { Mark } from './novelty.js'

/** An offer's key, and the seed from which it makes its steps. */
export interface Move {
  key: string
  seed: number
}

const FIRST_LENGTH = 2
const MAX_LEADS = 200
/** The weight of following no lead at all. The newest lead has 1, and four times that while it can be played again. */
const NO_LEAD_WEIGHT = 4
const REPEATABLE = 4
/** A lead is half as likely after this many tries from its end. */
const PATIENCE = 10

export class Lead {
  /** The keys of the offers that were tried from its end. */
  readonly tried = new Set<string>()
  /** Whether nothing is left to try from its end. */
  isSpent = false
  private length: number
  private isRepeatable = false
  private hasSuccessor = false
  private misses = 0

  /** `parent` is the lead from whose end the last move was made. */
  constructor(
    private readonly recent: readonly Move[],
    private readonly marks: Mark[],
    parent?: Lead
  ) {
    this.length = parent ? parent.length + 1 : FIRST_LENGTH
    if (parent) parent.hasSuccessor = true
  }

  get moves(): Move[] {
    return this.recent.slice(-this.length)
  }

  get weight(): number {
    if (this.isSpent) return 0
    const worth = (this.isRepeatable ? REPEATABLE : 1) / (this.hasSuccessor ? REPEATABLE : 1)
    return worth / (1 + this.misses) ** 2 / (1 + this.tried.size / PATIENCE)
  }

  /** Takes the counters after its moves were played again, and says whether they have led to the same point. */
  judge(seen: Int32Array): boolean {
    const isReached = this.marks.some(({ counter, bits }) => seen[counter] & bits)
    this.isRepeatable ||= isReached
    this.misses = isReached ? 0 : this.misses + 1
    if (!this.isRepeatable) this.length = Math.min(2 * this.length + 1, this.recent.length)
    return isReached
  }
}

export class Leads {
  private readonly all: Lead[] = []

  add(lead: Lead): void {
    if (this.all.push(lead) > MAX_LEADS) this.all.shift()
  }

  /** The newest leads go furthest, so they are the likeliest. */
  pick(dice: Dice): Lead | undefined {
    const choices = this.all.map((lead, i) => ({ lead, weight: lead.weight / (this.all.length - i) }))
    const none = { lead: undefined, weight: NO_LEAD_WEIGHT }
    return dice.weighted([...choices, none], ({ weight }) => weight).lead
  }
}
