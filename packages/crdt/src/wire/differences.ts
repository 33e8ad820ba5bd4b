/**
 * A server's message, written as what differs from those that the player got before. Nothing is lost: the player rebuilds
 * the very bytes, and reads frames from those.
 *
 * Both ends keep pieces of earlier messages in numbered places. A message of differences is the byte `DIFFERENCES`, the
 * rebuilt length as a u32, and then instructions, each of which adds one piece. An instruction opens with a u16: an
 * `Opcode` in its top two bits, and a number below. `server/delivery/difference-writer.ts` decides where to cut.
 */

/** No frame has this type, so a message that opens with it holds differences. */
export const DIFFERENCES = 0xff
export const DIFFERENCES_HEADER_BYTES = 5
/** A longer message is always sent as it is. */
export const MAX_REBUILT_BYTES = 128 * 1024
/** The most that a server makes a player keep. */
export const MAX_KEPT_BYTES = 4 * 1024 * 1024

export enum Opcode {
  /**
   * The piece in the numbered place, after some edits. An edit is one byte, whose top five bits say how many bytes to pass
   * and whose low three how many new ones follow. A zero ends the edits.
   */
  Edit = 0,
  /** A u16 length and a piece, which the numbered place holds from now on. */
  Keep = 0x4000,
  /** As many bytes as the number says, which no place keeps. */
  Copy = 0x8000,
  NumberMask = 0x3fff
}

/** A place that grows moves, and leaves its old bytes unused. */
const MAX_HELD_BYTES = 4 * MAX_KEPT_BYTES
/** Up to here a loop copies faster than a call does. */
const FEW_BYTES = 48

/**
 * One for each connection. All pieces lie in one buffer in the order in which they first came, which is most often the
 * order in which they come again. So a whole tick's values are usually copied out in one go.
 */
export class DifferenceReader {
  private held = new Uint8Array(0)
  private heldEnd = 0
  private readonly places: ({ start: number; length: number; capacity: number } | undefined)[] = []
  private rebuilt: Uint8Array = this.held
  private filled = 0

  /** With a `scratch` of `MAX_REBUILT_BYTES`, each message is rebuilt there, and holds only until the next. */
  constructor(private readonly scratch?: Uint8Array) {}

  /** Any other message comes back as it is. It gives nothing for a malformed one, after which the connection must end. */
  rebuild(message: Uint8Array): Uint8Array | undefined {
    if (message[0] !== DIFFERENCES) return message
    const size = message[1] | (message[2] << 8) | (message[3] << 16)
    if (size > MAX_REBUILT_BYTES || message[4] !== 0) return
    this.rebuilt = this.scratch?.subarray(0, size) ?? new Uint8Array(size)
    this.filled = 0
    const { places } = this
    const end = message.length
    let at = DIFFERENCES_HEADER_BYTES
    // The edited pieces that lie side by side, and have yet to be copied out.
    let runStart = 0
    let runEnd = 0
    while (at < end) {
      const instruction = message[at++] | (message[at++] << 8)
      const number = instruction & Opcode.NumberMask
      const place = instruction < Opcode.Keep ? places[number] : undefined
      if (place?.start !== runEnd) {
        this.add(this.held, runStart, runEnd)
        runStart = runEnd = place?.start ?? 0
      }
      if (place) {
        const { held } = this
        for (let edit = message[at++], to = runEnd; edit; edit = message[at++]) {
          to += edit >> 3
          for (let count = edit & 7; count > 0; count--) held[to++] = message[at++]
        }
        runEnd += place.length
      } else if (instruction >= Opcode.Copy) {
        this.add(message, at, (at += number))
      } else {
        const length = message[at++] | (message[at++] << 8)
        if (instruction < Opcode.Keep || !this.keep(number, message.subarray(at, at + length))) return
        this.add(message, at, (at += length))
      }
    }
    this.add(this.held, runStart, runEnd)
    return at === end && this.filled === size ? this.rebuilt : undefined
  }

  private add(source: Uint8Array, start: number, end: number): void {
    const { rebuilt, filled } = this
    if ((this.filled += end - start) > rebuilt.length) return
    if (end - start > FEW_BYTES) rebuilt.set(source.subarray(start, end), filled)
    else for (let to = filled; start < end;) rebuilt[to++] = source[start++]
  }

  private keep(number: number, piece: Uint8Array): boolean {
    const { length } = piece
    let place = this.places[number]
    if (!place || place.capacity < length) {
      const capacity = Math.max(length, 2 * (place?.capacity ?? 0))
      place = this.places[number] = { start: this.heldEnd, length, capacity }
      if ((this.heldEnd += capacity) > MAX_HELD_BYTES) return false
    }
    if (this.heldEnd > this.held.length) {
      const before = this.held
      this.held = new Uint8Array(Math.min(2 * this.heldEnd, MAX_HELD_BYTES))
      this.held.set(before)
    }
    place.length = length
    this.held.set(piece, place.start)
    return true
  }
}
