/**
 * Writes messages as what differs from earlier ones, in the format of `crdt/wire/differences.ts`.
 *
 * The pieces are a component's value with its header, and a player's pose. Each has a place that follows from what it is
 * about. Two that share a place only cost bytes, since an edit is made against whatever the place holds.
 */
import {
  CrdtMessageType,
  DIFFERENCES,
  DIFFERENCES_HEADER_BYTES,
  FRAME_HEADER_BYTES,
  FRAME_TYPES,
  MAX_KEPT_BYTES,
  MAX_REBUILT_BYTES,
  MessageReader,
  PacketKind,
  POSE_BYTES,
  Opcode
} from '@diorama/crdt'

const BINARY = FRAME_TYPES.indexOf('binary')
const MOVED = FRAME_TYPES.indexOf('moved')
const PLACES = (Opcode.NumberMask + 1) / 2
/** The first places are for poses, by the player's number. */
const POSE_PLACES = 256
const MAX_PIECE_BYTES = 0xffff
const MOST_PASSED = 31
const MOST_REPLACED = 7
/** What a place takes besides its bytes. */
const PLACE_OVERHEAD_BYTES = 128
const KEPT_BYTES_FOR_ONE = 128 * 1024

/** A piece takes at most a few bytes more than it has, and none is under 18. */
const scratch = new Uint8Array(2 * MAX_REBUILT_BYTES)
const reader = new MessageReader(new Uint8Array(0))

export class DifferenceWriter {
  private readonly pieces = new Map<number, Uint8Array>()
  /** The length of the longest piece that each place has had. A player may still hold that piece. */
  private readonly longest = new Map<number, number>()
  private at = 0
  /** How much of the message has been written. */
  private done = 0

  private constructor(
    private readonly firstPlace: number,
    private spareBytes: number
  ) {}

  /** Makes a writer for the messages that all of a room's players get. */
  static forAll(): DifferenceWriter {
    return new DifferenceWriter(0, MAX_KEPT_BYTES - KEPT_BYTES_FOR_ONE)
  }

  /** Makes a writer for the messages that one player alone gets. Its places are apart from those of `forAll`. */
  static forOne(): DifferenceWriter {
    return new DifferenceWriter(PLACES, KEPT_BYTES_FOR_ONE)
  }

  /** Sends each piece whole once more, for a player who has none of them. */
  forget(): void {
    this.pieces.clear()
  }

  /** Every player of this writer must be sent the result. A message with no pieces is returned as it is. */
  write(message: Uint8Array): Uint8Array {
    if (message.length > MAX_REBUILT_BYTES) return message
    const view = new DataView(message.buffer, message.byteOffset, message.length)
    this.at = DIFFERENCES_HEADER_BYTES
    this.done = 0
    for (let start = 0, end; start + FRAME_HEADER_BYTES <= message.length; start = end) {
      const body = start + FRAME_HEADER_BYTES
      end = Math.min(body + view.getUint32(start + 1, true), message.length)
      if (message[start] === BINARY && message[body] === PacketKind.Changes) this.writeValues(message, body + 1, end)
      else if (message[start] === MOVED)
        for (let at = body; at + POSE_BYTES <= end; at += POSE_BYTES)
          this.writePiece(message, at, at + POSE_BYTES, message[at])
    }
    if (this.done === 0) return message
    this.copyUpTo(message, message.length)
    scratch[0] = DIFFERENCES
    new DataView(scratch.buffer).setUint32(1, message.length, true)
    return scratch.slice(0, this.at)
  }

  private writeValues(message: Uint8Array, start: number, end: number): void {
    reader.open(message.subarray(start, end))
    while (reader.next()) {
      if (reader.type !== CrdtMessageType.PUT_COMPONENT_NETWORK) continue
      // Entities have ids in a row, so those of one component get places in a row.
      const hash = (reader.entityId + (Math.imul(reader.componentId ^ reader.networkId, 0x9e3779b1) >>> 8)) >>> 0
      const place = POSE_PLACES + (hash % (PLACES - POSE_PLACES))
      if (reader.end - reader.start <= MAX_PIECE_BYTES)
        this.writePiece(message, start + reader.start, start + reader.end, place)
    }
  }

  private writePiece(message: Uint8Array, start: number, end: number, place: number): void {
    const length = end - start
    const before = this.pieces.get(place)
    if (before?.length !== length && !this.reserve(place, length)) return
    this.copyUpTo(message, start)
    this.done = end
    if (before?.length === length) {
      this.writeU16(Opcode.Edit | (this.firstPlace + place))
      return this.writeEdits(before, message, start)
    }
    const piece = new Uint8Array(message.subarray(start, end))
    this.pieces.set(place, piece)
    this.writeU16(Opcode.Keep | (this.firstPlace + place))
    this.writeU16(length)
    this.writeBytes(piece)
  }

  /** Writes the edits that turn `piece` into the bytes at `start`, and makes those edits to `piece` too. */
  private writeEdits(piece: Uint8Array, message: Uint8Array, start: number): void {
    const { length } = piece
    let { at } = this
    for (let i = 0, passed = 0; i < length;) {
      if (piece[i] === message[start + i]) {
        i++
        passed++
        continue
      }
      for (; passed > MOST_PASSED; passed -= MOST_PASSED) scratch[at++] = MOST_PASSED << 3
      const edit = at++
      let count = 0
      for (; count < MOST_REPLACED && i < length && piece[i] !== message[start + i]; count++, i++)
        scratch[at++] = piece[i] = message[start + i]
      scratch[edit] = (passed << 3) | count
      passed = 0
    }
    scratch[at++] = 0
    this.at = at
  }

  private reserve(place: number, length: number): boolean {
    const growth = length + PLACE_OVERHEAD_BYTES - (this.longest.get(place) ?? 0)
    if (growth > this.spareBytes) return false
    if (growth > 0) {
      this.spareBytes -= growth
      this.longest.set(place, length + PLACE_OVERHEAD_BYTES)
    }
    return true
  }

  private copyUpTo(message: Uint8Array, end: number): void {
    while (this.done < end) {
      const count = Math.min(end - this.done, Opcode.NumberMask)
      this.writeU16(Opcode.Copy | count)
      this.writeBytes(message.subarray(this.done, (this.done += count)))
    }
  }

  private writeU16(value: number): void {
    scratch[this.at++] = value
    scratch[this.at++] = value >> 8
  }

  private writeBytes(bytes: Uint8Array): void {
    scratch.set(bytes, this.at)
    this.at += bytes.length
  }
}
