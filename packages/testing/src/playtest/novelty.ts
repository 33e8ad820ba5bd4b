/** Notices what a run has not seen before: lines, values in comparisons, texts, components' values and offers. */
import type { Offer } from './actions/action.js'
import { type Counters, TAKE_COUNTERS } from './counters.js'
import type { Play } from './play.js'
import type { View } from './view.js'

/** The lines of one file that have a statement, and those of them that never ran. */
export interface FileLines {
  file: string
  lines: number
  missed: number[]
}

/** What a counter had never seen before. */
export interface Mark {
  counter: number
  bits: number
}

/** What the scene's code did in one action. */
export interface Reading {
  isNew: boolean
  /** The same for two actions after which the code ran alike. */
  trace: number
  seen: Int32Array
  /** The new values in comparisons, or else the new statements. */
  marks: Mark[]
}

/** A clock or a score takes ever new values, so only this many of one text or component count as new. */
const MAX_VALUES = 16

function hashOf(parts: Iterable<number>, hash = 0x811c9dc5): number {
  for (const part of parts) hash = Math.imul(hash ^ part, 0x01000193)
  return hash
}

const hashOfText = (text: string): number => hashOf(Array.from(text, (character) => character.charCodeAt(0)))

export class Novelty {
  /** How many statements have run, and how many kinds of thing have been on offer. */
  breadth = 0
  /** By counter: a bit for each value that it has seen, or for each power of two of actions in which it ran in a round. */
  private readonly bits: Int32Array
  private readonly actionsInRound: Int32Array
  private readonly values = new Map<string | number, Set<number>>()

  constructor(private readonly counters: Counters) {
    this.bits = new Int32Array(counters.places.length)
    this.actionsInRound = new Int32Array(counters.places.length)
  }

  beginRound(): void {
    this.actionsInRound.fill(0)
  }

  /** Reads the counters of every scene. */
  async readCounters(play: Play): Promise<Reading> {
    const { bits, actionsInRound } = this
    const seen = new Int32Array(bits.length)
    for (const { session } of play.scenes.values()) {
      const bytes = (await session.hostFor('playtest').ask(TAKE_COUNTERS)) as Uint8Array | undefined
      if (bytes) new Int32Array(Uint8Array.from(bytes).buffer).forEach((value, i) => (seen[i] |= value))
    }
    let isNew = false
    const marks: Mark[] = []
    seen.forEach((value, i) => {
      if (value === 0) return
      const own = this.counters.places[i] ? 1 << Math.min(31 - Math.clz32(++actionsInRound[i]), 3) : value
      isNew ||= (own & ~bits[i]) !== 0
      if (value & ~bits[i]) marks.push({ counter: i, bits: value & ~bits[i] })
      if (bits[i] === 0) this.breadth++
      bits[i] |= own
    })
    const ofValues = marks.filter(({ counter }) => !this.counters.places[counter])
    return { isNew, trace: hashOf(seen), seen, marks: ofValues.length > 0 ? ofValues : marks }
  }

  /** `state` is the same for two views that offer and show the same. */
  readView({ texts, values }: View, offers: Offer[]): { isNew: boolean; state: number } {
    let [isNew, state] = [false, 0]
    const note = (kind: string | number, value: number): void => {
      const known = this.values.get(kind) ?? new Set()
      if (known.size === MAX_VALUES && !known.has(value)) return
      isNew ||= !known.has(value)
      this.values.set(kind, known.add(value))
      state = (state + value) | 0
    }
    for (const { entity, text } of texts) note(`text ${entity.id & 0xffff}`, hashOfText(text))
    for (const { componentId, bytes } of values) note(componentId, hashOf(bytes))
    for (const { group, target } of offers) {
      if (!target) continue
      if (!this.values.has(group)) this.breadth++
      note(group, hashOfText(group))
    }
    return { isNew, state }
  }

  linesCovered(): FileLines[] {
    const files = new Map<string, Map<number, boolean>>()
    for (const [i, place] of this.counters.places.entries()) {
      if (!place) continue
      const lines = files.get(place.path) ?? new Map<number, boolean>()
      files.set(place.path, lines.set(place.line, lines.get(place.line) === true || this.bits[i] !== 0))
    }
    return Array.from(files, ([file, lines]) => ({
      file,
      lines: lines.size,
      missed: [...lines].flatMap(([line, hasRun]) => (hasRun ? [] : line)).sort((a, b) => a - b)
    })).sort((a, b) => (a.file < b.file ? -1 : 1))
  }
}
