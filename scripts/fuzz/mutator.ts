/** Seeded damage to good inputs. Lengths, counts and floats are where parsers break, so it favours their extremes. */
import { seededRandom } from '@diorama/host'

const WORDS = [0, 1, 2, 8, 12, 24, 0x7f, 0x80, 0xff, 511, 512, 0xffff, 0x10200, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1]
const FLOATS = [0, -0, 1, -1, 0.5, 8, 90, 1e-40, 1e9, 3e38, -3e38, Infinity, -Infinity, NaN]
const TEXTS = ['', ' ', '0,0', '__proto__', 'constructor', '../a.js', '\0', '\ud800', '`${a}`*/"', '9'.repeat(400)]
const VALUES: unknown[] = [
  null,
  true,
  false,
  -1,
  0.5,
  1e308,
  2 ** 53,
  ...WORDS,
  ...TEXTS,
  [],
  {},
  [[]],
  [null],
  { toString: 0 }
]

const bytesOf = (json: unknown): Uint8Array => Buffer.from(JSON.stringify(json) ?? '')

export class Mutator {
  private readonly random: () => number

  constructor(seed: number) {
    this.random = seededRandom(seed)
  }

  below = (end: number): number => Math.floor(this.random() * end)
  oneIn = (count: number): boolean => this.below(count) === 0
  pick = <T>(items: readonly T[]): T => items[this.below(items.length)]
  float = (): number[] => [...new Uint8Array(Float32Array.of(this.pick(FLOATS)).buffer)]

  /** Up to four changes, and sometimes none. */
  bytes(sample: Uint8Array): Uint8Array {
    const bytes = [...sample]
    for (let changes = this.below(5); changes > 0; changes--) {
      const at = this.below(bytes.length + 1)
      const kind = this.below(8)
      if (kind === 0) bytes.length = at
      else if (kind === 1) bytes.splice(at, 1 + this.below(8))
      else if (kind === 2) bytes.splice(this.below(bytes.length), 0, ...bytes.slice(at, at + this.below(80)))
      else if (kind === 3) bytes.splice(at, 4, ...new Uint8Array(Uint32Array.of(this.pick(WORDS)).buffer))
      else if (kind === 4) bytes.splice(at, 4, ...this.float())
      else bytes[at] = kind === 5 ? this.below(256) : bytes[at] ^ (1 << this.below(8))
    }
    return Uint8Array.from(bytes)
  }

  /** Mostly still JSON, with values replaced, swapped, repeated or gone. */
  json(sample: unknown): Uint8Array {
    const root = { value: JSON.parse(JSON.stringify(sample)) }
    const places: [holder: Record<string, unknown>, key: string][] = []
    const visit = (holder: Record<string, unknown>): void => {
      for (const [key, value] of Object.entries(holder)) {
        places.push([holder, key])
        if (value && typeof value === 'object') visit(value as Record<string, unknown>)
      }
    }
    visit(root)
    for (let changes = 1 + this.below(3); changes > 0; changes--) {
      const [[holder, key], [other, otherKey]] = [this.pick(places), this.pick(places)]
      const kind = this.below(6)
      const value = JSON.parse(JSON.stringify(kind < 2 ? other[otherKey] : this.pick(VALUES)) ?? 'null')
      const name =
        kind === 0 && !Array.isArray(holder) ? this.pick([otherKey, ...TEXTS, String(this.pick(WORDS))]) : key
      if (kind === 2) delete holder[key]
      else Object.defineProperty(holder, name, { value, enumerable: true, configurable: true })
    }
    return this.oneIn(10) ? this.bytes(bytesOf(root.value)) : bytesOf(root.value)
  }

  /** A well-formed protobuf message of no particular type. */
  protobuf(depth = 3): number[] {
    return Array.from({ length: this.below(6) }, () => {
      const field = (1 + this.below(this.oneIn(3) ? 15 : 5)) << 3
      const kind = this.below(depth > 0 ? 4 : 2)
      if (kind === 0) return [field, ...this.pick([[0], [1], [2], [3], [0x80, 4], [0x81, 4], [255, 255, 255, 255, 15]])]
      if (kind === 1) return [field | 5, ...this.float()]
      const inner = this.protobuf(depth - 1).slice(0, 127)
      return [field | 2, inner.length, ...inner]
    }).flat()
  }
}
