import { SendAllowance } from '@diorama/sdk/internal/send-allowance'
import { packing, unpack } from '@diorama/sdk/network/authority/packs'
import { SendQueue } from '@diorama/sdk/network/send-queue'
import fc from 'fast-check'

const PLAYERS = Array.from({ length: 12 }, (_, i) => `0xa${i}`)
const PACK = 16

/** A queue before a host that notes each send. Packets are numbered in the order in which they are given. */
function createRig(packs: boolean) {
  const clock = { tick: 0, ms: 1e12 }
  const sends: { tick: number; ms: number; to: string[]; size: number; numbers: number[] }[] = []
  const numberOf = (packet: Uint8Array): number => packet[1] + 256 * packet[2]
  const queue = new SendQueue(
    async ({ peerData }) => {
      for (const { data, address } of peerData) {
        for (const packet of data) {
          const numbers = (packet[0] === PACK ? unpack(packet) : [packet]).map(numberOf)
          for (const to of address.length > 0 ? address.map((each) => [each.toLowerCase()]) : [PLAYERS])
            sends.push({ ...clock, to, size: packet.length, numbers })
        }
      }
      return { data: [] }
    },
    new SendAllowance(
      () => clock.tick,
      () => clock.ms
    ),
    () => (packs ? packing : undefined)
  )
  const expected = new Map(PLAYERS.map((player) => [player, [] as number[]]))
  let given = 0
  function groupOf({ count, size, address }) {
    const data = Array.from({ length: count }, () => {
      const number = given++
      for (const to of address.length > 0 ? address : PLAYERS) expected.get(to.toLowerCase())!.push(number)
      const packet = new Uint8Array(size)
      packet.set([6, number & 255, number >> 8])
      return packet
    })
    return { data, address }
  }
  return {
    sends,
    expected,
    /** As the SDK does, it calls the host before a tick and at its end. */
    tick(ms: number, groups: Parameters<typeof groupOf>[0][] = []): void {
      clock.ms += ms
      void queue.sendBinary({ data: [], peerData: [] })
      clock.tick++
      void queue.sendBinary({ data: [], peerData: groups.map(groupOf) })
    },
    receivedBy: (player: string) => sends.flatMap(({ to, numbers }) => (to.includes(player) ? numbers : []))
  }
}

const group = fc.record({
  count: fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 200 })),
  size: fc.constantFrom(3, 40, 300, 6141, 6142, 12_288),
  address: fc.oneof(
    fc.constant([]),
    fc.subarray(PLAYERS),
    fc.constantFrom(...PLAYERS).map((player) => [player.toUpperCase()])
  )
})
const tick = fc.record({ ms: fc.constantFrom(0, 1, 16, 33, 400, 2000), groups: fc.array(group, { maxLength: 4 }) })

it("delivers everything once and in each player's order, within Bevy's limits", () => {
  fc.assert(
    fc.property(fc.boolean(), fc.array(tick, { maxLength: 8 }), (packs, ticks) => {
      const rig = createRig(packs)
      for (const { ms, groups } of ticks) rig.tick(ms, groups)
      for (let before = -1; before < rig.sends.length; rig.tick(33)) before = rig.sends.length

      for (const player of PLAYERS) {
        expect(rig.receivedBy(player).join()).toBe(rig.expected.get(player)!.join())
        const times = rig.sends.filter(({ to }) => to.includes(player)).map(({ ms }) => ms)
        expect(times.filter((ms, i) => times[i + 300] - ms <= 1000)).toEqual([])
      }
      const { sends } = rig
      expect(sends.filter(({ tick }, i) => sends[i + 256]?.tick === tick)).toEqual([])
      expect(sends.filter(({ size }) => size > 12_288)).toEqual([])
    }),
    { numRuns: 60 }
  )
})

it('holds nothing back from a server that sends each of twelve players fifty messages in every tick', () => {
  const rig = createRig(true)
  const everyTick = [[], ...PLAYERS.map((player) => [player])].map((address) => ({ count: 25, size: 40, address }))
  for (let i = 0; i < 90; i++) rig.tick(33, everyTick)
  for (const player of PLAYERS) expect(rig.receivedBy(player)).toHaveLength(90 * 50)
})

it("does not keep one player's packet behind another's", () => {
  const rig = createRig(false)
  rig.tick(33, [
    { count: 200, size: 40, address: [PLAYERS[0]] },
    { count: 1, size: 40, address: [PLAYERS[1]] }
  ])
  expect(rig.receivedBy(PLAYERS[0])).toHaveLength(70)
  expect(rig.receivedBy(PLAYERS[1])).toEqual([200])
})

it('goes on sending after the clock is set back', () => {
  const rig = createRig(false)
  rig.tick(33, [{ count: 100, size: 40, address: [] }])
  rig.tick(-3_600_000)
  expect(rig.receivedBy(PLAYERS[0])).toHaveLength(100)
})
