import { seededRandom } from '@diorama/host'

/** Every choice of a playtest comes from here, so that a seed repeats it. */
export class Dice {
  /** Gives a number from 0 up to 1. */
  readonly next: () => number

  constructor(seed: number) {
    this.next = seededRandom(seed)
  }

  chance(share: number): boolean {
    return this.next() < share
  }

  /** A whole number from 0 up to `count`, without it. */
  below(count: number): number {
    return Math.floor(this.next() * count)
  }

  seed(): number {
    return this.below(2 ** 31)
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]
  }

  weighted<T>(items: readonly T[], weightOf: (item: T) => number): T {
    const weights = items.map(weightOf)
    let left = this.next() * weights.reduce((sum, weight) => sum + weight, 0)
    return items.find((_, i) => (left -= weights[i]) < 0) ?? items[items.length - 1]
  }
}
