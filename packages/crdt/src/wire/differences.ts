/**
 * A server's message, written as what differs from those that the player got before. Nothing is lost: the player rebuilds
 * the very bytes, and reads frames from those.
 *
 * Both ends keep pieces of earlier messages in numbered places. A message of differences is the byte `DIFFERENCES`, the
 * rebuilt length as a u32, and then steps, each of which adds one piece. A step opens with a u16: a `Step` in its top two
 * bits, and a number below. `server/difference-writer.ts` decides where to cut.
 */

/** No frame has this type, so a message that opens with it holds differences. */
export const DIFFERENCES = 0xff
export const DIFFERENCES_HEADER_BYTES = 5
/** A longer message is always sent as it is. */
export const MAX_REBUILT_BYTES = 128 * 1024
/** The most that a server makes a player keep. */
export const MAX_KEPT_BYTES = 4 * 1024 * 1024

export enum Step {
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

/** One for each connection. */
export class DifferenceReader {
  private readonly places: (Uint8Array | undefined)[] = []
  private keptBytes = 0

  /** Any other message comes back as it is. It gives nothing for a malformed one, after which the connection must end. */
  rebuild(message: Uint8Array): Uint8Array | undefined {
    if (message[0] !== DIFFERENCES) return message
    const size = message[1] | (message[2] << 8) | (message[3] << 16)
    if (size > MAX_REBUILT_BYTES || message[4] !== 0) return
    const { places } = this
    const rebuilt = new Uint8Array(size)
    const end = message.length
    let filled = 0
    let at = DIFFERENCES_HEADER_BYTES
    while (at < end) {
      const step = message[at++] | (message[at++] << 8)
      const number = step & Step.NumberMask
      let piece: Uint8Array | undefined
      if (step >= Step.Copy) {
        piece = message.subarray(at, (at += number))
      } else if (step >= Step.Keep) {
        const length = message[at++] | (message[at++] << 8)
        this.keptBytes += length - (places[number]?.length ?? 0)
        if (this.keptBytes > MAX_KEPT_BYTES) return
        piece = places[number] = new Uint8Array(message.subarray(at, (at += length)))
      } else if ((piece = places[number])) {
        for (let edit = message[at++], to = 0; edit; edit = message[at++]) {
          to += edit >> 3
          for (let count = edit & 7; count > 0; count--) piece[to++] = message[at++]
        }
      }
      if (!piece || filled + piece.length > size) return
      rebuilt.set(piece, filled)
      filled += piece.length
    }
    return at === end && filled === size ? rebuilt : undefined
  }
}
