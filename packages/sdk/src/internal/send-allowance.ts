/**
 * How much a bundle may send through a host other than Diorama's, where packets and `MessageBus` texts count alike.
 *
 * Bevy rejects the 513th send between two batches for the renderer, counting one for each address. As a receiver it drops
 * what one sender brings beyond 300 in any second. The hosted service drops a call's groups beyond 256.
 */
import { engine } from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'

/** Stands for a broadcast, which counts against every recipient. */
export const EVERYONE = ''

/** Parts of two ticks lie between two batches. */
const MAX_PER_TICK = 250
/** A recipient gets 70 at once and 200 a second. The rest of the 300 is left for the avatar's moves and for uneven delays. */
const MAX_AT_ONCE = 70
const INTERVAL_MS = 5

export class SendAllowance {
  /** For each recipient: when all that they were sent would have gone out, at the steady rate. */
  private readonly clearAt = new Map<string, number>()
  private tick = 0
  private sentInTick = 0
  private latestMs = 0

  constructor(
    private readonly currentTick: () => number,
    private readonly nowMs: () => number
  ) {}

  /** Counts one send if it may be made now, and if `reserved` more could follow it. An address must be in lower case. */
  take(recipient: string, reserved = 0): boolean {
    const { clearAt } = this
    const now = this.nowMs()
    // A clock that is set back must not hold sending up until it has caught up.
    if (now < this.latestMs) clearAt.clear()
    this.latestMs = now
    if (this.tick !== this.currentTick()) {
      this.tick = this.currentTick()
      this.sentInTick = 0
      for (const [each, at] of clearAt) if (at <= now) clearAt.delete(each)
    }

    const reached = recipient === EVERYONE ? [EVERYONE, ...clearAt.keys()] : [recipient]
    const times = reached.map((each) => Math.max(now, clearAt.get(each) ?? clearAt.get(EVERYONE) ?? 0) + INTERVAL_MS)
    if (this.sentInTick >= MAX_PER_TICK || Math.max(...times) - now > (MAX_AT_ONCE - reserved) * INTERVAL_MS)
      return false
    reached.forEach((each, i) => clearAt.set(each, times[i]))
    this.sentInTick++
    return true
  }
}

export const sendAllowance = /* @__PURE__ */ new SendAllowance(
  () => coreOf(engine).tick,
  () => Date.now()
)
