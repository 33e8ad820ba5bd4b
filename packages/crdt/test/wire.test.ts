import { CrdtMessageType as Type, decodeMessages, encodeMessages } from '@diorama/crdt'
import fc from 'fast-check'

const words = (...values) => [...new Uint8Array(Uint32Array.from(values).buffer)]
const decode = (...parts) => decodeMessages(Uint8Array.from(parts.flat()))
const key = { entityId: 0x8001_0200, componentId: 3560096110, timestamp: 5 }
const keyWords = [0x8001_0200, 3560096110, 5]
const data = Uint8Array.of(7, 8)
const put = { type: Type.PUT_COMPONENT, ...key, data }
const putBytes = [...words(26, 1, ...keyWords, 2), 7, 8]

it.each([
  [put, putBytes],
  [{ type: Type.DELETE_COMPONENT, ...key }, words(20, 2, ...keyWords)],
  [{ type: Type.DELETE_ENTITY, entityId: 512 }, words(12, 3, 512)],
  [{ type: Type.APPEND_VALUE, ...key, data }, [...words(26, 4, ...keyWords, 2), 7, 8]],
  [{ type: Type.PUT_COMPONENT_NETWORK, ...key, networkId: 9, data }, [...words(30, 5, ...keyWords, 9, 2), 7, 8]],
  [{ type: Type.DELETE_COMPONENT_NETWORK, ...key, networkId: 9 }, words(24, 6, ...keyWords, 9)],
  [{ type: Type.DELETE_ENTITY_NETWORK, entityId: 512, networkId: 9 }, words(16, 7, 512, 9)],
  [{ type: Type.AUTHORITATIVE_PUT_COMPONENT, ...key, data }, [...words(26, 8, ...keyWords, 2), 7, 8]]
])('writes and reads message type %# + 1 in its specified layout', (message, bytes) => {
  expect([...encodeMessages([message])]).toEqual(bytes)
  expect(decode(bytes)).toEqual({ messages: [message], fault: undefined })
})

it('skips an unknown type by its declared length', () => {
  expect(decode(words(16, 99, 1, 2), words(8, 0), putBytes)).toEqual({ messages: [put], fault: undefined })
})

it('accepts the two lengths that older software declares wrongly, at the end of a batch too', () => {
  const { messages, fault } = decode(words(12, 7, 512, 9), putBytes, words(28, 2, ...keyWords))
  expect(fault).toBeUndefined()
  expect(messages.map((message) => message.type)).toEqual([7, 1, 2])
})

it.each([
  ['a length of 0', words(0, 1, 0, 0), 'at byte 26 declares a length of 0'],
  ['a length of 7', words(7, 99, 0, 0), 'declares a length of 7'],
  ['a length past the end', words(0xffffffff, 1, 0), 'declares 4294967295 bytes, but 12 are left'],
  ['half a header', [1, 2, 3], 'cut off inside its header']
])('stops at %s and keeps what came before', (_, bytes, reason) => {
  expect(decode(putBytes, bytes)).toEqual({ messages: [put], fault: expect.stringContaining(reason) })
})

it.each([
  ['a delete with no body', words(8, 2)],
  ['an entity delete with no body', words(8, 3)],
  ['a put with half a body', words(16, 1, 512, 1)],
  ['a put whose data overruns it', words(24, 1, ...keyWords, 0xffffffff)]
])('refuses %s and reads on', (_, bytes) => {
  expect(decode(bytes, putBytes)).toEqual({ messages: [put], fault: expect.stringContaining('at byte 0 of type') })
})

it('reads a batch that is a view into a larger buffer', () => {
  expect(decodeMessages(Uint8Array.of(0, ...putBytes, 0).subarray(1, 27)).messages).toEqual([put])
})

it('never reads more out of arbitrary words than went in', () => {
  const plausibleWord = fc.oneof(fc.nat(9), fc.nat(40), fc.nat(0xffffffff))
  fc.assert(
    fc.property(fc.array(plausibleWord, { maxLength: 40 }), (values) => {
      expect(encodeMessages(decode(words(...values)).messages).length).toBeLessThanOrEqual(values.length * 4)
    }),
    { numRuns: 3000 }
  )
})
