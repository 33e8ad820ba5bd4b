import type { Box } from './math/box.js'

export const PARCEL_METRES = 16
/** Explorers allow about this much overhang. */
const TOLERANCE = 0.05

export type Parcel = readonly [x: number, y: number]

const firstParcel = (from: number): number => Math.floor((from + TOLERANCE) / PARCEL_METRES)
const lastParcel = (to: number): number => Math.ceil((to - TOLERANCE) / PARCEL_METRES) - 1

/** The space that a scene may fill (ADR-192): its parcels, up to a height, and down without limit. */
export class Bounds {
  readonly height: number
  private readonly columns = new Map<number, Set<number>>()

  /** `parcels` count from the base parcel. */
  constructor(parcels: Parcel[], height?: number) {
    for (const [x, y] of parcels) this.columns.set(x, (this.columns.get(x) ?? new Set<number>()).add(y))
    this.height = height ?? 20 * Math.log2(parcels.length + 1)
  }

  /** Which limit a box breaks, if any. */
  breach(box: Box): 'height' | 'parcels' | undefined {
    const [west, east] = [firstParcel(box[0]), lastParcel(box[3])]
    const [south, north] = [firstParcel(box[2]), lastParcel(box[5])]
    // A thin box on a border reaches into neither side, which swaps its first and last parcel. Either will do.
    const isCovered =
      this.covers(west, Math.max(west, east), south, Math.max(south, north)) ||
      this.covers(Math.min(west, east), east, south, Math.max(south, north)) ||
      this.covers(west, Math.max(west, east), Math.min(south, north), north) ||
      this.covers(Math.min(west, east), east, Math.min(south, north), north)
    return !isCovered ? 'parcels' : box[4] > this.height + TOLERANCE ? 'height' : undefined
  }

  private covers(west: number, east: number, south: number, north: number): boolean {
    for (let x = west; x <= east; x++)
      for (let y = south; y <= north; y++) if (!this.columns.get(x)?.has(y)) return false
    return true
  }
}
