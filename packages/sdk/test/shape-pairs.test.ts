/** Generated pairs of schemas, held against a model that knows nothing of bytes or fingerprints. */
import { isDeepStrictEqual } from 'node:util'
import { Schemas } from '@diorama/ecs'
import fc from 'fast-check'
import { createAuthorityRoom, useClockAndWarnings } from './authority-room.js'

useClockAndWarnings()

/** Each kind of leaf, with a value that it carries exactly. */
const LEAVES = {
  Boolean: () => true,
  Byte: (n) => n % 100,
  Short: (n) => 300 + n,
  Int: (n) => 70_000 + n,
  Entity: (n) => 600 + n,
  Int64: (n) => 2 ** 40 + n,
  Float: (n) => n + 0.5,
  Double: (n) => n + 0.1,
  String: (n) => `text ${n}`,
  Vector3: (n) => ({ x: n, y: 2, z: 3 }),
  Color3: (n) => ({ r: n, g: 2, b: 3 }),
  Quaternion: (n) => ({ x: n, y: 2, z: 3, w: 4 }),
  Color4: (n) => ({ r: n, g: 2, b: 3, a: 4 })
}
/** The last name looks like a part of a schema's text. */
const names = fc.shuffledSubarray(['a', 'b', 'c', 'a: int32, b'], { minLength: 1, maxLength: 3 })

const { tree } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { maxDepth: 3 },
    fc.record({ kind: fc.constantFrom(...Object.keys(LEAVES)) }),
    fc.record({ kind: fc.constantFrom('EnumNumber', 'EnumString'), names }),
    fc.record({ kind: fc.constantFrom('Array', 'Optional'), parts: fc.tuple(tie('tree')) }),
    names.chain((some) =>
      fc.record({
        kind: fc.constantFrom('Map', 'Map', 'OneOf'),
        names: fc.constant(some),
        parts: fc.tuple(...some.map(() => tie('tree')))
      })
    )
  )
}))

/** The tree after one edit such as an author makes, at any depth. */
function edited(node) {
  const { kind, names, parts } = node
  const edits = [tree, fc.constantFrom('Array', 'Optional').map((kind) => ({ kind, parts: [node] }))]
  if (names) {
    const some = (change) => ({
      kind,
      names: change(names, 'z'),
      ...(parts && { parts: change(parts, { kind: 'Int' }) })
    })
    edits.push(
      fc.constant(some((list, added) => [added, ...list])),
      fc.constant(some((list, added) => [...list, added])),
      fc.constant(some((list) => list.slice(list.length > 1 ? 1 : 0))),
      fc.constant(some((list) => [...list].reverse())),
      fc.constant({ ...node, names: ['z', ...names.slice(1)] })
    )
  }
  const inner = (parts ?? []).map((part, i) => edited(part).map((each) => ({ ...node, parts: parts.with(i, each) })))
  return inner.length > 0 ? fc.oneof(fc.oneof(...edits), fc.oneof(...inner)) : fc.oneof(...edits)
}

function schemaOf({ kind, names, parts }) {
  if (kind in LEAVES) return Schemas[kind]
  const numbered = names?.flatMap((name, i) => Object.entries({ [name]: i, [i]: name }))
  if (kind === 'EnumNumber') return Schemas.EnumNumber(Object.fromEntries(numbered), 0)
  if (kind === 'EnumString') return Schemas.EnumString(Object.fromEntries(names.map((name) => [name, name])), names[0])
  return Schemas[kind](
    names ? Object.fromEntries(names.map((name, i) => [name, schemaOf(parts[i])])) : schemaOf(parts[0])
  )
}

function valueOf({ kind, names, parts }, n) {
  const i = n % names?.length
  if (kind in LEAVES) return LEAVES[kind](n)
  if (kind === 'EnumNumber') return i
  if (kind === 'EnumString') return names[i]
  if (kind === 'Array') return [valueOf(parts[0], n), valueOf(parts[0], n + 1)]
  if (kind === 'Optional') return valueOf(parts[0], n)
  if (kind === 'OneOf') return { $case: names[i], value: valueOf(parts[i], n) }
  return Object.fromEntries(names.map((name, i) => [name, valueOf(parts[i], n + i)]))
}

/** Two trees are alike if they are equal, but for the order of an enum of strings. */
const plain = ({ kind, names = [], parts = [] }) => [
  kind,
  kind === 'EnumString' ? [...names].sort() : [...names],
  Array.from(parts, plain)
]

const pairs = tree.chain((first) =>
  fc.tuple(fc.constant(first), fc.oneof(fc.constant(first), { weight: 3, arbitrary: edited(first) }))
)

/** One side, which sends a value in every way that it can, and notes all that it gets. */
const sideOf =
  (node, n) =>
  ({ engine, network, address }) => {
    const schema = Schemas.Map({ from: Schemas.String, value: schemaOf(node) })
    const sent = { from: address, value: valueOf(node, n) }
    const got = []
    const Thing = engine.defineComponentFromSchema('Thing', schema)
    const room = network.registerMessages({ thing: schema, same: Schemas.Int })
    const requests = network.registerRequests({ thing: { request: schema, reply: schema } })
    const same = []
    room.onMessage('thing', (data) => got.push(data))
    room.onMessage('same', (data) => same.push(data))
    requests.onRequest('thing', (data) => (got.push(data), sent))
    const entity = engine.addEntity()
    Thing.create(entity, sent)
    network.syncEntity(entity, [Thing])
    function speak() {
      room.send('thing', sent)
      room.send('same', 7)
      requests.request('thing', sent).then(
        (reply) => got.push(reply),
        () => {}
      )
    }
    const synced = () => Array.from(engine.getEntitiesWith(Thing), ([, value]) => value)
    return { sent, same, speak, delivered: () => [...got, ...synced().filter(({ from }) => from !== address)] }
  }

it('delivers a value as it was sent if the schemas are alike, and otherwise not at all', async () => {
  await fc.assert(
    fc.asyncProperty(pairs, fc.nat(50), fc.boolean(), async ([ofPlayer, ofServer], n, isRestart) => {
      const room = createAuthorityRoom()
      const player = await room.join(sideOf(ofPlayer, n))
      if (isRestart) {
        await room.serve(sideOf(ofPlayer, n))
        await room.advance(4)
      }
      const server = await room.serve(sideOf(ofServer, n + 1))
      await room.advance(5)
      for (const side of [player, server]) side.speak()
      await room.advance(3)

      const isAlike = isDeepStrictEqual(plain(ofPlayer), plain(ofServer))
      expect(player.delivered()).toEqual(Array(isAlike ? 3 : 0).fill(server.sent))
      expect(server.delivered()).toEqual(Array(isAlike ? 3 : 0).fill(player.sent))
      expect(player.network.isOutdated()).toBe(!isAlike)
      expect(player.same).toEqual([7])
      expect(server.same).toEqual([7])
    }),
    { numRuns: 120 }
  )
})
