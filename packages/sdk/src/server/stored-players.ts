import { callService, isHostedService, pathPart, queryOf } from './service.js'

/** Chooses a page of the players who have stored values. */
export interface GetStoredPlayersOptions {
  /** Lists only the players who have this key, each with its value. */
  key?: string
  /** The `next` of the page before. Without it, the list starts at the first address. */
  after?: string | null
  /** The most players on the page. It is 100 by default, and 1,000 at most. */
  limit?: number
}

/** One page of the players who have stored values. */
export interface GetStoredPlayersResult<T> {
  /** In the order of their addresses, which are in lower case. `value` is there only if a `key` was given. */
  data: { address: string; value: T }[]
  /** Give it as `after` for the next page. It is null on the last one, and only then: a page may be short or empty. */
  next: string | null
}

const NAME = 'getStoredPlayers'
const HOSTED_PAGE = 100

async function read<T>(path: () => string, missing?: T): Promise<T> {
  const answer = await callService<T | undefined>(
    { name: NAME, method: 'GET', path },
    (json) => json,
    missing,
    undefined
  )
  if (answer === undefined) throw new Error(`${NAME} could not read the storage, so the list is not whole.`)
  return answer
}

/** Where the latest page of the hosted service ended, which is most likely where the next one starts. */
let hostedOffset = 0

/** The hosted service pages by offset, which moves as players come and go. So this looks for a page that spans `after`. */
async function hostedAddresses(after: string, limit: number): Promise<{ addresses: string[]; isLast: boolean }> {
  for (let offset = after ? hostedOffset : 0; ;) {
    const { data } = await read<{ data: string[] }>(() => `/players?limit=${HOSTED_PAGE}&offset=${offset}`)
    const later = data.filter((address) => address > after)
    const isFull = data.length === HOSTED_PAGE
    if (offset > 0 && later.length === data.length) offset = Math.max(0, offset - (HOSTED_PAGE - 1))
    else if (later.length === 0 && isFull) offset += HOSTED_PAGE - 1
    else {
      const addresses = later.slice(0, limit)
      hostedOffset = Math.max(0, offset + data.length - later.length + addresses.length - 1)
      return { addresses, isLast: !isFull && addresses.length === later.length }
    }
  }
}

async function hostedPage<T>({ key, after, limit }: GetStoredPlayersOptions): Promise<GetStoredPlayersResult<T>> {
  const { addresses, isLast } = await hostedAddresses(after?.toLowerCase() ?? '', Math.max(1, limit || HOSTED_PAGE))
  const withValue = async (address: string): Promise<{ address: string; value?: T }> => ({
    address,
    ...(key !== undefined && (await read(() => `/players/${address}/values/${pathPart(key, 'key')}`, {})))
  })
  const players = (await Promise.all(addresses.map(withValue))) as GetStoredPlayersResult<T>['data']
  return {
    data: players.filter((player) => key === undefined || 'value' in player),
    next: isLast ? null : addresses[addresses.length - 1]
  }
}

/**
 * Lists the players who have stored values, a page at a time, whether or not they are here. A player whose values stay is
 * listed exactly once, whatever is added or deleted between pages. It rejects if the storage fails, so that a part of
 * the list cannot pass for the whole.
 *
 * @example
 * ```ts
 * import { getStoredPlayers, type GetStoredPlayersResult } from '@dcl/sdk/server'
 *
 * export async function bestScore(): Promise<number> {
 *   let best = 0
 *   let after: string | null = ''
 *   while (after !== null) {
 *     const page: GetStoredPlayersResult<number> = await getStoredPlayers({ key: 'score', after })
 *     for (const { value } of page.data) best = Math.max(best, value)
 *     after = page.next
 *   }
 *   return best
 * }
 * ```
 */
export function getStoredPlayers<T = unknown>(
  options: GetStoredPlayersOptions = {}
): Promise<GetStoredPlayersResult<T>> {
  const { key, after, limit } = options
  return isHostedService()
    ? hostedPage({ key, after, limit })
    : read(() => `/players?${queryOf({ key, after, limit })}`)
}
