import { seededRandom } from '@diorama/host'

/** The choices of one generated scene. The same seed makes the same choices. */
export class Dice {
  private readonly random: () => number
  private lastId = 0

  constructor(seed: number) {
    this.random = seededRandom(Math.imul(seed, 0x9e3779b1))
  }

  below(limit: number): number {
    return Math.floor(this.random() * limit)
  }

  chance(share: number): boolean {
    return this.random() < share
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.below(choices.length)]
  }

  /** Runs one of these, so that the others use up no choices. */
  one<T>(...makers: (() => T)[]): T {
    return this.pick(makers)()
  }

  some<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index))
  }

  /** A name that the scene has nowhere else. */
  name(stem: string): string {
    return `${stem}${++this.lastId}`
  }
}
