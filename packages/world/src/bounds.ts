import type { Box } from './math/box.js'

export const PARCEL_METRES = 16
/** Explorers allow about this much overhang. */
const TOLERANCE = 0.05

export type Parcel = readonly [x: number, y: number]

/** The space that a scene may fill (ADR-192): its parcels, up to a height, and down without limit. */
export class Bounds {
  readonly height: number
  private readonly parcels: Set<string>

  /** `parcels` count from the base parcel. */
  constructor(parcels: Parcel[], height?: number) {
    this.parcels = new Set(parcels.map(String))
    this.height = height ?? 20 * Math.log2(this.parcels.size + 1)
  }

  /** Which limit a box breaks, if any. */
  breach({ min, max }: Box): 'height' | 'parcels' | undefined {
    // A box lies across the parcels that it reaches into by more than the tolerance. A thin one on a border may have either.
    const choices = (low: number, high: number): [first: number, last: number][] => {
      const first = Math.floor((low + TOLERANCE) / PARCEL_METRES)
      const last = Math.ceil((high - TOLERANCE) / PARCEL_METRES) - 1
      return first <= last
        ? [[first, last]]
        : [
            [first, first],
            [last, last]
          ]
    }
    const rows = choices(min.z, max.z)
    if (!choices(min.x, max.x).some((columns) => rows.some((row) => this.covers(columns, row)))) return 'parcels'
    return max.y > this.height + TOLERANCE ? 'height' : undefined
  }

  private covers([west, east]: [number, number], [south, north]: [number, number]): boolean {
    for (let x = west; x <= east; x++)
      for (let y = south; y <= north; y++) if (!this.parcels.has(`${x},${y}`)) return false
    return true
  }
}
