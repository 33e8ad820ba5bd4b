import { type Input, tooShort } from './codec.js'
import {
  type Field,
  type Fields,
  fieldsOf,
  isPacked,
  type MessageLayout,
  packedTagOf,
  zeroOf
} from './message-layout.js'
import { alias, readEnd, readFloat, readInt64, readString, readUint32, skipField } from './protobuf.js'

const SCALAR_READERS: Record<string, (input: Input) => unknown> = {
  u: readUint32,
  i: (input) => readUint32(input) | 0,
  l: readInt64,
  b: (input) => readUint32(input) !== 0,
  f: readFloat,
  s: readString
}

/** Gives the new value of a field's property, which so far is `before`. */
type FieldReader = (input: Input, before: unknown) => unknown

function readerOf({ type, sign, name, message }: Field): FieldReader {
  const read = SCALAR_READERS[type] ?? ((input: Input) => readMessage(message!, input, readEnd(input)))
  if (sign === '|') return (input) => ({ $case: name, [name]: read(input) })
  return sign === '*' ? (input, list) => ((list as unknown[]).push(read(input)), list) : read
}

function createReader(layout: MessageLayout): NonNullable<MessageLayout['read']> {
  const defaults: Fields = {}
  const lists: string[] = []
  const byTag: Record<number, { key: string; read: FieldReader } | undefined> = {}
  for (const field of fieldsOf(layout)) {
    const { key, sign } = field
    const read = readerOf(field)
    const readPacked: FieldReader = (input, list) => {
      for (const end = readEnd(input); input.at < end;) read(input, list)
      return list
    }
    defaults[key] = sign === '=' ? zeroOf(field.type) : undefined
    byTag[field.tag] = { key, read }
    if (sign === '*') lists.push(key)
    if (isPacked(field)) byTag[packedTagOf(field)] = { key, read: readPacked }
  }
  return (input, end) => {
    const message = { ...defaults }
    for (let i = 0; i < lists.length; i++) message[lists[i]] = []
    while (input.at < end) {
      const tag = readUint32(input)
      const known = byTag[tag]
      if (known) message[known.key] = known.read(input, message[known.key])
      else skipField(input, tag)
    }
    if (input.at > end) throw tooShort()
    if (layout.alias) alias(message, ...layout.alias)
    return message
  }
}

/** Reads the fields up to `end`. With none, it gives the message's defaults. */
export const readMessage = (layout: MessageLayout, input: Input, end: number): Fields =>
  (layout.read ??= createReader(layout))(input, end)
