/**
 * A protobuf message's fields, as `scripts/codegen` writes them down. A bundle carries this short text in place of code,
 * and a message that is written often has a writer compiled from it.
 *
 * Each word of the text is a field: its number, unless that follows the one before; a letter for its type; a sign; and
 * its name. The sign is `=` for a field that is left out at its zero, `?` for an optional one, `*` for a list, and `|` for
 * a case of a oneof, whose name then comes first: `f?roughness 7m?albedoColor m|material.pbr`.
 */
import type { Input, Output } from './codec.js'

export type Fields = Record<string, unknown>

/** Unsigned, signed, long, boolean, float, string, message. */
export type FieldType = 'u' | 'i' | 'l' | 'b' | 'f' | 's' | 'm'

export interface Field {
  readonly name: string
  readonly type: FieldType
  readonly sign: '=' | '?' | '*' | '|'
  /** The property that holds it: its name, or that of its oneof. */
  readonly key: string
  /** Its number and its wire type, as the wire has them. */
  readonly tag: number
  readonly message: MessageLayout | undefined
}

export interface MessageLayout {
  readonly text: string
  /** The types of the fields that are messages, in their order. */
  readonly nested: MessageLayout[]
  /** A second name for one field, and that field. */
  readonly alias?: [name: string, field: string]
  // These are made on first use, since a scene writes or reads few of the messages that it holds.
  fields?: Field[]
  write?: (message: Fields, out: Output, at: number) => number
  read?: (input: Input, end: number) => Fields
}

enum WireType {
  Varint = 0,
  Delimited = 2,
  Fixed32 = 5
}

export const zeroOf = (type: FieldType): unknown => (type === 's' ? '' : type === 'b' ? false : 0)

/** Lists of numbers share one tag. */
export const isPacked = ({ sign, tag }: Field): boolean => sign === '*' && (tag & 7) !== WireType.Delimited

export const packedTagOf = ({ tag }: Field): number => (tag & ~7) | WireType.Delimited

export function fieldsOf(layout: MessageLayout): Field[] {
  let number = 0
  let messages = 0
  return (layout.fields ??= Array.from(layout.text.matchAll(/(\d*)(\w)(\W)(\w+)\.?(\w*)/g), (parts) => {
    const [, given, type, sign, key, name] = parts
    number = Number(given) || number + 1
    const wireType = type === 'f' ? WireType.Fixed32 : /[sm]/.test(type) ? WireType.Delimited : WireType.Varint
    const message = type === 'm' ? layout.nested[messages++] : undefined
    return { name: name || key, type, sign, key, tag: number * 8 + wireType, message } as Field
  }))
}
