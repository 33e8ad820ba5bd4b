/**
 * Lays a stack's frames over a source map.
 *
 * Each host puts code of its own before a bundle, and a stack does not say how much. But an engine names the place where
 * a token starts, and a map has those places, so the right shift is the one with which the frames meet them.
 */
import type { SourceMapMarks } from '@diorama/crdt'
import { decodedMappings, type EncodedSourceMap, originalPositionFor, TraceMap } from '@jridgewell/trace-mapping'
import type { PastedFrame } from './pasted-stacks.js'

interface Shift {
  lines: number
  /** It moves only the bundle's first line, on which bundles of earlier releases have code. */
  columns: number
}

export interface Fit {
  /** The author's place for each frame, such as `src/door.ts:12:5`, if the map has one. */
  places: (string | undefined)[]
  /** The higher it is, the better the frames fit. */
  score: number
  /** Whether another shift fits as well, and gives other places. */
  isAmbiguous: boolean
}

/** No wrapper; that of the desktop explorer and native Bevy; Diorama's sandbox; and `new Function`. */
const KNOWN_SHIFTS: Shift[] = [
  { lines: 0, columns: 0 },
  { lines: 0, columns: 123 },
  { lines: 1, columns: 0 },
  { lines: 2, columns: 0 }
]
/** Bevy's web build has a line for each global that it allows, which differs between its versions. */
const MOST_SHIFTED_LINES = 200
const OTHER_SHIFTS = Array.from({ length: MOST_SHIFTED_LINES - 2 }, (_, i): Shift => ({ lines: i + 3, columns: 0 }))
/** A frame may stand this far past the start of a line's last token. */
const LAST_TOKEN_LENGTH = 100
const SCORES = { atToken: 4, inLine: 1, knownShift: 2 }

const sumOf = (numbers: number[]): number => numbers.reduce((a, b) => a + b, 0)

export class BundleMap {
  /** Nothing for a map that an earlier release, or another tool, has made. */
  readonly bundleId: string | undefined
  private readonly map: TraceMap
  private tokenColumns: Set<number>[] | undefined

  /** `label` says where the map is from. This throws if the text is no source map. */
  constructor(
    json: string,
    bundlePath: string,
    readonly label: string
  ) {
    const encoded = JSON.parse(json) as EncodedSourceMap & SourceMapMarks
    if (typeof encoded.mappings !== 'string') throw new Error('It has no "mappings".')
    this.bundleId = encoded.dioramaBundle?.id
    this.map = new TraceMap(encoded, encoded.dioramaBundle?.path ?? bundlePath)
  }

  /** Nothing if no frame lies inside the bundle, however it is shifted, or if the frames name a source already. */
  fit(frames: PastedFrame[]): Fit | undefined {
    if (this.map.resolvedSources.includes(frames[0].script)) return
    const fits = [...KNOWN_SHIFTS, ...OTHER_SHIFTS].flatMap((shift) => {
      const shifted = frames.map(({ line, column }) => ({
        line: line - shift.lines,
        column: column - 1 - (line === 1 ? shift.columns : 0)
      }))
      // V8 and Firefox name a token's start. QuickJS names the dot or the bracket just before one.
      const [scores] = [0, 1]
        .map((ahead) => shifted.map(({ line, column }) => this.scoreAt(line, column + ahead)))
        .sort((a, b) => sumOf(b) - sumOf(a))
      const sum = sumOf(scores)
      return sum > 0 ? { shifted, scores, score: sum + (KNOWN_SHIFTS.includes(shift) ? SCORES.knownShift : 0) } : []
    })
    const score = Math.max(...fits.map((each) => each.score))
    const [places, ...rivals] = fits
      .filter((each) => each.score === score)
      .map(({ shifted, scores }) => shifted.map((position, i) => (scores[i] > 0 ? this.placeAt(position) : undefined)))
    return places && { places, score, isAmbiguous: rivals.some((rival) => rival.join() !== places.join()) }
  }

  private scoreAt(line: number, column: number): number {
    const lines = decodedMappings(this.map)
    const lastColumn = lines[line - 1]?.at(-1)?.[0]
    if (lastColumn === undefined || column < 0 || column > lastColumn + LAST_TOKEN_LENGTH) return 0
    this.tokenColumns ??= lines.map((segments) => new Set(segments.map(([start]) => start)))
    return this.tokenColumns[line - 1].has(column) ? SCORES.atToken : SCORES.inLine
  }

  private placeAt(position: { line: number; column: number }): string | undefined {
    const { source, line, column } = originalPositionFor(this.map, position)
    return source === null ? undefined : `${source}:${line}:${column + 1}`
  }
}
