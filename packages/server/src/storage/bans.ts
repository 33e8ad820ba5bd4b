/** How a ban is stored: as an entry of the scope `ban`, so that it lasts, is shared and is exported as any value is. */
import { shown } from './entries.js'
import { type Entry, StorageError } from './store.js'

/** An address that may not join a scene. */
export interface Ban {
  /** The address, in lower case. */
  address: string
  /** What the player is told. It may be empty. */
  reason: string
  /** When the ban was made, as an ISO 8601 date. */
  since: string
}

const MAX_REASON_LENGTH = 200

export const isAddress = (text: string): boolean => /^0x[\da-f]{40}$/i.test(text)

/** A mistyped address is refused, since a ban of it would keep nobody out and say that it did. */
export function checkedAddress(address: string): string {
  if (isAddress(address)) return address.toLowerCase()
  throw new StorageError(400, `${shown(address)} is not a player's address. Give 0x and 40 hex digits.`)
}

/** A reason reaches logs and terminals, so it is made one line of plain text. A long one is cut, and fails no ban. */
export function plainReason(reason: unknown = ''): string {
  if (typeof reason !== 'string') throw new StorageError(400, 'The reason must be text.')
  const plain = reason.slice(0, 2 * MAX_REASON_LENGTH).replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\u2028\u2029]+/gu, ' ')
  return Array.from(plain).slice(0, MAX_REASON_LENGTH).join('').trim()
}

export function banEntry(address: string, reason: unknown, since: string): Entry {
  const ban = { reason: plainReason(reason), since: new Date(since).toISOString() }
  return { scope: 'ban', key: checkedAddress(address), json: JSON.stringify(ban) }
}

export const banOf = (address: string, json: string): Ban => ({ address, ...JSON.parse(json) })
