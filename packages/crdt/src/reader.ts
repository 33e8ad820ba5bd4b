import { CrdtMessageType, FIXED_SIZE, type Message, Part, PARTS } from './message.js'

const HEADER_SIZE = 8
const PUT_SIZE = 24

/**
 * A cursor over a batch. It allocates nothing per message, and it never throws or loops whatever the bytes are.
 *
 * Unknown types are skipped by their length. So is a message that is too short for its type, which sets `fault`. A
 * length that cannot be true sets `fault` and ends the batch, since the next message cannot be found.
 */
export class MessageReader {
  type = CrdtMessageType.RESERVED
  entityId = 0
  componentId = 0
  timestamp = 0
  networkId = 0
  /** Offsets in `bytes` of the current message and of its data. */
  start = 0
  end = 0
  dataStart = 0
  dataEnd = 0
  /** The first thing found wrong with the batch. */
  fault: string | undefined = undefined
  bytes!: Uint8Array
  /** Of `bytes`. @unpublished */
  view!: DataView
  private size = 0

  constructor(batch: Uint8Array) {
    this.open(batch)
  }

  /** Starts on another batch, which is cheaper than making another reader. */
  open(batch: Uint8Array): void {
    this.bytes = batch
    this.view = new DataView(batch.buffer, batch.byteOffset, (this.size = batch.length))
    this.end = 0
    this.fault = undefined
  }

  /** Moves to the next good message, if there is one. */
  next(): boolean {
    const { view, size } = this
    for (let start = this.end; start < size; start = this.end) {
      this.end = size
      if (size - start < HEADER_SIZE) return this.refuse(start, 'is cut off inside its header')
      const type: CrdtMessageType = view.getUint32(start + 4, true)
      let length = view.getUint32(start, true)
      // Nearly every message is a whole put.
      if (type === CrdtMessageType.PUT_COMPONENT && length >= PUT_SIZE && length <= size - start) {
        const dataEnd = start + PUT_SIZE + view.getUint32(start + 20, true)
        if (dataEnd === start + length) {
          this.type = type
          this.start = start
          this.dataStart = start + PUT_SIZE
          this.end = this.dataEnd = dataEnd
          this.entityId = view.getUint32(start + 8, true)
          this.componentId = view.getUint32(start + 12, true)
          this.timestamp = view.getUint32(start + 16, true)
          return true
        }
      }
      // Older software declares these two lengths wrongly, but writes the right fields.
      if (type === CrdtMessageType.DELETE_ENTITY_NETWORK && length === 12) length = 16
      else if (type === CrdtMessageType.DELETE_COMPONENT && length === 28) length = 20
      if (length < HEADER_SIZE) return this.refuse(start, `declares a length of ${length}, less than its header`)
      if (length > size - start) return this.refuse(start, `declares ${length} bytes, but ${size - start} are left`)
      this.end = start + length

      const fixedSize = FIXED_SIZE[type]
      if (!fixedSize) continue
      const parts = PARTS[type]
      const dataStart = start + fixedSize
      const dataSize = parts & Part.Data && length >= fixedSize ? view.getUint32(dataStart - 4, true) : 0
      if (length < fixedSize + dataSize) {
        this.refuse(start, `of type ${type} needs ${fixedSize + dataSize} bytes, but declares ${length}`)
        continue
      }
      this.type = type
      this.start = start
      this.dataStart = dataStart
      this.dataEnd = dataStart + dataSize
      this.entityId = view.getUint32(start + 8, true)
      if (parts & Part.Component) {
        this.componentId = view.getUint32(start + 12, true)
        this.timestamp = view.getUint32(start + 16, true)
      }
      if (parts & Part.Network) this.networkId = view.getUint32(start + (parts & Part.Component ? 20 : 12), true)
      return true
    }
    return false
  }

  /** The current message as an object. Its `data` is a view into the batch, not a copy. */
  message(): Message {
    const parts = PARTS[this.type]
    const message: Record<string, unknown> = { type: this.type, entityId: this.entityId }
    if (parts & Part.Component) {
      message.componentId = this.componentId
      message.timestamp = this.timestamp
    }
    if (parts & Part.Network) message.networkId = this.networkId
    if (parts & Part.Data) message.data = this.bytes.subarray(this.dataStart, this.dataEnd)
    return message as Message
  }

  private refuse(start: number, reason: string): false {
    this.fault ??= `the CRDT message at byte ${start} ${reason}`
    return false
  }
}

/** The good messages of a batch, and the first thing wrong with it, if any. */
export function decodeMessages(batch: Uint8Array): { messages: Message[]; fault: string | undefined } {
  const reader = new MessageReader(batch)
  const messages: Message[] = []
  while (reader.next()) messages.push(reader.message())
  return { messages, fault: reader.fault }
}
