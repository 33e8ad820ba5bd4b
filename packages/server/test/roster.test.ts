import { Closure } from '@diorama/crdt'
import { decodeFrames, encodeFrames, guestIdentity } from '@diorama/host'
import fc from 'fast-check'
import { Roster } from '../src/delivery/roster.js'

function createRoster(limits = {}) {
  const clock = { seconds: 0 }
  const inputs = []
  const roster = new Roster({
    limits,
    nowSeconds: () => clock.seconds,
    onInput: (input) => inputs.push(input),
    onRefusal() {}
  })
  function join(number) {
    const peer = {
      bufferedBytes: 0,
      frames: [],
      send: (message) => peer.frames.push(...decodeFrames(message)),
      close: (code) => (peer.closure = code)
    }
    return Object.assign(peer, { seat: roster.admit(peer, guestIdentity(number)) })
  }
  const deliver = (to, frame) =>
    roster.deliver([{ to, message: encodeFrames([frame]), isWelcome: frame.type === 'welcome' }])
  return { roster, clock, inputs, join, deliver }
}

const packets = (count, kind = 6) => encodeFrames(Array(count).fill({ type: 'binary', data: Uint8Array.of(kind) }))
const WELCOME = { type: 'welcome', slot: 32, others: [] }

it('keeps the new connection of an address, whatever the old one does afterwards', () => {
  const { roster, inputs, join } = createRoster()
  const [old, fresh] = [join(1), join(1)]
  old.seat.receive(packets(1))
  old.seat.leave()
  expect(inputs.map(({ type, connection }) => `${type} ${connection}`)).toEqual(['join 1', 'leave 1', 'join 2'])
  expect([old.closure, fresh.closure, roster.size]).toEqual([Closure.Replaced, undefined, 1])
})

it('turns players away from a full scene, but not one who is in it already', () => {
  const { join } = createRoster({ maxPlayers: 1 })
  expect([join(1), join(2), join(1)].map(({ closure }) => closure)).toEqual([Closure.Replaced, Closure.Busy, undefined])
})

it('sends a player nothing before their welcome', () => {
  const { join, deliver } = createRoster()
  const { frames } = join(1)
  deliver('all', { type: 'left', slot: 40 })
  deliver([1], WELCOME)
  deliver('all', { type: 'left', slot: 41 })
  expect(frames).toEqual([WELCOME, { type: 'left', slot: 41 }])
})

it('drops what is over the rate, says so, and takes packets again as time passes', () => {
  const { clock, inputs, join, deliver } = createRoster({ packetsPerSecond: 10 })
  const { seat, frames } = join(1)
  seat.receive(packets(25))
  deliver([1], WELCOME)
  deliver([1], WELCOME)
  clock.seconds = 0.5
  seat.receive(packets(8, 7))
  deliver([1], WELCOME)
  expect(inputs.slice(1).map(({ type, message }) => (message ? decodeFrames(message).length : type))).toEqual([
    20,
    5,
    'dropped'
  ])
  expect(frames.filter(({ type }) => type === 'dropped')).toMatchObject([
    { count: 5, hadChanges: false },
    { count: 3, hadChanges: true }
  ])
})

it.each([
  ['a flood', packets(201)],
  ["a server's frame", encodeFrames([WELCOME])],
  ['text that is no text', encodeFrames([{ type: 'text', packet: { bus: 'text', message: {} } }])],
  ['a binary packet posing as text', encodeFrames([{ type: 'text', packet: { bus: 'binary', data: [] } }])],
  ['a cut-off frame', packets(1).subarray(0, 5)]
])('disconnects a player for %s', (_, message) => {
  const { inputs, join } = createRoster({ packetsPerSecond: 10 })
  const peer = join(1)
  peer.seat.receive(message)
  expect([peer.closure, inputs.map(({ type }) => type)]).toEqual([Closure.BrokeRules, ['join', 'leave']])
})

it('passes on nothing but well-formed frames, whatever the bytes', () => {
  const frame = fc
    .tuple(fc.nat(10), fc.uint8Array({ maxLength: 24 }))
    .map(([type, body]) => [type, body.length, 0, 0, 0, ...body])
  fc.assert(
    fc.property(fc.array(frame, { maxLength: 2 }), (frames) => {
      const { inputs, join } = createRoster()
      join(1).seat.receive(Uint8Array.from(frames.flat()))
      const passed = inputs.flatMap(({ message }) => (message ? decodeFrames(message) : []))
      expect(passed.filter(({ type }) => !['binary', 'move', 'peer'].includes(type))).toEqual([])
    }),
    { numRuns: 500 }
  )
})
