import * as diorama from '@diorama/ecs'
import fc from 'fast-check'
import protobuf from 'protobufjs'
import { camelCase, loadProtocol, propertiesOf } from '../../../scripts/codegen/protocol.js'
import { encodeToBytes } from '../src/codec/codec.js'
import { messageCodec } from '../src/codec/message-codec.js'
import { WRITES_BEFORE_COMPILING } from '../src/codec/message-writer.js'
import * as layouts from '../src/generated/layouts.js'
import { deserialize, hex, official, serialize } from './harness.js'

const SCALARS = {
  bool: fc.boolean(),
  float: fc.oneof(
    fc.constant(0),
    fc.float({ noNaN: true }).map((value) => value + 0)
  ),
  int32: fc.integer(),
  uint32: fc.oneof(fc.nat(200), fc.integer({ min: 0, max: 2 ** 32 - 1 })),
  int64: fc.maxSafeInteger(),
  string: fc.oneof(fc.string({ unit: 'grapheme' }), fc.string({ minLength: 120, maxLength: 135 }))
}

function valueOf(field) {
  const type = field.resolvedType
  if (type instanceof protobuf.Type) return messageOf(type)
  return type ? fc.constantFrom(...Object.values(type.values)) : SCALARS[field.type]
}

function messageOf(type) {
  const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 3 })
  const caseOf = (field) =>
    fc.record({ $case: fc.constant(camelCase(field.name)), [camelCase(field.name)]: valueOf(field) })
  const members = propertiesOf(type).map(({ name, kind, field, cases }) => {
    if (kind === 'oneof') return [name, optional(fc.oneof(...cases.map(caseOf)))]
    if (kind === 'repeated') return [name, fc.array(valueOf(field), { maxLength: field.type === 'float' ? 40 : 3 })]
    return [name, kind === 'optional' ? optional(valueOf(field)) : valueOf(field)]
  })
  return fc.record(Object.fromEntries(members))
}

/** The same value in protobufjs's own shape: the .proto names, and oneof cases as plain fields. */
function toReflected(type, message) {
  const convert = (field, value) =>
    field.resolvedType instanceof protobuf.Type ? toReflected(field.resolvedType, value) : value
  const entries = propertiesOf(type).flatMap(({ name, kind, field, cases }) => {
    const value = message[name]
    if (value === undefined) return []
    if (kind !== 'oneof')
      return [[field.name, kind === 'repeated' ? value.map((item) => convert(field, item)) : convert(field, value)]]
    const chosen = cases.find((each) => camelCase(each.name) === value.$case)
    return [[chosen.name, convert(chosen, value[value.$case])]]
  })
  return Object.fromEntries(entries)
}

const { components } = loadProtocol()

it('has 65 core components', () => {
  expect(Object.keys(diorama.componentDefinitionByName)).toHaveLength(65)
})

it.each(components)('$name agrees with protobufjs, both ways', ({ name, id, message: type }) => {
  const { schema, componentId } = diorama[name]
  expect(componentId).toBe(id)
  const plain = (bytes) => type.toObject(type.decode(bytes), { defaults: true, longs: Number })
  fc.assert(
    fc.property(messageOf(type), (value) => {
      const theirs = type.encode(type.fromObject(toReflected(type, value))).finish()
      expect(plain(serialize(schema, value))).toEqual(plain(theirs))
      expect(deserialize(schema, theirs)).toEqual(value)
    }),
    { numRuns: 25 }
  )
})

/** The protocol has given it a field since the official SDK's release. */
const NEWER = ['ExplorerUiEventsResult']

it.each(components.filter(({ name }) => official[name] && !NEWER.includes(name)))(
  '$name has the official bytes, default and kind',
  ({ name, message: type }) => {
    const [ours, theirs] = [diorama[name], official[name]]
    expect([ours.componentType, ours.schema.jsonSchema]).toEqual([theirs.componentType, theirs.schema.jsonSchema])
    expect(Object.entries(ours.schema.create())).toEqual(Object.entries(theirs.schema.create()))
    fc.assert(
      fc.property(messageOf(type), (value) => {
        expect(hex(serialize(ours.schema, value))).toBe(hex(serialize(theirs.schema, value)))
      }),
      { numRuns: 25 }
    )
  }
)

it.each([
  ['Tween', {}],
  ['TextShape', { text: '\ud83d', fontSize: null, textColor: { r: 1, g: -0, b: 0 }, font: -1, lineCount: 1.7 }],
  ['TextShape', { text: 'x'.repeat(20_000), fontSize: '3' }],
  ['MeshRenderer', { mesh: { $case: 'sphere' } }],
  ['UiInput', { placeholder: '' }],
  ['UiTransform', { parent: 0x8001_0200, rightOf: 0 }]
])('writes a loosely typed %s as the official SDK does', (name, value) => {
  expect(hex(serialize(diorama[name].schema, value))).toBe(hex(serialize(official[name].schema, value)))
})

it('writes defaults where the official SDK throws on a missing string, list or message', () => {
  expect(hex(serialize(diorama.MeshRenderer.schema, { mesh: { $case: 'box', box: {} } }))).toBe('0a020a00')
  expect(hex(serialize(diorama.TextShape.schema, { textColor: null }))).toBe('')
})

it('skips unknown fields, and refuses a cut or overlong message', () => {
  const { schema } = diorama.GltfContainer
  expect(deserialize(schema, [0x48, 0x96, 0x01, 0x52, 1, 9, 0x5d, 0, 0, 0, 0, 0x0a, 1, 0x61]).src).toBe('a')
  for (const bytes of [[0x0a, 5, 0x61], [0x20], [0x20, 0x80], [0x5d, 0], [0x52, 0xff, 0xff, 0xff, 0xff, 0x0f]]) {
    expect(() => deserialize(schema, bytes)).toThrow('the bytes end before the value does')
  }
})

it('converts a message outside any component', () => {
  const bytes = diorama.PBBillboard.encode({ billboardMode: 2 }).finish()
  expect([hex(bytes), diorama.PBBillboard.decode(bytes)]).toEqual(['0802', { billboardMode: 2 }])
})

it.each(components)('$name is written alike before and after its writer is compiled', ({ name, message: type }) => {
  const freshCopyOf = (layout) => ({ text: layout.text, nested: layout.nested.map(freshCopyOf), alias: layout.alias })
  const write = (codec, value) => hex(encodeToBytes(codec, value))
  const layout = layouts[`PB${name}`]
  const compiled = messageCodec(freshCopyOf(layout))
  for (let i = 0; i < WRITES_BEFORE_COMPILING; i++) write(compiled, {})
  fc.assert(
    fc.property(messageOf(type), (value) => {
      expect(write(compiled, value)).toBe(write(messageCodec(freshCopyOf(layout)), value))
    }),
    { numRuns: 25 }
  )
})
