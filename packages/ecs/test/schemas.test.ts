import * as diorama from '@diorama/ecs'
import { Schemas } from '@diorama/ecs'
import fc from 'fast-check'
import { brief, captureWarnings, createRig, deserialize, hex, official, serialize } from './harness.js'

const roundTrip = (schema, value) => deserialize(schema, serialize(schema, value))

it('keeps falsy optionals, and writes an unset OneOf as one zero byte', () => {
  expect(roundTrip(Schemas.Optional(Schemas.Int), 0)).toBe(0)
  expect(roundTrip(Schemas.Optional(Schemas.Boolean), false)).toBe(false)
  expect(roundTrip(Schemas.Optional(Schemas.String), '')).toBe('')
  const choice = Schemas.OneOf({ a: Schemas.Int })
  expect([hex(serialize(choice, {})), roundTrip(choice, {})]).toEqual(['00', {}])
})

it.each([
  ['Number', 1760000000123, 1759999950848],
  ['Int', 1760000000123, -936591237],
  ['Int64', 1760000000123, 1760000000123],
  ['Int64', -1760000000123, -1760000000123],
  ['Double', 1760000000123, 1760000000123],
  ['Byte', 200, -56],
  ['Short', 40000, -25536],
  ['Int', 1.9, 1]
])('%s gives %d back as %d', (name, value, expected) => {
  expect(roundTrip(Schemas[name], value)).toBe(expected)
})

it('warns once of each field that loses its value, and sends it all the same', async () => {
  const { engine, tick } = createRig()
  const { Number, Int, Int64, Double, Byte } = Schemas
  const Stamps = engine.defineComponent('Stamps', { a: Number, b: Int, c: Int64, d: Double, list: Schemas.Array(Byte) })
  const big = 1760000000123
  const warnings = await captureWarnings(async () => {
    for (let i = 0; i < 5; i++) {
      Stamps.create(engine.addEntity(), { a: big, b: big, c: big, d: big, list: [1, 200, 201] })
      expect(await tick()).toHaveLength(1)
    }
  })
  expect(warnings).toEqual([
    expect.stringContaining('Stamps on entity 512, field "a": 1760000000123 is sent as 1759999950848'),
    expect.stringContaining('field "b": 1760000000123 does not fit in Schemas.Int'),
    expect.stringContaining('field "list[1]": 200 does not fit in Schemas.Byte')
  ])
})

it.each(['ñ日本語😀', 'a\0b', '\ufeffmark', '😀'.repeat(9000), '\ud83d', '\ude00\ud83d'])(
  'keeps text %# whole',
  (text) => {
    expect(roundTrip(Schemas.String, text)).toBe(text)
    expect(roundTrip(diorama.TextShape.schema, { text }).text).toBe(text)
  }
)

it('writes a lone surrogate as three bytes, and reads invalid UTF-8 as replacements', () => {
  expect(hex(serialize(Schemas.String, '\ud83d'))).toBe('03000000eda0bd')
  expect(deserialize(Schemas.String, [5, 0, 0, 0, 0xff, 0x61, 0xe6, 0x97, 0x62])).toBe('\ufffda\ufffdb')
})

it('has the official bytes, defaults and descriptions for any nesting of schemas', () => {
  const float = fc.float({ noNaN: true })
  const floats = (names) =>
    fc.record(Object.fromEntries([...names].map((name) => [name, float])), { noNullPrototype: true })
  const leaves = Object.entries({
    Boolean: fc.boolean(),
    String: fc.string({ unit: 'binary' }),
    Float: float,
    Double: fc.double({ noNaN: true }),
    Byte: fc.integer({ min: -128, max: 127 }),
    Short: fc.integer({ min: -32768, max: 32767 }),
    Int: fc.integer(),
    Int64: fc.maxSafeInteger(),
    Entity: fc.nat(),
    Vector3: floats('xyz'),
    Quaternion: floats('xyzw'),
    Color3: floats('rgb'),
    Color4: floats('rgba')
  }).map(([name, values]) => ({ build: (S) => S[name], values }))
  leaves.push({ build: (S) => S.EnumNumber({ 0: 'A', 1: 'B', A: 0, B: 1 }, 1), values: fc.nat(1) })
  leaves.push({ build: (S) => S.EnumString({ A: 'a', B: 'b' }, 'b'), values: fc.constantFrom('a', 'b') })
  const { shape } = fc.letrec((tie) => ({
    shape: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(...leaves),
      tie('shape').map((a) => ({ build: (S) => S.Array(a.build(S)), values: fc.array(a.values, { maxLength: 3 }) })),
      tie('shape').map((a) => ({
        build: (S) => S.Optional(a.build(S)),
        values: fc.option(a.values, { nil: undefined })
      })),
      fc.tuple(tie('shape'), tie('shape')).map(([a, b]) => ({
        build: (S) => S.Map({ a: a.build(S), b: b.build(S) }),
        values: fc.record({ a: a.values, b: b.values })
      })),
      fc.tuple(tie('shape'), tie('shape')).map(([a, b]) => ({
        build: (S) => S.OneOf({ a: a.build(S), b: b.build(S) }),
        values: b.values.map((value) => ({ $case: 'b', value }))
      }))
    )
  }))
  fc.assert(
    fc.property(
      shape.chain(({ build, values }) => fc.tuple(fc.constant(build), values)),
      ([build, value]) => {
        const [ours, theirs] = [build(Schemas), build(official.Schemas)]
        expect([ours.jsonSchema, ours.create()]).toEqual([theirs.jsonSchema, theirs.create()])
        expect(hex(serialize(ours, value))).toBe(hex(serialize(theirs, value)))
        expect(roundTrip(Schemas.fromJson(ours.jsonSchema), value)).toEqual(value)
      }
    ),
    { numRuns: 500 }
  )
})

