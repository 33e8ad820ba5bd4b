import { type Call, callService, isHostedService, pathPart, queryOf } from './service.js'

/** An address that may not join the scene. */
export interface Ban {
  /** The address, in lower case. */
  address: string
  /** What the player is told. It may be empty. */
  reason: string
  /** When the ban was made, as an ISO 8601 date. */
  since: string
}

/** One page of a scene's bans. */
export interface GetBansResult {
  /** In the order of their addresses. */
  data: Ban[]
  /** Give it as `after` for the next page. It is null on the last one. */
  next: string | null
}

function ownPath(path: string): string {
  if (isHostedService()) throw new Error('The hosted service has no kicks or bans. They need a server of your own.')
  return path
}

const callAbout = (name: string, method: Call['method'], root: string, address: string, reason?: string): Call => ({
  name,
  method,
  path: () => ownPath(`/${root}/${pathPart(address, 'address')}`),
  body: method === 'DELETE' ? undefined : () => JSON.stringify({ reason })
})

/**
 * Sends a player away from every room of the scene, and tells them the reason. Their client does not come back by itself,
 * but they may join again. It resolves to false if no such player is connected, or if the call fails.
 */
export const kickPlayer = (address: string, reason?: string): Promise<boolean> =>
  callService(callAbout('kickPlayer', 'POST', 'kick', address, reason), ({ removed }) => removed > 0, false, false)

/**
 * Sends a player away, if they are here, and keeps their address out of every room of the scene until `unbanPlayer`. It
 * resolves to true once the ban is safely stored, and to false if that fails.
 */
export const banPlayer = (address: string, reason?: string): Promise<boolean> =>
  callService(callAbout('banPlayer', 'PUT', 'bans', address, reason), () => true, false, false)

/** Lifts a ban. It resolves to true once there is none, even if there was none before. */
export const unbanPlayer = (address: string): Promise<boolean> =>
  callService(callAbout('unbanPlayer', 'DELETE', 'bans', address), () => true, true, false)

/** Lists the scene's bans, 100 to a page by default and 1,000 at most. It resolves to null if the call fails. */
export const getBans = ({
  after,
  limit
}: { after?: string | null; limit?: number } = {}): Promise<GetBansResult | null> =>
  callService<GetBansResult | null>(
    { name: 'getBans', method: 'GET', path: () => ownPath(`/bans?${queryOf({ after, limit })}`) },
    (page) => page,
    null,
    null
  )
