/**
 * Writes protobuf messages: at first by walking a layout, and once that has proved to be in use, by code compiled from it.
 *
 * The bytes are those of the official SDK, since last-writer-wins ties compare them: fields go in the order of the
 * .proto file, and a packed list is written even when empty. Where that SDK throws on a missing string, list or
 * message, these write the default.
 */
import type { Untyped } from '../engine/readonly.js'
import type { Output } from './codec.js'
import { compile } from './compile.js'
import { type Field, fieldsOf, isPacked, type MessageLayout, packedTagOf } from './message-layout.js'
import { closeDelimited, writeInt32, writeInt64, writeString, writeUint32 } from './protobuf.js'

type Write = NonNullable<MessageLayout['write']>

/** Compiling costs about as much as walking the fields this many times. */
export const WRITES_BEFORE_COMPILING = 20
/** A message with so few fields, such as a colour, is written in place, since a call would cost as much as they do. */
const MOST_INLINED_FIELDS = 4

const VARINT_WRITERS: Record<string, typeof writeUint32> = { u: writeUint32, i: writeInt32, l: writeInt64 }

function writeValue({ type, message }: Field, value: Untyped, out: Output, at: number): number {
  const { bytes } = out
  if (message) return closeDelimited(bytes, at + 1, writerOf(message)(value, out, at + 1))
  if (type === 's') return writeString(value, out, at)
  if (type === 'f') return (out.view.setFloat32(at, value, true), at + 4)
  return type === 'b' ? writeUint32(value ? 1 : 0, bytes, at) : VARINT_WRITERS[type](value, bytes, at)
}

function isWritten({ type, sign }: Field, value: unknown): boolean {
  if (type === 'm') return Boolean(value)
  if (type === 's') return value != null && (sign === '?' || value !== '')
  return sign === '?' ? value !== undefined : type === 'b' ? value === true : value !== 0
}

function writeField(field: Field, value: Untyped, out: Output, at: number): number {
  const { sign, tag, name } = field
  const { bytes } = out
  if (sign === '*') {
    const start = isPacked(field) ? (at = writeUint32(packedTagOf(field), bytes, at) + 1) : 0
    for (const item of value?.length === 0 ? [] : (value ?? []))
      at = writeValue(field, item, out, start ? at : writeUint32(tag, bytes, at))
    return start ? closeDelimited(bytes, start, at) : at
  }
  if (sign === '|' ? value?.$case !== name : !isWritten(field, value)) return at
  if (sign === '|') value = value[name]
  at = writeUint32(tag, bytes, at)
  return field.message && value == null ? writeUint32(0, bytes, at) : writeValue(field, value, out, at)
}

/** The same as `writeField` for each field. Variables are `var`s, since QuickJS checks a `const` before each use. */
function compileWriter(root: MessageLayout): Write | undefined {
  const layouts: MessageLayout[] = []
  const putTag = (tag: number): string =>
    tag < 0x80 ? `bytes[at++]=${tag};` : `bytes[at++]=${tag | 0x80};${putTag(tag >> 7)}`
  const delimited = (start: string, contents: string): string =>
    `var ${start}=++at;${contents}if(at-${start}<128)bytes[${start}-1]=at-${start};else at=close(bytes,${start},at);`

  function putValue({ type, message }: Field, value: string): string {
    if (type === 's') return `at=text(${value},out,at);`
    if (type === 'f') return `view.setFloat32(at,${value},true);at+=4;`
    if (type === 'b') return `bytes[at++]=${value}?1:0;`
    if (!message) return `if((${value}&127)===${value})bytes[at++]=${value};else at=varints.${type}(${value},bytes,at);`
    writerOf(message)
    const isInlined = fieldsOf(message).length <= MOST_INLINED_FIELDS
    const call = `at=layouts[${layouts.push(message) - 1}].write(${value},out,at);`
    return delimited(`${value}s`, isInlined ? putFields(message, value) : call)
  }

  function putField(field: Field, owner: string): string {
    const { type, sign, tag, name } = field
    const value = `${owner}v`
    const read = `var ${value}=${owner}.${field.key};`
    const put = (source: string): string =>
      type === 'f' && tag < 0x80
        ? `bytes[at]=${tag};view.setFloat32(at+1,${source},true);at+=5;`
        : putTag(tag) + putValue(field, source)
    if (sign === '*') {
      const each = `${read}if(${value}!=null&&${value}.length!==0)for(var ${value}i of ${value})`
      return isPacked(field)
        ? putTag(packedTagOf(field)) + delimited(`${value}s`, `${each}{${putValue(field, `${value}i`)}}`)
        : `${each}{${put(`${value}i`)}}`
    }
    if (sign === '|') {
      const whenEmpty = type === 'm' ? `if(${value}==null){${putTag(tag)}bytes[at++]=0}else` : ''
      return `${read}if(${value}?.$case==="${name}"){${value}=${value}.${name};${whenEmpty}{${put(value)}}}`
    }
    const optional = { m: '', s: '!=null' }[type as string] ?? '!==undefined'
    const plain = { b: '===true', s: `!=null&&${value}!==""` }[type as string] ?? '!==0'
    return `${read}if(${value}${sign === '?' ? optional : plain}){${put(value)}}`
  }

  const putFields = (layout: MessageLayout, owner: string): string =>
    fieldsOf(layout)
      .map((field) => putField(field, owner))
      .join('')

  const source = `function(m,out,at){var bytes=out.bytes,view=out.view;${putFields(root, 'm')}return at}`
  return compile(source, { layouts, close: closeDelimited, text: writeString, varints: VARINT_WRITERS })
}

/** The layout's present writer, which `layout.write` is from then on. */
export function writerOf(layout: MessageLayout): Write {
  if (layout.write) return layout.write
  const fields = fieldsOf(layout)
  let writes = 0
  const walk: Write = (message, out, at) => {
    if (++writes === WRITES_BEFORE_COMPILING) layout.write = compileWriter(layout) ?? walk
    for (let i = 0; i < fields.length; i++) at = writeField(fields[i], message[fields[i].key], out, at)
    return at
  }
  return (layout.write = walk)
}