it('nests a Transform, or a hand-written schema, at an odd offset', () => {
  const reversed = {
    serialize: (text, buffer) => Schemas.String.serialize([...text].reverse().join(''), buffer),
    deserialize: (buffer) => [...buffer.readUtf8String()].reverse().join(''),
    create: () => '',
    jsonSchema: { type: 'string', serializationType: 'unknown' }
  }
  const schema = Schemas.Map({
    flag: Schemas.Boolean,
    pose: diorama.Transform.schema,
    text: reversed,
    last: Schemas.Int
  })
  const value = {
    flag: true,
    pose: diorama.Transform.schema.extend({ position: { x: 1, y: 2, z: 3 }, parent: 7 }),
    text: 'abc',
    last: 9
  }
  expect(roundTrip(schema, value)).toEqual(value)
})

it('rewrites nested leaves, such as entity references', () => {
  const { Entity, Array, Optional, OneOf, Map } = Schemas
  const schema = Map({
    one: Entity,
    list: Array(Map({ maybe: Optional(Entity) })),
    either: OneOf({ target: Entity }),
    count: Schemas.Int
  })
  const value = { one: 1, list: [{ maybe: 2 }, {}], either: { $case: 'target', value: 3 }, count: 4 }
  Schemas.mutateNestedValues(schema.jsonSchema, value, (leaf, type) => ({
    changed: type.serializationType === 'entity',
    value: leaf + 10
  }))
  expect(value).toEqual({ one: 11, list: [{ maybe: 12 }, {}], either: { $case: 'target', value: 13 }, count: 4 })
})

it('names a field that was given something other than a schema', () => {
  expect(() => createRig().engine.defineComponent('Bad', { stats: { hp: Schemas.Int } })).toThrow(
    'The field "stats" is not a schema'
  )
})

describe('a value that cannot be encoded', () => {
  const spec = {
    stats: Schemas.Map({ history: Schemas.Array(Schemas.Map({ at: Schemas.Int64, label: Schemas.String })) }),
    choice: Schemas.OneOf({ a: Schemas.Int })
  }

  it.each([
    [
      'Score',
      (value) => value.stats.history.push({ at: 1 }, { at: 1.5 }),
      'field "stats.history[1].at": The value was not sent: 1.5 is not a whole'
    ],
    ['Score', (value) => (value.stats.history = 5), 'field "stats.history"'],
    ['Score', (value) => (value.choice = { $case: 'z' }), 'field "choice.$case"'],
    ['core::Transform', (value) => (value.scale = undefined), 'field "scale"'],
    ['core::Transform', (value) => (value.position = null), 'field "position"'],
    ['core::Transform', (value) => (value.rotation.w = 1n), 'field "rotation.w"'],
    ['core::Animator', (value) => value.states.push(null), 'field "states[0]"'],
    ['core::Animator', (value) => value.states.push({ clip: 'x'.repeat(17 << 20) }), 'larger than 16 MB']
  ])('in %s is reported once with its field, while all else is sent (%#)', async (name, spoil, expected) => {
    const { engine, core, errors, tick } = createRig()
    const component = name === 'Score' ? engine.defineComponent(name, spec) : core[name.slice(6)]
    const [before, bad, after] = [engine.addEntity(), engine.addEntity(), engine.addEntity()]
    component.create(bad)
    await tick()
    for (const timestamp of [1, 2]) {
      component.createOrReplace(before)
      spoil(component.createOrReplace(bad))
      component.createOrReplace(after)
      expect(brief(await tick())).toEqual([`PUT 512 @${timestamp}`, `PUT 514 @${timestamp}`])
    }
    expect(errors).toEqual([expect.stringContaining(`${name} on entity 513`)])
    expect(errors[0]).toContain(expected)
    component.createOrReplace(bad)
    expect(brief(await tick())).toEqual(['PUT 513 @2'])
  })

  it('gets a default where one is missing', async () => {
    const { engine, core, errors, tick } = createRig()
    const Nested = engine.defineComponent('Nested', {
      inner: Schemas.Map({ text: Schemas.String, at: Schemas.Vector3, id: Schemas.Int64 })
    })
    core.Transform.create(engine.addEntity(), { scale: undefined })
    Nested.create(engine.addEntity(), { inner: {} })
    const [transform, nested] = await tick()
    expect(deserialize(core.Transform.schema, transform.data).scale).toEqual({ x: 1, y: 1, z: 1 })
    expect(deserialize(Nested.schema, nested.data)).toEqual({ inner: { text: '', at: { x: 0, y: 0, z: 0 }, id: 0 } })
    expect(errors).toEqual([])
  })
})

