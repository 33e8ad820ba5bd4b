/** 200 bots that walk and ping, against our server in both engines and against a bare Colyseus room. */
import { fork } from 'node:child_process'
import { once } from 'node:events'
import { setTimeout } from 'node:timers/promises'
import { fileURLToPath } from 'node:url'
import { Schemas } from '@diorama/ecs'
import { Bot } from '@diorama/server/bot'
import { buildSync } from 'esbuild'
import { WebSocket } from 'ws'
import { percentile, printTable, printTarget, rounded } from '../report.js'
import type { RelayReading } from './colyseus-relay.js'
import { type Readings, withServer } from './process.js'

const BOTS = 200
const MOVES_PER_SECOND = 10
const WARM_UP_SECONDS = 4
const SECONDS = 15
/** It is no multiple of a tick, so that pings come at every point of one. */
const PING_MS = 1013

interface Walker {
  move(x: number, z: number): void
  ping(): Promise<unknown>
  bytesReceived(): number
}

interface Outcome {
  ticks: number
  tickP99Ms: number
  cpuSeconds: number
  rssBytes: number
}

/** `measure` is called at the start and at the end. */
async function drive<T>(
  name: string,
  walkers: Walker[],
  measure: () => Promise<T>,
  compare: (from: T, to: T) => Outcome
): Promise<{ row: string[]; rate: number; tripP99Ms: number; kilobytes: number }> {
  let isOver = false
  let tripMs: number[] = []
  const repeat = async (everyMs: number, i: number, action: () => unknown): Promise<void> => {
    for (let dueAt = performance.now() + (everyMs * i) / BOTS; !isOver; dueAt += everyMs) {
      await setTimeout(Math.max(0, dueAt - performance.now()))
      await action()
    }
  }
  const loops = walkers.flatMap((walker, i) => {
    let steps = 0
    return [
      repeat(1000 / MOVES_PER_SECOND, i, () =>
        walker.move(8 + Math.sin(++steps / 10) * 4 * Math.cos(i), 8 + Math.sin(steps / 10) * 4 * Math.sin(i))
      ),
      repeat(PING_MS, i, async () => {
        const from = performance.now()
        await walker.ping()
        tripMs.push(performance.now() - from)
      })
    ]
  })
  const received = (): number => walkers.reduce((sum, walker) => sum + walker.bytesReceived(), 0)

  await setTimeout(WARM_UP_SECONDS * 1000)
  const first = await measure()
  const [from, bytesBefore] = [performance.now(), received()]
  tripMs = []
  await setTimeout(SECONDS * 1000)
  const { ticks, tickP99Ms, cpuSeconds, rssBytes } = compare(first, await measure())
  const seconds = (performance.now() - from) / 1000
  const kilobytes = (received() - bytesBefore) / seconds / BOTS / 1000
  const tripP99Ms = percentile(tripMs, 0.99)
  const figures = [ticks / seconds, tickP99Ms, tripP99Ms, kilobytes, cpuSeconds / seconds, rssBytes / 1e6]
  isOver = true
  await Promise.all(loops)
  return { row: [name, ...figures.map(rounded)], rate: ticks / seconds, tripP99Ms, kilobytes }
}

function compareReadings(from: Readings, to: Readings): Outcome {
  const gain = (name: string): number => to.get(name) - from.get(name)
  const ticks = gain('diorama_tick_seconds_count')
  // The upper bound of the bucket that holds it.
  const [tickP99Ms] = to.tickBuckets.find(([, count], i) => count - from.tickBuckets[i][1] >= 0.99 * ticks) ?? [
    Infinity
  ]
  return {
    ticks,
    tickP99Ms,
    cpuSeconds: gain('process_cpu_seconds_total'),
    rssBytes: to.get('process_resident_memory_bytes')
  }
}

function runDiorama(engine: string): ReturnType<typeof drive> {
  return withServer('crowd', ['--engine', engine], async ({ url, read }) => {
    const bots: Bot[] = []
    try {
      while (bots.length < BOTS) bots.push(await new Bot(url, { keepsState: false, reconnects: false }).connect())
      const walkers = bots.map((bot): Walker => {
        const requests = bot.network.registerRequests({ ping: { request: Schemas.Map({}), reply: Schemas.Map({}) } })
        return {
          move: (x, z) => bot.moveTo({ x, y: 0, z }),
          ping: () => Promise.all([requests.request('ping', {}), bot.flush()]),
          bytesReceived: () => bot.bytesReceived
        }
      })
      return await drive(`Diorama, ${engine}`, walkers, read, compareReadings)
    } finally {
      for (const bot of bots) bot.close()
    }
  })
}

async function runColyseus(): ReturnType<typeof drive> {
  // Compiled first, so that its memory holds no compiler.
  const outfile = '.cache/colyseus-relay.mjs'
  buildSync({ entryPoints: [fileURLToPath(new URL('colyseus-relay.ts', import.meta.url))], outfile, format: 'esm' })
  const child = fork(outfile, { execArgv: [] })
  try {
    const [port] = await once(child, 'message')
    // Node 20 has none.
    Object.assign(globalThis, { WebSocket })
    const { Client } = await import('@colyseus/sdk')
    const walkers: Walker[] = []
    const rooms = []
    while (walkers.length < BOTS) {
      const room = await new Client(`http://127.0.0.1:${port}`).joinOrCreate('relay')
      let bytes = 0
      let answered = (): void => {}
      room.onMessage('tick', (message: Uint8Array) => (bytes += message.length))
      room.onMessage('pong', () => answered())
      rooms.push(room)
      walkers.push({
        move: (x, z) => room.sendBytes('move', new Uint8Array(Float32Array.of(x, 0, z, 0, 0).buffer, 0, 18)),
        ping: () => new Promise<void>((resolve) => ((answered = resolve), room.sendBytes('ping', new Uint8Array(1)))),
        bytesReceived: () => bytes
      })
    }
    const measure = async (): Promise<RelayReading> => (child.send('read'), (await once(child, 'message'))[0])
    const result = await drive('Colyseus, relaying', walkers, measure, (from, { tickMs, cpuSeconds, rssBytes }) => ({
      ticks: tickMs.length,
      tickP99Ms: percentile(tickMs, 0.99),
      cpuSeconds: cpuSeconds - from.cpuSeconds,
      rssBytes
    }))
    await Promise.all(rooms.map((room) => room.leave()))
    return result
  } finally {
    child.disconnect()
  }
}

export async function benchCrowd(): Promise<void> {
  const results = [await runDiorama('quickjs'), await runDiorama('v8'), await runColyseus()]
  printTable(
    ['Server', 'Ticks a second', 'Tick p99, ms', 'Round trip p99, ms', 'KB/s to each client', 'Cores', 'Memory, MB'],
    results.map(({ row }) => row)
  )
  const [ours, , relay] = results
  printTarget('Ticks a second in QuickJS, as a share of 30', ours.rate / 30, { atLeast: 0.99 })
  printTarget("Its round trip's p99, against the relay's", ours.tripP99Ms / relay.tripP99Ms, { atMost: 1.3 })
  printTarget("Its bytes, against the relay's", ours.kilobytes / relay.kilobytes, { atMost: 0.4 })
}
