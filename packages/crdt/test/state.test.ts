import { CrdtMessageType as Type, CrdtState, encodeMessages, toEntityId } from '@diorama/crdt'
import fc from 'fast-check'

const text = (value) => new TextEncoder().encode(value)
const write =
  (type) =>
  (timestamp, value, entityId = 512) => ({
    type,
    entityId,
    componentId: 1,
    timestamp,
    data: text(value)
  })
const put = write(Type.PUT_COMPONENT)
const append = write(Type.APPEND_VALUE)
const remove = (timestamp) => ({ type: Type.DELETE_COMPONENT, entityId: 512, componentId: 1, timestamp })

function stateAfter(messages, options?) {
  const state = new CrdtState(options)
  state.applyBatch(encodeMessages(messages))
  return state
}

it.each([
  ['the later timestamp', put(2, 'a'), put(1, 'zz'), 'a'],
  ['the longer payload', put(1, 'aa'), put(1, 'z'), 'aa'],
  ['the greater bytes', put(1, 'ba'), put(1, 'az'), 'ba'],
  ['an empty value over a delete', put(1, ''), remove(1), ''],
  ['a delete over an older write', remove(2), put(1, 'a'), undefined]
])('prefers %s in either order, and answers the loser', (_, winner, loser, value) => {
  const expected = value === undefined ? undefined : text(value)
  expect(stateAfter([loser, winner]).get(512, 1)).toEqual(expected)
  const state = stateAfter([winner])
  expect(state.apply(loser)).toEqual(winner)
  expect(state.get(512, 1)).toEqual(expected)
})

it('takes an authoritative put whatever its timestamp', () => {
  const state = stateAfter([put(9, 'cheat'), write(Type.AUTHORITATIVE_PUT_COMPONENT)(2, 'true')])
  expect([state.get(512, 1), state.timestamp(512, 1)]).toEqual([text('true'), 2])
})

it('reports a repeated put or append as one change', () => {
  const changes = []
  const messages = [put(1, 'a'), put(1, 'a'), append(0, 'b', 513), append(0, 'b', 513)]
  const state = stateAfter(messages, { onChange: (message) => changes.push(message.type) })
  expect(changes).toEqual([Type.PUT_COMPONENT, Type.APPEND_VALUE])
  expect(state.values(513, 1)).toEqual([text('b')])
})

it('keeps the newest values of a set, by the timestamp inside them', () => {
  const options = { valueSetCapacity: 2, valueTimestamp: (_, data) => data[0] }
  const state = stateAfter([append(0, '3'), append(0, '1-long'), append(0, '2')], options)
  expect(state.values(512, 1)).toEqual([text('2'), text('3')])
})

it('keeps an entity deleted, and ends one when a later version appears', () => {
  const next = toEntityId(513, 2)
  const state = stateAfter([
    { type: Type.DELETE_ENTITY, entityId: 512 },
    put(5, 'stale'),
    put(1, 'old', 513),
    put(1, 'new', next),
    put(9, 'stale', toEntityId(513, 1))
  ])
  expect(state.entities()).toEqual([next])
  expect([512, 513, next].map((entity) => state.isDeleted(entity))).toEqual([true, true, false])
})

it('does not keep a view of the batch that it was given', () => {
  const batch = Buffer.from(encodeMessages([put(1, 'a')]))
  const state = new CrdtState()
  state.applyBatch(batch)
  batch.fill(0)
  expect(state.get(512, 1)).toEqual(text('a'))
})

it('converges under reordering and duplication, and a dump rebuilds the same replica', () => {
  const message = fc.record({
    type: fc.constantFrom(1, 1, 1, 2, 4, 4, 4, 3),
    entityId: fc.tuple(fc.integer({ min: 512, max: 514 }), fc.nat(1)).map(([n, version]) => toEntityId(n, version)),
    componentId: fc.nat(1),
    timestamp: fc.nat(2),
    data: fc.uint8Array({ maxLength: 2, max: 2 })
  })
  const schedules = fc
    .array(message, { maxLength: 60, size: 'max' })
    .chain((sent) =>
      fc.tuple(fc.constant(sent), fc.shuffledSubarray([...sent, ...sent], { minLength: sent.length * 2 }))
    )
  fc.assert(
    fc.property(schedules, ([sent, received]) => {
      const dump = stateAfter(sent, { valueSetCapacity: 2 }).dump()
      expect(stateAfter(received, { valueSetCapacity: 2 }).dump()).toEqual(dump)
      const copy = new CrdtState()
      copy.applyBatch(dump)
      expect(copy.dump()).toEqual(dump)
    }),
    { numRuns: 400 }
  )
})
