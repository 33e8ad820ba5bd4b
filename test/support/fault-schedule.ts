/** Seeded schedules of network faults, for a room with or without a server. */
import { loadRoom } from '@diorama/testing'
import fc from 'fast-check'

const START = Date.UTC(2026, 0, 1)
const STORM_SECONDS = 5
/** A scene makes its random edits until its `Date.now()` passes this. */
export const STORM_ENDS_AT = START + STORM_SECONDS * 1000

/** `npm run test:faults` sets `SCHEDULES`, in place of the usual count. */
export const seeds = (usualCount) => Array.from({ length: globalThis.SCHEDULES ?? usualCount }, (_, i) => i + 1)

const KINDS = ['disconnect', 'disconnect', 'reconnect', 'reconnect', 'partition', 'partition', 'rejoin', 'restart']
const fault = fc.record({ kind: fc.constantFrom(...KINDS), client: fc.nat(2), ticks: fc.integer({ min: 1, max: 15 }) })
const schedule = fc.record({
  faults: fc.array(fault, { minLength: 10, maxLength: 10 }),
  slowestMs: fc.nat(400),
  bytesPerSecond: fc.constantFrom(1000, 100_000, 100_000)
})

/** Returns a room that has been through the seed's faults, and has then had three calm seconds. */
export async function roomAfterFaults(dir, seed, { hasServer = true, players = 3, ...options } = {}) {
  const [{ faults, slowestMs, bytesPerSecond }] = fc.sample(schedule, { seed, numRuns: 1, unbiased: true })
  const room = await loadRoom(dir, {
    ...options,
    bundle: 'bin/index.js',
    players: hasServer ? 0 : 1,
    seed: seed * 10,
    startTime: START,
    network: { delayMs: [0, slowestMs], dropOutsPerMinute: 6, dropOutSeconds: 0.3 },
    ...(hasServer && { server: { limits: { bytesPerSecond } } })
  })
  while (room.clients.length < players) await room.add()
  let elapsedTicks = 0
  for (const { kind, client: index, ticks } of faults) {
    await room.advance({ ticks })
    elapsedTicks += ticks
    const client = room.clients[index]
    if (kind === 'partition') room.partition(client, { ticks: ticks * 3 })
    else if (kind === 'restart') await (hasServer && room.server.network.restart())
    else if (kind !== 'rejoin') room[kind](client)
    else {
      room.leave(client)
      await room.add({ user: { userId: client.player.address } })
    }
  }
  room.setNetwork({ delayMs: [0, slowestMs] })
  for (const client of room.clients) room.reconnect(client)
  await room.advance({ seconds: Math.max(0, STORM_SECONDS - elapsedTicks / 30) + 3 })
  return room
}
