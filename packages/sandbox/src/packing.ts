/**
 * The host's half of the boundary; `guest/bridge.ts` is the other. Values cross as JSON, with byte arrays lifted out and
 * copied as they are. Errors cross in both directions, and functions into the guest.
 */
import { checkJson, cutText } from './crossing-limits.js'
import { GuestError } from './errors.js'
import { ESCAPED_MARK, MARK, MAX_ERROR_LENGTH } from './format.js'

export type HostFunction = (...parameters: never[]) => unknown

export interface Packed {
  json: string
  buffers: Uint8Array[]
}

type Marked = { [MARK]: 'bytes'; index: number } | { [MARK]: 'error'; name: unknown; message: unknown; stack?: unknown }

export const bytesIn = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength)

export function pack(value: unknown, register: (hostFunction: HostFunction) => number): Packed {
  const buffers: Uint8Array[] = []
  const json = JSON.stringify([value], function (this: Record<string, unknown>, key, member: unknown) {
    // Not `member`, which for a Buffer has been through `toJSON`.
    const original = this[key]
    if (ArrayBuffer.isView(original)) return { [MARK]: 'bytes', index: buffers.push(bytesIn(original)) - 1 }
    if (typeof member === 'function') return { [MARK]: 'function', id: register(member as HostFunction) }
    // The host's stack is none of the guest's business.
    if (Object.prototype.toString.call(member) === '[object Error]')
      return { [MARK]: 'error', message: (member as Error).message }
    return member
  })
  return { json: value === undefined ? '[]' : json, buffers }
}

export function unpack({ json, buffers }: Packed, onError: (error: GuestError) => void): unknown {
  checkJson(json)
  if (!json.includes(ESCAPED_MARK)) return JSON.parse(json)[0]
  const [value] = JSON.parse(json, (_, member: Marked | null) => {
    if (member?.[MARK] === 'bytes') return buffers[Number(member.index)]
    if (member?.[MARK] !== 'error') return member
    // The bridge has cut them already, unless the scene has replaced what it cuts with.
    const [name, message, stack] = [member.name, member.message, member.stack].map((text) =>
      cutText(typeof text === 'string' ? text : '', MAX_ERROR_LENGTH)
    )
    const error = new GuestError(name, message, stack)
    onError(error)
    return error
  }) as unknown[]
  return value
}

/** About what the host's copy of a value takes. */
export const bytesOf = ({ json, buffers }: Packed): number =>
  buffers.reduce((sum, { length }) => sum + length, json.length)
