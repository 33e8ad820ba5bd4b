import type { CreationLimits } from '@diorama/ecs/internal'
import type { Shared } from '../state/shared-state.js'

const DEFAULT_LIMITS: CreationLimits = {
  entitiesPerPlayer: 256,
  bytesPerPlayer: 256 * 1024,
  entities: 10_000,
  bytes: 16 * 1024 * 1024
}

interface Usage {
  entities: number
  bytes: number
}

/** What a player's write has added to a value of the server's, which had `ownBytes` before any player wrote it. */
interface Growth {
  player: string
  ownBytes: number
  bytes: number
}

/** Counts what players make the server hold: the entities that they have made, and what they add to the server's own. */
export class Quotas {
  private readonly limits: CreationLimits
  private readonly total: Usage = { entities: 0, bytes: 0 }
  private readonly byPlayer = new Map<string, Usage>()
  private readonly charges = new Map<Shared, { creator: string; bytes: number }>()
  /** What players have added to the server's values, by entity and then by component. */
  private readonly growths = new Map<Shared, Map<number, Growth>>()
  private hasRecounted = false

  /** `sizeOf` gives the bytes that a component has now. */
  constructor(
    private readonly sizeOf: (shared: Shared, id: number) => number,
    limits?: Partial<CreationLimits>
  ) {
    this.limits = { ...DEFAULT_LIMITS, ...limits }
  }

  /** Whether a player made the entity. */
  has(shared: Shared): boolean {
    return this.charges.has(shared)
  }

  /** Sets the size of an entity that a player made, unless that would break a limit. Then it says which. */
  charge(shared: Shared, creator: string, size: number): string | undefined {
    const before = this.charges.get(shared)
    const entities = before ? 0 : 1
    const bytes = size - (before?.bytes ?? 0)
    const verdict = this.verdictOn(creator, entities, () => bytes)
    if (verdict) return verdict
    this.charges.set(shared, { creator, bytes: size })
    this.count(creator, entities, bytes)
  }

  /** Charges for a write to the server's own entity. A component's last writer pays for all that it has grown. */
  chargeGrowth(shared: Shared, id: number, player: string, size: number): string | undefined {
    const earlier = (): Growth | undefined => this.growths.get(shared)?.get(id)
    const ownBytes = earlier()?.ownBytes ?? this.sizeOf(shared, id)
    const bytes = Math.max(0, size - ownBytes)
    const paid = (): number => (earlier()?.player === player ? earlier()!.bytes : 0)
    const verdict = bytes > paid() ? this.verdictOn(player, 0, () => bytes - paid()) : undefined
    if (!verdict) this.setGrowth(shared, id, { player, ownBytes, bytes })
    return verdict && `${verdict}, which counts what players add to the server's`
  }

  release(shared: Shared): void {
    for (const id of this.growths.get(shared)?.keys() ?? []) this.setGrowth(shared, id, undefined)
    const charge = this.charges.get(shared)
    if (!charge) return
    this.charges.delete(shared)
    this.count(charge.creator, -1, -charge.bytes)
  }

  endTick(): void {
    this.hasRecounted = false
  }

  private verdictOn(player: string, entities: number, addedBytes: () => number): string | undefined {
    const verdict = this.brokenLimit(player, entities, addedBytes())
    if (!verdict || this.hasRecounted) return verdict
    // The server may have shrunk some of its values since players grew them. That is looked for only when it matters.
    this.hasRecounted = true
    for (const [shared, growths] of this.growths) {
      for (const [id, growth] of growths) {
        const bytes = this.sizeOf(shared, id) - growth.ownBytes
        if (bytes < growth.bytes) this.setGrowth(shared, id, { ...growth, bytes })
      }
    }
    return this.brokenLimit(player, entities, addedBytes())
  }

  private brokenLimit(player: string, entities: number, bytes: number): string | undefined {
    const { limits, total } = this
    const own = this.byPlayer.get(player) ?? { entities: 0, bytes: 0 }
    if (own.entities + entities > limits.entitiesPerPlayer)
      return `an entity past the limit of ${limits.entitiesPerPlayer} from one player`
    if (own.bytes + bytes > limits.bytesPerPlayer)
      return `a value past the limit of ${limits.bytesPerPlayer} bytes on one player's entities`
    if (total.entities + entities > limits.entities)
      return `an entity past the limit of ${limits.entities} from all players`
    if (total.bytes + bytes > limits.bytes)
      return `a value past the limit of ${limits.bytes} bytes on players' entities`
  }

  private setGrowth(shared: Shared, id: number, growth: Growth | undefined): void {
    const growths = this.growths.get(shared) ?? new Map<number, Growth>()
    const earlier = growths.get(id)
    if (earlier) this.count(earlier.player, 0, -earlier.bytes)
    if (growth && growth.bytes > 0) {
      this.growths.set(shared, growths.set(id, growth))
      this.count(growth.player, 0, growth.bytes)
    } else if (growths.delete(id) && growths.size === 0) {
      this.growths.delete(shared)
    }
  }

  private count(player: string, entities: number, bytes: number): void {
    const own = this.byPlayer.get(player) ?? { entities: 0, bytes: 0 }
    for (const usage of [own, this.total]) {
      usage.entities += entities
      usage.bytes += bytes
    }
    if (own.entities === 0 && own.bytes === 0) this.byPlayer.delete(player)
    else this.byPlayer.set(player, own)
  }
}
