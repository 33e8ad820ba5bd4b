import { ErrorOutbox, PacketKind } from '@diorama/crdt'
import fc from 'fast-check'
import { Metrics } from '../src/node/metrics.js'
import { ErrorLog } from '../src/node/scenes/error-log.js'
import { SceneLog } from '../src/node/scenes/scene-log.js'

const metrics = new Metrics()
let rooms = 0
const addressOf = (number) => `0x${number.toString(16).padStart(40, '0')}`
const ADA = addressOf(1)
const ERROR = { context: 'main()', message: 'no door', frames: ['src/a.ts:1:1'], fatal: false }
const packetOf = (fields) =>
  Buffer.from([PacketKind.ErrorReport, ...Buffer.from(JSON.stringify({ ...ERROR, count: 1, ...fields }))])

function createRoom(sceneJson = {}) {
  const scene = `room-${++rooms}`
  const written = []
  const searches = []
  const clock = { nowMs: 0 }
  const log = new SceneLog(scene, { write: (line) => written.push(line) })
  const source = { version: 'v1', sceneJson, bundle: { code: '', path: 'bin/index.js' } }
  log.currentSource = () => source
  const findSourceMap = async (id) => void searches.push(id)
  const errors = new ErrorLog(scene, { log, metrics, findSourceMap, nowMs: () => clock.nowMs })
  const lines = (wanted) => written.map((line) => JSON.parse(line)).filter(({ event }) => event === wanted)
  const counted = async (side) =>
    (await metrics.errors.get()).values.find(({ labels }) => labels.scene === scene && labels.side === side).value
  return { errors, log, written, searches, clock, lines, counted }
}

describe("a player's report", () => {
  it('stays text in one line of the log, whatever it holds', async () => {
    const pieces = [
      '\n',
      '\r',
      '\u001b[2J',
      '\u009b',
      '\u007f',
      '\u202e',
      '\u2028',
      '"}',
      '%s',
      '\n    at src/x.ts:1:1',
      'a'
    ]
    const text = fc.array(fc.constantFrom(...pieces)).map((parts) => parts.join(''))
    const report = fc.record({ context: text, message: text, frames: fc.array(text, { maxLength: 10 }) })
    await fc.assert(
      fc.asyncProperty(report, async (fields) => {
        const { errors, written } = createRoom()
        await errors.fromPlayer(ADA, packetOf({ ...fields, address: 'forged', level: 'info' }))
        expect(written).toEqual([expect.stringMatching(/^[ -~]+\n$/)])
        const { msg, ...line } = JSON.parse(written[0])
        expect(line).toMatchObject({ level: 'error', address: ADA, version: 'v1' })
        expect(msg).toMatch(/^A player reports: [ -~\n]*$/)
        expect(msg.split('\n')).toHaveLength(1 + fields.frames.length)
      })
    )
  })

  it('has the server look only for maps with a well-formed id', async () => {
    const { errors, searches } = createRoom()
    for (const script of ['../../.env', '/etc/passwd', 'bundle-../../x.js', '../bundle-0123456789abcdef.js'])
      await errors.fromPlayer(ADA, packetOf({ frames: [`${script}:1:1`] }))
    expect(searches).toEqual(['0123456789abcdef'])
  })

  it.each([
    ['no JSON', Uint8Array.of(PacketKind.ErrorReport, 0xff)],
    ['frames that are no text', packetOf({ frames: [{}] })],
    ['a negative count', packetOf({ count: -5 })],
    ['too many bytes', packetOf({ message: 'x'.repeat(30_000) })]
  ])('is refused if it has %s', async (_, packet) => {
    const { errors, written } = createRoom()
    await errors.fromPlayer(ADA, packet)
    expect(written.map((line) => JSON.parse(line))).toMatchObject([{ event: 'refused', address: ADA }])
  })

  it('is cut to the limits that the player should have kept', async () => {
    const { errors, lines } = createRoom()
    await errors.fromPlayer(ADA, packetOf({ message: 'x'.repeat(10_000), frames: Array(500).fill('f'), count: 1e15 }))
    expect(lines('player-error')[0].msg.length).toBeLessThan(1200)
    expect(lines('player-error')[0].count).toBe(1000)
  })

  it('is neither logged nor counted if scene.json turns reports off', async () => {
    const { errors, written, counted } = createRoom({ reportPlayerErrors: false })
    await errors.fromPlayer(ADA, packetOf({}))
    expect(written).toEqual([])
    expect(await counted('player')).toBe(0)
  })

  it('is counted, and not logged again, when it repeats', async () => {
    const { errors, lines, counted } = createRoom()
    for (const count of [1, 30, 30]) await errors.fromPlayer(ADA, packetOf({ count }))
    errors.reset()
    expect(lines('player-error')).toHaveLength(1)
    expect(lines('repeated')).toMatchObject([{ address: ADA, count: 60, errorId: lines('player-error')[0].errorId }])
    expect(await counted('player')).toBe(61)
  })

  it('gets a line for each message from one place, whatever its numbers', async () => {
    const { errors, lines } = createRoom()
    for (const message of ['no wallet', 'item 1 is sold out', 'item 27 is sold out'])
      await errors.fromPlayer(ADA, packetOf({ message }))
    expect(lines('player-error')).toHaveLength(2)
  })

  it("is logged while another player floods the room's log", async () => {
    const { errors, lines } = createRoom()
    for (let i = 0; i < 300; i++) await errors.fromPlayer(addressOf(2), packetOf({ context: `${i}` }))
    await errors.fromPlayer(ADA, packetOf({}))
    expect(lines('player-error').map(({ address }) => address)).toEqual([...Array(10).fill(addressOf(2)), ADA])
  })

  it("shares the room's limit with those of ever new addresses", async () => {
    const { errors, lines, clock } = createRoom()
    for (; clock.nowMs <= 2000; clock.nowMs += 4) await errors.fromPlayer(addressOf(clock.nowMs), packetOf({}))
    errors.reset()
    const logged = lines('player-error').length
    expect(logged).toBeLessThanOrEqual(100 + 2 * 5)
    expect(lines('errors-left-out')).toMatchObject([{ side: 'player', count: 501 - logged }])
  })
})