describe('a received payload', () => {
  const put = (component, entityId, timestamp, data) => ({
    type: 1,
    entityId,
    componentId: component.componentId,
    timestamp,
    data: Uint8Array.from(data)
  })

  it.each([
    ['an integer', Schemas.Int, [1, 2]],
    ['a string', Schemas.String, [200, 0, 0, 0, 97]],
    ['a huge array of empty items', Schemas.Array(Schemas.Map({})), [255, 255, 255, 255]],
    ['a Transform', diorama.Transform.schema, Array(40).fill(0)]
  ])('too short for %s is dropped without advancing the clock', async (_, schema, bytes) => {
    const { engine, errors, receive, tick } = createRig()
    const Thing = engine.defineComponentFromSchema('Thing', schema)
    const good = serialize(schema, schema.create())
    receive(put(Thing, 600, 9, bytes), put(Thing, 601, 1, good))
    await tick()
    expect([Thing.has(600), Thing.has(601)]).toEqual([false, true])
    expect(errors).toEqual([expect.stringContaining('a received Thing: The value for entity 600 was dropped')])
    receive(put(Thing, 600, 1, good))
    await tick()
    expect(Thing.has(600)).toBe(true)
  })

  it('may have trailing bytes', async () => {
    const { engine, receive, tick } = createRig()
    const Thing = engine.defineComponent('Thing', { count: Schemas.Short })
    receive(put(Thing, 600, 1, [7, 0, 1, 2, 3]))
    await tick()
    expect(Thing.get(600)).toEqual({ count: 7 })
  })
})

describe('component ids', () => {
  it('are the official ones', () => {
    const { engine, core } = createRig()
    expect(
      [engine.defineComponent('GameScore', {}), core.Name, core.SyncComponents].map((each) => each.componentId)
    ).toEqual([3560096110, 3864921337, 2241712969])
    const theirs = official.Engine()
    for (const name of ['core::Unknown', 'core::Billboard', 'añadir😀', `${'x'.repeat(127)}日`]) {
      expect(engine.defineComponent(name, {}).componentId).toBe(theirs.defineComponent(name, {}).componentId)
    }
  })

  it('stay as they are when names or schemas clash, with a warning', async () => {
    const { engine } = createRig()
    const long = 'n'.repeat(128)
    const warnings = await captureWarnings(() => {
      const first = engine.defineComponent('Twice', { a: Schemas.Int })
      expect(engine.defineComponent('Twice', { a: Schemas.Int })).toBe(first)
      expect(engine.defineComponent('Twice', { a: Schemas.String })).toBe(first)
      expect(engine.defineComponent(`${long}1`, {})).toBe(engine.defineComponent(`${long}2`, {}))
    })
    expect(warnings).toEqual([
      expect.stringContaining('"Twice" is defined twice with different schemas'),
      expect.stringContaining('have the same id')
    ])
  })
})

it('reads and writes maps alike where the host forbids generated code', async () => {
  const value = { 'odd "key"': 1.5, text: 'a', list: [{ at: { x: 1, y: 2, z: 3 }, n: -7 }] }
  async function roundTrip() {
    const { engine, tick } = createRig()
    const item = Schemas.Map({ at: Schemas.Vector3, n: Schemas.Int })
    const Thing = engine.defineComponent('Thing', {
      'odd "key"': Schemas.Float,
      text: Schemas.String,
      list: Schemas.Array(item)
    })
    Thing.create(512, value)
    const [{ data }] = await tick()
    return [hex(data), deserialize(Thing.schema, data), Thing.get(512) === Thing.get(512)]
  }
  const compiled = await roundTrip()
  const original = globalThis.Function
  globalThis.Function = undefined
  expect(await roundTrip().finally(() => (globalThis.Function = original))).toEqual(compiled)
  expect(compiled.slice(1)).toEqual([value, true])
})
