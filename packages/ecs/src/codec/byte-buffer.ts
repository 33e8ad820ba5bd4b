import { createInput, tooShort } from './codec.js'
import { readUtf8, writeUtf8 } from './utf8.js'

interface NumberTypes {
  Float32: number
  Float64: number
  Int8: number
  Int16: number
  Int32: number
  Int64: bigint
  Uint8: number
  Uint16: number
  Uint32: number
  Uint64: bigint
}
type NumberName = keyof NumberTypes

/** `readInt32()`, `writeInt32(value)`, `getInt32(offset)`, `setInt32(offset, value)` and so on, all little-endian. */
type NumberAccess = { [K in NumberName as `read${K}`]: () => NumberTypes[K] } & {
  [K in NumberName as `write${K}`]: (value: NumberTypes[K]) => void
} & { [K in NumberName as `get${K}`]: (offset: number) => NumberTypes[K] } & {
  [K in NumberName as `set${K}`]: (offset: number, value: NumberTypes[K]) => void
}

/** A growing buffer with a read and a write cursor: what a hand-written schema serializes to. */
export interface ByteBuffer extends NumberAccess {
  /** All the memory, written or not. It is replaced when the buffer grows. */
  buffer(): Uint8Array
  /** Returns the size of the memory in bytes, written or not. */
  bufferLength(): number
  /** Puts both cursors back at the start, and keeps the memory. */
  resetBuffer(): void
  /** Returns how many bytes have been read. */
  currentReadOffset(): number
  /** Returns how many bytes have been written. */
  currentWriteOffset(): number
  /** Moves the cursor and returns where it was. */
  incrementReadOffset(amount: number): number
  /** Moves the cursor and returns where it was. */
  incrementWriteOffset(amount: number): number
  /** Returns how many written bytes are still unread. */
  remainingBytes(): number
  /** Reads a 32-bit length and that many bytes. The result is a view of the buffer, and no copy. */
  readBuffer(): Uint8Array
  /** Reads a 32-bit length and that many bytes of text. */
  readUtf8String(): string
  /** A view of what was written. */
  toBinary(): Uint8Array
  /** Returns a copy of what was written, which later writes leave alone. */
  toCopiedBinary(): Uint8Array
  /** Appends bytes, after their 32-bit length unless `writeLength` is false. */
  writeBuffer(value: Uint8Array, writeLength?: boolean): void
  /** Appends text, after its 32-bit length in bytes unless `writeLength` is false. */
  writeUtf8String(value: string, writeLength?: boolean): void
}

// oxlint-disable-next-line typescript/no-unsafe-declaration-merging -- addNumberAccess supplies these members
export interface ReadWriteByteBuffer extends NumberAccess {}

// oxlint-disable-next-line typescript/no-unsafe-declaration-merging
export class ReadWriteByteBuffer implements ByteBuffer {
  _buffer: Uint8Array
  view: DataView
  roffset: number
  woffset: number

  /** Given bytes count as written, unless `writeOffset` says otherwise. */
  constructor(bytes?: Uint8Array, readOffset = 0, writeOffset = bytes?.length ?? 0) {
    if (!this.readInt8) addNumberAccess(ReadWriteByteBuffer.prototype)
    this._buffer = bytes ?? new Uint8Array(64)
    this.view = createInput(this._buffer).view
    this.roffset = readOffset
    this.woffset = writeOffset
  }

  buffer(): Uint8Array {
    return this._buffer
  }

  bufferLength(): number {
    return this._buffer.length
  }

  resetBuffer(): void {
    this.roffset = this.woffset = 0
  }

  currentReadOffset(): number {
    return this.roffset
  }

  currentWriteOffset(): number {
    return this.woffset
  }

  remainingBytes(): number {
    return this.woffset - this.roffset
  }

  incrementReadOffset(amount: number): number {
    if (amount > this.remainingBytes()) throw tooShort()
    return (this.roffset += amount) - amount
  }

  incrementWriteOffset(amount: number): number {
    if (this.woffset + amount > this._buffer.length) {
      const grown = new Uint8Array((this.woffset + amount) * 2)
      grown.set(this._buffer)
      this._buffer = grown
      this.view = new DataView(grown.buffer)
    }
    return (this.woffset += amount) - amount
  }

  readBuffer(): Uint8Array {
    return this._buffer.subarray(this.incrementReadOffset(this.readUint32()), this.roffset)
  }

  readUtf8String(): string {
    const bytes = this.readBuffer()
    return readUtf8(createInput(bytes), bytes.length)
  }

  toBinary(): Uint8Array {
    return this._buffer.subarray(0, this.woffset)
  }

  toCopiedBinary(): Uint8Array {
    return new Uint8Array(this.toBinary())
  }

  writeBuffer(value: Uint8Array, writeLength = true): void {
    if (writeLength) this.writeUint32(value.length)
    const at = this.incrementWriteOffset(value.length)
    this._buffer.set(value, at)
  }

  writeUtf8String(value: string, writeLength = true): void {
    const bytes = new Uint8Array(value.length * 3)
    this.writeBuffer(bytes.subarray(0, writeUtf8(value, bytes, 0)), writeLength)
  }
}

/** Forty methods that differ only in width, made on first use because most scenes never need them. */
function addNumberAccess(prototype: ReadWriteByteBuffer): void {
  for (const name of 'Float32 Float64 Int8 Int16 Int32 Int64 Uint8 Uint16 Uint32 Uint64'.split(' ')) {
    const size = Number(name.replace(/\D+/, '')) / 8
    const viewName = (size === 8 && name !== 'Float64' ? `Big${name}` : name) as 'Int32'
    const get = DataView.prototype[`get${viewName}`]
    const set = DataView.prototype[`set${viewName}`]
    const methods: ThisType<ReadWriteByteBuffer> = {
      [`get${name}`](offset: number): number {
        return get.call(this.view, offset, true)
      },
      [`set${name}`](offset: number, value: number): void {
        set.call(this.view, offset, value, true)
      },
      [`read${name}`](): number {
        return get.call(this.view, this.incrementReadOffset(size), true)
      },
      [`write${name}`](value: number): void {
        const at = this.incrementWriteOffset(size)
        set.call(this.view, at, value, true)
      }
    }
    Object.assign(prototype, methods)
  }
}
