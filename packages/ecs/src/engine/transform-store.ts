import { overwriteBeyondPosition, TRANSFORM_SIZE, type TransformType } from '../components/transform-schema.js'
import { LwwStore } from './lww-store.js'
import { type RecordHeap, Size, Word } from './record-heap.js'
import { Pending, type Slot } from './slot.js'

const RECORD_SIZE = Size.Header + TRANSFORM_SIZE

type Fields = Record<'x' | 'y' | 'z' | `rotation${'X' | 'Y' | 'Z' | 'W'}` | `scale${'X' | 'Y' | 'Z'}`, Float32Array> &
  Record<'words' | 'timestamps' | 'xBits' | 'yBits' | 'zBits' | 'parents', Uint32Array>

/** Views of the heap that each start at one field, so that a record's word index finds the field with no addition. */
function fieldsOf({ floats, words }: RecordHeap): Fields {
  const [x, y, z, rotationX, rotationY, rotationZ, rotationW, scaleX, scaleY, scaleZ] = Array.from(
    { length: 10 },
    (_, i) => floats.subarray(Word.Payload + i)
  )
  const [xBits, yBits, zBits, parents] = [0, 1, 2, 10].map((i) => words.subarray(Word.Payload + i))
  const timestamps = words.subarray(Word.Timestamp)
  return {
    words,
    timestamps,
    x,
    y,
    z,
    xBits,
    yBits,
    zBits,
    rotationX,
    rotationY,
    rotationZ,
    rotationW,
    scaleX,
    scaleY,
    scaleZ,
    parents
  }
}

/** Transforms are most of what changes in a scene, so their flush makes no call for an entity that moved. */
export class TransformStore extends LwwStore<TransformType> {
  private fields: Fields | undefined

  override flush(): void {
    const { core, dirty } = this
    if (this.watchers.length > 0 || core.onChange) return super.flush()
    this.dirty = []
    for (let next = 0; next < dirty.length;) {
      const slot = dirty[next]
      if (slot.record && slot.rank && !slot.listeners) next = this.overwrite(dirty, next)
      // New entities come in a row.
      let end = next + 1
      while (end < dirty.length && !dirty[end].record) end++
      if (next < dirty.length) this.flushSlots(dirty, next, end)
      next = end
    }
  }

  /** The engine's hottest loop. Returns the index of the first slot that needs more than new numbers in its record. */
  private overwrite(dirty: Slot<TransformType>[], from: number): number {
    const { heap, outbox } = this.core
    if (this.fields?.words !== heap.words) this.fields = fieldsOf(heap)
    const { words, timestamps, x, y, z, xBits, yBits, zBits, parents } = this.fields
    const { rotationX, rotationY, rotationZ, rotationW, scaleX, scaleY, scaleZ } = this.fields
    const count = dirty.length
    const recordWords = RECORD_SIZE >> 2
    /** The end of the records that lie side by side with the last one queued. */
    let end = 0
    let next = from
    try {
      for (; next < count; next++) {
        const slot = dirty[next]
        let at = slot.overwriteAt
        if (!at) {
          at = slot.record >> 2
          if (!slot.pending || !slot.rank || slot.listeners || words[at] !== RECORD_SIZE) break
          slot.overwriteAt = at
        }
        const value = slot.value
        const position = value.position
        const rotation = value.rotation
        const scale = value.scale
        // A missing part throws before anything is written.
        const tilt = rotation.x
        const width = scale.x

        // Each coordinate is compared as it is written, until one differs.
        if (
          yBits[at] !== ((y[at] = position.y), yBits[at]) ||
          xBits[at] !== ((x[at] = position.x), xBits[at]) ||
          zBits[at] !== ((z[at] = position.z), zBits[at])
        ) {
          x[at] = position.x
          z[at] = position.z
          rotationX[at] = tilt
          rotationY[at] = rotation.y
          rotationZ[at] = rotation.z
          rotationW[at] = rotation.w
          scaleX[at] = width
          scaleY[at] = scale.y
          scaleZ[at] = scale.z
          parents[at] = value.parent!
        } else if (!overwriteBeyondPosition(value, heap, at + Word.Payload) && slot.pending !== Pending.Written) {
          slot.pending = Pending.Nothing
          continue
        }
        slot.pending = Pending.Nothing
        timestamps[at] = timestamps[at] + 1

        if (at !== end) {
          if (end) outbox.push(-end << 2)
          outbox.push(slot.record)
        }
        end = at + recordWords
      }
    } catch {
      // The slot's own flush says what is wrong with its value.
    }
    if (end) outbox.push(-end << 2)
    return next
  }
}
