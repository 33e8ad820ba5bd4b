/** What the two sides of the boundary agree on. Values cross as JSON, with byte arrays lifted out beside it. */

/** The key of the objects that stand for what JSON cannot hold: bytes, errors and the host's functions. */
export const MARK = '\u0000'

/** The mark as JSON writes it. */
export const ESCAPED_MARK = '\\u0000'

/** An error's name, message and stack are each cut to this many characters as they leave the guest. */
export const MAX_ERROR_LENGTH = 8192

/** The host asks for a call's status in every tick, so the two usual answers are numbers. */
export enum PlainStatus {
  Running,
  Done
}
