/** The clock stands still during a tick and `Math.random` is seeded, so that a run can be repeated to the byte. */

/** The host sets it before each tick, in milliseconds. */
declare const __now: number

export function installClock(): void {
  const RealDate = Date
  const startedAt = __now
  RealDate.now = () => Math.round(__now)
  const VirtualDate: DateConstructor = new Proxy(RealDate, {
    construct: (_, parts, target) => Reflect.construct(RealDate, parts.length > 0 ? parts : [RealDate.now()], target),
    apply: () => String(new VirtualDate())
  })
  RealDate.prototype.constructor = VirtualDate
  Object.assign(globalThis, { Date: VirtualDate, performance: { now: () => __now - startedAt } })
}

/** The generator is Mulberry32. */
export function seedRandom(seed: number): void {
  Math.random = () => {
    seed = (seed + 0x6d2b79f5) | 0
    let bits = Math.imul(seed ^ (seed >>> 15), seed | 1)
    bits ^= bits + Math.imul(bits ^ (bits >>> 7), bits | 61)
    return ((bits ^ (bits >>> 14)) >>> 0) / 4294967296
  }
}
