/**
 * Sets of players, which entities share. Equal sets are one object, so that comparing two is `===`.
 *
 * When a player comes or goes, a new epoch begins and no entity is touched. A set of an earlier epoch may still name
 * players who have gone, and `current` gives the set that stands for it now.
 */

/** One visit of one player. A player who returns, or asks for the whole state again, is a new viewer. */
export interface Viewer {
  readonly address: string
  /** The viewer's place in `everyone`. It is -1 once they have gone. */
  index: number
  /** The position is NaN, and so in range of nothing, while the player has no Transform. */
  x: number
  y: number
  z: number
  /** Whether the whole state is on its way to them. They then take nothing but parts of it. */
  isJoining: boolean
  /** How much they have been shown that the past ticks' allowances have not yet covered. */
  shownBytes: number
  /** The last tick in which the scene had this player. */
  seenAt: number
}

export class Audience {
  readonly addresses: string[]
  /** Where `Mail` last collected messages for this audience. */
  bundleIndex = -1
  successor: Audience | undefined = undefined
  /** Neighbouring entities mostly ask the same, so each operation keeps its last operand and result. */
  joinedWith: Audience | undefined = undefined
  joined: Audience | undefined = undefined
  splitBy: Audience | undefined = undefined
  inside: Audience | undefined = undefined
  outside: Audience | undefined = undefined

  /** The viewers are in the order of `everyone`. */
  constructor(
    readonly viewers: readonly Viewer[],
    public epoch: number
  ) {
    this.addresses = viewers.map(({ address }) => address)
  }
}

export class AudienceTable {
  epoch = 0
  readonly nobody = new Audience([], 0)
  everyone = this.nobody
  private readonly byKey = new Map<string, Audience>()

  get size(): number {
    return this.byKey.size
  }

  /** Starts an epoch, and lets go of the sets that nothing uses. Those who stay must keep their order. */
  reset(viewers: readonly Viewer[]): void {
    for (const viewer of this.everyone.viewers) viewer.index = -1
    viewers.forEach((viewer, index) => (viewer.index = index))
    this.byKey.clear()
    this.nobody.epoch = ++this.epoch
    this.everyone = this.of(viewers)
  }

  /** The viewers must be in the order of `everyone`. */
  of(viewers: readonly Viewer[]): Audience {
    const count = viewers.length
    if (count === 0) return this.nobody
    const indexes: number[] = []
    for (let i = 0; i < count; i++) indexes[i] = viewers[i].index
    const key = String.fromCharCode.apply(null, indexes)
    let audience = this.byKey.get(key)
    if (!audience) this.byKey.set(key, (audience = new Audience(viewers, this.epoch)))
    return audience
  }

  current(audience: Audience): Audience {
    if (audience.epoch === this.epoch) return audience
    if (audience.successor?.epoch === this.epoch) return audience.successor
    return (audience.successor = this.of(audience.viewers.filter(({ index }) => index >= 0)))
  }

  /** Like `without` and `either`, this takes audiences of any epoch, and returns a current one. */
  both(a: Audience, b: Audience): Audience {
    if (a.epoch !== this.epoch) a = this.current(a)
    if (b.epoch !== this.epoch) b = this.current(b)
    if (a === b || b === this.everyone || a === this.nobody) return a
    if (a === this.everyone || b === this.nobody) return b
    if (a.splitBy !== b) this.split(a, b)
    return a.inside!
  }

  without(a: Audience, b: Audience): Audience {
    if (a.epoch !== this.epoch) a = this.current(a)
    if (b.epoch !== this.epoch) b = this.current(b)
    if (a === b || b === this.everyone) return this.nobody
    if (a === this.nobody || b === this.nobody) return a
    if (a.splitBy !== b) this.split(a, b)
    return a.outside!
  }

  either(a: Audience, b: Audience): Audience {
    if (a.epoch !== this.epoch) a = this.current(a)
    if (b.epoch !== this.epoch) b = this.current(b)
    if (a === b || b === this.nobody) return a
    if (a === this.nobody) return b
    if (a.joinedWith === b) return a.joined!
    const [left, right] = [a.viewers, b.viewers]
    const merged: Viewer[] = []
    let next = 0
    for (let i = 0; i < left.length; i++) {
      while (next < right.length && right[next].index < left[i].index) merged.push(right[next++])
      if (right[next] === left[i]) next++
      merged.push(left[i])
    }
    a.joinedWith = b
    return (a.joined = this.of(merged.concat(right.slice(next))))
  }

  private split(a: Audience, b: Audience): void {
    const { viewers } = a
    const inside: Viewer[] = []
    const outside: Viewer[] = []
    for (let i = 0; i < viewers.length; i++) (b.viewers.includes(viewers[i]) ? inside : outside).push(viewers[i])
    a.splitBy = b
    a.inside = outside.length === 0 ? a : this.of(inside)
    a.outside = inside.length === 0 ? a : this.of(outside)
  }
}
