/** The packets that carry a named value: events, requests and replies. */
import type { PacketKind } from '@diorama/crdt'
import { type ISchema, Schemas } from '@diorama/ecs'
import { codecOf, createInput, decode, encodeToBytes, explainEncoding } from '@diorama/ecs/internal'
import { MAX_PACKET_BYTES } from '../../packets.js'
import { hasUnusableNumber } from '../validation/numbers.js'

export interface Envelope {
  name: string
  number: number
  /** Throws if the bytes do not fit the schema. */
  read<T>(schema: ISchema<T>): T
}

const header = /* @__PURE__ */ (() =>
  codecOf(Schemas.Map({ kind: Schemas.Byte, name: Schemas.String, number: Schemas.Int64 }), 'The header'))()

/** Throws, naming the field, if the value cannot be sent. Fields that are left out get their defaults. */
export function seal<T>(
  kind: PacketKind,
  name: string,
  number: number,
  schema: ISchema<T>,
  given: unknown
): Uint8Array {
  const codec = codecOf(schema, `The schema of "${name}"`)
  const value = (schema.extend ? schema.extend(given as never) : (given ?? schema.create())) as T
  let body: Uint8Array
  try {
    body = encodeToBytes(codec, value)
  } catch (error) {
    const { field, reason } = explainEncoding(codec, value).failure ?? { field: '', reason: String(error) }
    throw new Error(`"${name}" was not sent${field && `, because of its field "${field}"`}: ${reason}.`)
  }
  const head = encodeToBytes(header, { kind, name, number })
  const size = head.length + body.length
  if (size > MAX_PACKET_BYTES)
    throw new Error(`"${name}" was not sent: it takes ${size} bytes, and a packet holds ${MAX_PACKET_BYTES}. Split it.`)
  const packet = new Uint8Array(size)
  packet.set(head)
  packet.set(body, head.length)
  return packet
}

/** Returns nothing if the packet ends inside its header. With `checksNumbers`, a value with an unusable number fails. */
export function open(packet: Uint8Array, checksNumbers = false): Envelope | undefined {
  const input = createInput(packet)
  try {
    const { name, number } = decode(header, input)
    const { at } = input
    const read: Envelope['read'] = (schema) => {
      const value = decode(codecOf(schema, name), { ...input, at })
      if (checksNumbers && hasUnusableNumber('', value)) throw new Error('A number is not finite, or is too large.')
      return value
    }
    return { name, number, read }
  } catch {
    return undefined
  }
}
