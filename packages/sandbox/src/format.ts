/** What the two sides of the boundary agree on. Values cross as JSON, with byte arrays lifted out beside it. */

/** The key of the objects that stand for what JSON cannot hold: bytes, errors and the host's functions. */
export const MARK = '\u0000'

/** The mark as JSON writes it. */
export const ESCAPED_MARK = '\\u0000'

/** An error's name, message and stack are each cut to this many characters as they leave the guest. */
export const MAX_ERROR_LENGTH = 8192

/** The host asks for a call's status in every tick, so the usual answers are numbers. */
export enum PlainStatus {
  Running,
  Done,
  /** The call gave a value or threw, or callbacks of `setImmediate` wait. The bridge's `status` tells which. */
  Other
}

/** The names for a call that is made in every tick, so that only its numbers need cross each time. */
export interface TickNames {
  /** The module's export that is called. */
  call: string
  /** The global that is set before it. */
  clock: string
}