it("logs each player's refusal, though another has just had the same", () => {
  const { log, lines } = createRoom()
  for (const address of [ADA, addressOf(2), ADA]) log.refused({ address, reason: 'a jump', count: 1 })
  expect(lines('refused').map(({ address }) => address)).toEqual([ADA, addressOf(2)])
})

describe("a player's outbox", () => {
  const createOutbox = () => new ErrorOutbox({ encode: (text) => Buffer.from(text) })
  const read = (packets) => packets.map((packet) => JSON.parse(String(Buffer.from(packet.subarray(1)))))

  it('never sends what a server refuses, and loses no count', async () => {
    const steps = fc.array(fc.record({ kind: fc.nat(30), times: fc.nat(40), waitMs: fc.nat(1500) }), { maxLength: 40 })
    await fc.assert(
      fc.asyncProperty(steps, async (schedule) => {
        const { errors, clock, lines, counted } = createRoom()
        const outbox = createOutbox()
        for (const { kind, times, waitMs } of [...schedule, ...Array(60).fill({ times: 0, waitMs: 1000 })]) {
          for (let i = 0; i < times; i++)
            outbox.add({
              ...ERROR,
              context: `${kind}`,
              message: '\0'.repeat(5000),
              frames: Array(20).fill('\0'.repeat(300))
            })
          for (const packet of outbox.take((clock.nowMs += waitMs))) await errors.fromPlayer(ADA, packet)
        }
        errors.reset()
        expect(lines('refused')).toEqual([])
        expect(await counted('player')).toBe(schedule.reduce((sum, { times }) => sum + times, 0))
      }),
      { numRuns: 15 }
    )
  })

  it('sends a new error at once, while an old one repeats in every tick', () => {
    const outbox = createOutbox()
    for (let nowMs = 0; nowMs < 5000; nowMs += 33) {
      outbox.add(ERROR)
      outbox.take(nowMs)
    }
    outbox.add({ ...ERROR, context: 'a timer' })
    expect(read(outbox.take(5000))).toMatchObject([{ context: 'a timer' }])
  })

  it('sends the error that ended the scene first, however many wait', () => {
    const outbox = createOutbox()
    for (let i = 0; i < 100; i++) outbox.add({ ...ERROR, context: `${i}` })
    outbox.add({ ...ERROR, fatal: true })
    expect(read(outbox.take(0))[0].fatal).toBe(true)
  })
})
