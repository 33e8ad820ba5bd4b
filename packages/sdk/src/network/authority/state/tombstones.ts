import { keyOf, type NetworkIdentity } from '../../packets.js'
import type { Shared } from './shared-state.js'

/** How many of the players' removed entities are remembered. Past it, the oldest are forgotten. */
const MAX_REMEMBERED = 2000

/** The removed entities that a player's scene might still have, because it makes them itself. */
export class Tombstones {
  private readonly ofServer = new Map<string, NetworkIdentity>()
  private readonly ofPlayers = new Map<string, NetworkIdentity>()

  add({ networkId, entityId, isOwn }: Shared): void {
    const { ofServer, ofPlayers } = this
    if (isOwn && networkId !== 0) return
    const identity = { networkId, entityId }
    ;(isOwn ? ofServer : ofPlayers).set(keyOf(identity), identity)
    if (ofPlayers.size > MAX_REMEMBERED) ofPlayers.delete(ofPlayers.keys().next().value!)
  }

  delete(identity: NetworkIdentity): void {
    if (identity.networkId !== 0) return
    this.ofServer.delete(keyOf(identity))
    this.ofPlayers.delete(keyOf(identity))
  }

  /** Whether no player may make this entity again. A fixed id that players used is free for another. */
  bars(identity: NetworkIdentity): boolean {
    return (identity.networkId === 0 ? this.ofServer : this.ofPlayers).has(keyOf(identity))
  }

  all(): NetworkIdentity[] {
    return [...this.ofServer.values(), ...this.ofPlayers.values()]
  }
}
