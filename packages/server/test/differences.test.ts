import {
  CrdtMessageType,
  DIFFERENCES,
  DifferenceReader,
  encodeMessages,
  MAX_REBUILT_BYTES,
  PacketKind
} from '@diorama/crdt'
import { encodeFrames, guestIdentity } from '@diorama/host'
import fc from 'fast-check'
import { DifferenceWriter } from '../src/delivery/difference-writer.js'
import { Roster } from '../src/delivery/roster.js'

const changes = (values) => ({
  type: 'binary',
  data: Uint8Array.of(
    PacketKind.Changes,
    ...encodeMessages(
      values.map((value) => ({
        type: CrdtMessageType.PUT_COMPONENT_NETWORK,
        componentId: 1,
        networkId: 7,
        timestamp: 1,
        ...value
      }))
    )
  )
})

/** Few entities, lengths and bytes, so that values often meet an earlier one that is much like them. */
const value = fc.record({
  entityId: fc.constantFrom(1, 2, 3, 7937),
  timestamp: fc.nat(300),
  data: fc.constantFrom(0, 9, 100).chain((length) => fc.uint8Array({ minLength: length, maxLength: length, max: 1 }))
})
const pose = fc.record({
  slot: fc.integer({ min: 32, max: 35 }),
  jumped: fc.boolean(),
  yaw: fc.nat(3),
  position: fc.record({ x: fc.float(), y: fc.constant(0), z: fc.nat(2) })
})
const frame = fc.oneof(
  fc.array(value).map(changes),
  fc.array(pose).map((players) => ({ type: 'moved', players })),
  fc.uint8Array().map((junk) => ({ type: 'binary', data: Uint8Array.of(PacketKind.Changes, ...junk) }))
)
const step = fc.oneof(
  { weight: 1, arbitrary: fc.record({ readsDifferences: fc.boolean() }) },
  { weight: 5, arbitrary: fc.record({ to: fc.constantFrom('all', 'all', [1], [2], [1, 2]), frames: fc.array(frame) }) }
)

it('gives every player the very bytes that the scene sent, whenever they joined and whatever they read', () => {
  fc.assert(
    fc.property(fc.array(fc.array(step, { maxLength: 3 }), { minLength: 10, maxLength: 20 }), (ticks) => {
      const roster = new Roster({ nowSeconds: () => 0, onInput() {}, onRefusal() {} })
      const players = []
      for (const steps of ticks) {
        const deliveries = steps.map(({ readsDifferences, to, frames }) => {
          const isWelcome = !frames
          if (isWelcome) {
            const reader = new DifferenceReader()
            const player = { got: [], expected: [], bufferedBytes: 0, readsDifferences, close() {} }
            player.send = (message) => player.got.push(String(readsDifferences ? reader.rebuild(message) : message))
            roster.admit(player, guestIdentity(players.push(player)))
            to = [players.length]
          }
          const message = encodeFrames(frames ?? [{ type: 'welcome', slot: 32, others: [] }])
          players.forEach((player, i) => (to === 'all' || to.includes(i + 1)) && player.expected.push(String(message)))
          return { to, message, isWelcome }
        })
        roster.deliver(deliveries)
      }
      for (const { got, expected } of players) expect(got).toEqual(expected)
    }),
    { numRuns: 60 }
  )
})

it('sends one changed number of a Transform in an eighth of the bytes', () => {
  const writer = DifferenceWriter.forAll()
  const tick = (timestamp) =>
    encodeFrames([
      changes(
        Array.from({ length: 100 }, (_, entityId) => ({
          entityId,
          timestamp,
          data: new Uint8Array(44).fill(timestamp, 4, 6)
        }))
      )
    ])
  writer.write(tick(1))
  expect(writer.write(tick(2)).length).toBeLessThan(tick(2).length / 8)
})

it('goes on exactly when there is more to keep than a player may be asked to, or a message is too long', () => {
  const [writer, reader] = [DifferenceWriter.forAll(), new DifferenceReader(new Uint8Array(MAX_REBUILT_BYTES))]
  for (let tick = 0; tick < 1500; tick++) {
    const data = new Uint8Array(tick === 700 ? 70_000 : 9000 + tick).fill(tick)
    const one = changes([{ entityId: tick % 600, data }])
    const message = encodeFrames(tick === 700 ? [one, one] : [one])
    expect(Buffer.compare(reader.rebuild(writer.write(message)), message)).toBe(0)
  }
})

it('gives nothing, or as many bytes as it says, for a damaged message', () => {
  const writer = DifferenceWriter.forAll()
  const [first, second] = [1, 2].map((timestamp) =>
    writer.write(encodeFrames([changes([{ entityId: 1, timestamp, data: new Uint8Array(44) }])]))
  )
  expect(new DifferenceReader().rebuild(second)).toBeUndefined()
  expect(new DifferenceReader().rebuild(first.subarray(0, -1))).toBeUndefined()
  fc.assert(
    fc.property(fc.nat(255), fc.uint8Array({ maxLength: 40 }), (size, steps) => {
      const reader = new DifferenceReader()
      reader.rebuild(first)
      expect([undefined, size]).toContain(reader.rebuild(Uint8Array.of(DIFFERENCES, size, 0, 0, 0, ...steps))?.length)
    })
  )
})
