/** Makes the storage's routes for kicks and bans send players away. */
import { BANNED, Closure, KICKED } from '@diorama/crdt'
import { answer } from '../http.js'
import { STORAGE_ROUTE, type StorageService } from '../storage/routes.js'

/** An order to send a player away from every room of a scene. */
export interface Removal {
  /** The player's address, in lower case. */
  address: string
  reason: string
  isBan: boolean
}

/** A WebSocket's close frame has room for 123 bytes of text. */
const MAX_TOLD_BYTES = 120

/** What the player is told. Clients of every release take both codes as final, and do not dial again. */
export function closureOf({ reason, isBan }: Removal): [code: Closure, reason: string] {
  const told = (isBan ? BANNED : KICKED) + (reason && `: ${reason}`)
  const { read } = new TextEncoder().encodeInto(told, new Uint8Array(MAX_TOLD_BYTES))
  return [isBan ? Closure.Banned : Closure.Kicked, told.slice(0, read)]
}

/** How many rooms a player was sent away from, and whether some of a cluster's nodes did not say. */
export interface Removed {
  removed: number
  isIncomplete?: boolean
}

/** `remove` never rejects. It is called for a ban only once that is stored, so the player cannot come straight back. */
export function withRemovals(
  storage: StorageService,
  remove: (removal: Removal) => Removed | Promise<Removed>
): StorageService {
  return async (request) => {
    const response = await storage(request)
    const action = `${request.method} ${STORAGE_ROUTE.exec(request.path)?.[1]}`
    if (response.status !== 200 || (action !== 'POST kick' && action !== 'PUT bans')) return response
    const given: { address: string; reason: string } = JSON.parse(response.body)
    const removal = { address: given.address, reason: given.reason, isBan: action === 'PUT bans' }
    return answer({ ...given, ...(await remove(removal)) })
  }
}
