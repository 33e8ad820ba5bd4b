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
  /** `x` and `z` rounded down, since QuickJS compares whole numbers several times as fast. */
  column: number
  row: number
  /** How much they have been shown that the past ticks' allowances have not yet covered. */
  shownBytes: number
  /** The last tick in which the scene had this player. */
  seenAt: number
}

export class Audience {
  successor: Audience | undefined = undefined
  private listed: Viewer[] | undefined = undefined
  private named: string[] | undefined = undefined

  /** The `mask` has a bit for each viewer of the `roster`, 32 to a number. The roster is everyone in that epoch. */
  constructor(
    public mask: readonly number[],
    private readonly roster: readonly Viewer[],
    public epoch: number
  ) {}

  get viewers(): readonly Viewer[] {
    if (this.listed) return this.listed
    const { mask, roster } = this
    const listed: Viewer[] = []
    for (let word = 0; word < mask.length; word++)
      for (let bits = mask[word]; bits !== 0; bits &= bits - 1)
        listed.push(roster[word * 32 + 31 - Math.clz32(bits & -bits)])
    return (this.listed = listed)
  }

  get addresses(): readonly string[] {
    return (this.named ??= this.viewers.map(({ address }) => address))
  }

  /** Only a current audience can tell. */
  has({ index }: Viewer): boolean {
    return (this.mask[index >> 5] & (1 << index)) !== 0
  }
}

export class AudienceTable {
  epoch = 0
  readonly nobody = new Audience([], [], 0)
  everyone = this.nobody
  private roster: readonly Viewer[] = []
  private readonly byKey = new Map<string, Audience>()

  get size(): number {
    return this.byKey.size
  }

  /** Starts an epoch with these viewers, and lets go of the sets that nothing uses. */
  reset(viewers: readonly Viewer[]): void {
    const { nobody } = this
    for (const viewer of this.roster) viewer.index = -1
    viewers.forEach((viewer, index) => (viewer.index = index))
    this.roster = viewers
    nobody.epoch = ++this.epoch
    nobody.mask = Array<number>(Math.ceil(viewers.length / 32)).fill(0)
    this.byKey.clear()
    this.byKey.set(nobody.mask.join(), nobody)
    this.everyone = this.of(viewers)
  }

  /** Leaves out the viewers who have gone. */
  of(viewers: readonly Viewer[]): Audience {
    const mask = this.nobody.mask.slice()
    for (let i = 0; i < viewers.length; i++) {
      const { index } = viewers[i]
      if (index >= 0) mask[index >> 5] |= 1 << index
    }
    return this.withMask(mask)
  }

  current(audience: Audience): Audience {
    if (audience.epoch === this.epoch) return audience
    if (audience.successor?.epoch === this.epoch) return audience.successor
    return (audience.successor = this.of(audience.viewers))
  }

  /** Like `without` and `either`, this takes audiences of any epoch, and returns a current one. */
  both(a: Audience, b: Audience): Audience {
    if (a.epoch !== this.epoch) a = this.current(a)
    if (b.epoch !== this.epoch) b = this.current(b)
    if (a === b || b === this.everyone || a === this.nobody) return a
    if (a === this.everyone || b === this.nobody) return b
    const mask = a.mask.slice()
    for (let i = 0; i < mask.length; i++) mask[i] &= b.mask[i]
    return this.withMask(mask, a, b)
  }

  without(a: Audience, b: Audience): Audience {
    if (a.epoch !== this.epoch) a = this.current(a)
    if (b.epoch !== this.epoch) b = this.current(b)
    if (a === b || b === this.everyone) return this.nobody
    if (a === this.nobody || b === this.nobody) return a
    const mask = a.mask.slice()
    for (let i = 0; i < mask.length; i++) mask[i] &= ~b.mask[i]
    return this.withMask(mask, a)
  }

  either(a: Audience, b: Audience): Audience {
    if (a.epoch !== this.epoch) a = this.current(a)
    if (b.epoch !== this.epoch) b = this.current(b)
    if (a === b || b === this.nobody) return a
    if (a === this.nobody) return b
    const mask = a.mask.slice()
    for (let i = 0; i < mask.length; i++) mask[i] |= b.mask[i]
    return this.withMask(mask, a, b)
  }

  /** The audience with this mask. It is often one of two current ones, and comparing is cheaper than making a key. */
  withMask(mask: number[], likely = this.nobody, other = this.nobody): Audience {
    let word = mask.length
    while (--word >= 0 && mask[word] === likely.mask[word]);
    if (word < 0) return likely
    for (word = mask.length; --word >= 0 && mask[word] === other.mask[word];);
    if (word < 0) return other
    const key = mask.join()
    let audience = this.byKey.get(key)
    if (!audience) this.byKey.set(key, (audience = new Audience(mask, this.roster, this.epoch)))
    return audience
  }
}
