/** A map that forgets the entry that was used longest ago, so that players cannot make it grow without end. */
export class RecentMap<Value> extends Map<string, Value> {
  constructor(private readonly maxSize: number) {
    super()
  }

  /** Gives the key's value, and makes one if there is none. */
  use(key: string, create: () => Value): Value {
    const value = this.get(key) ?? create()
    this.delete(key)
    this.set(key, value)
    if (this.size > this.maxSize) this.delete(this.keys().next().value!)
    return value
  }
}
