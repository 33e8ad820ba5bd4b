/** Three nodes with 50 rooms, of one scene or of as many scenes: what a room costs, and how long a failover takes. */
import { execFileSync } from 'node:child_process'
import { setTimeout } from 'node:timers/promises'
import { Bot } from '@diorama/server/bot'
import { freePort, startPostgres, startRedis } from '../../cluster-services.js'
import { median, printTable, printTarget, rounded } from '../report.js'
import { CLI, type Served, startServing, withScene } from './process.js'

const NODES = 3
const ROOMS = 50
const BOTS_PER_ROOM = 6
const SECONDS = 10
/** For the spare threads to start. */
const SETTLE_MS = 20_000
const MOVE_MS = 100
const GIVE_UP_MS = 90_000
const TOKEN = 'a-token-for-the-benchmark'

interface Layout {
  /** Whether the rooms are instances of one scene, which share threads. */
  isOneScene: boolean
  scenesPerThread: number
  /** Enough for each survivor's share of a lost node's rooms. */
  spareThreads: number
  targets?: { roomsPerCore: number; failoverSeconds: number }
}

interface Totals {
  at: number
  cpuSeconds: number
  megabytes: number
  ticks: number
  sentBytes: number
}

async function totalsOf(nodes: Served[]): Promise<Totals> {
  const readings = await Promise.all(nodes.map((node) => node.read()))
  const sum = (name: string): number => readings.reduce((total, { get }) => total + get(name), 0)
  return {
    at: performance.now() / 1000,
    cpuSeconds: sum('process_cpu_seconds_total'),
    megabytes: sum('process_resident_memory_bytes') / 1e6,
    ticks: sum('diorama_tick_seconds_count'),
    sentBytes: sum('diorama_sent_bytes_total')
  }
}

type Figures = Record<'cores' | 'megabytes' | 'ticks' | 'kilobytes', number>

/** Rates over the next seconds; `ticks` are those of all rooms. */
async function measure(nodes: Served[]): Promise<Figures> {
  await setTimeout(SETTLE_MS)
  const from = await totalsOf(nodes)
  await setTimeout(SECONDS * 1000)
  const to = await totalsOf(nodes)
  const rate = (name: keyof Totals): number => (to[name] - from[name]) / (to.at - from.at)
  return {
    cores: rate('cpuSeconds'),
    megabytes: to.megabytes,
    ticks: rate('ticks'),
    kilobytes: rate('sentBytes') / 1000
  }
}

/** One scene, under that many names. */
function publish(dir: string, base: string, names: number): void {
  for (let room = 0; room < names; room++)
    execFileSync(process.execPath, [
      CLI,
      'publish',
      '--dir',
      dir,
      '--target',
      base,
      '--name',
      `room-${room}`,
      '--skip-type-check',
      '--skip-trial'
    ])
}

/** Returns the seconds until the last player has the state again. */
async function failOver(victim: Served, bots: Bot[]): Promise<number> {
  const from = performance.now()
  const lost = new Set<Bot>()
  const backMs: number[] = []
  for (const bot of bots)
    bot.network
      .getRoom()
      .onReady((isReady) => (isReady ? lost.delete(bot) && backMs.push(performance.now() - from) : lost.add(bot)))
  await victim.stop('SIGKILL')
  do await setTimeout(500)
  while (lost.size > 0 && performance.now() - from < GIVE_UP_MS)
  console.log(
    `A killed node had ${backMs.length + lost.size} players. Half had their state again after ${rounded(median(backMs) / 1000)} s.`
  )
  return lost.size > 0 ? Infinity : Math.max(...backMs) / 1000
}

async function drive(nodes: Served[], bots: Bot[], { isOneScene, spareThreads, targets }: Layout): Promise<void> {
  const idle = await measure(nodes)
  console.log(
    `With no rooms and ${spareThreads} spare threads each: ${rounded(idle.cores)} cores, ${rounded(idle.megabytes)} MB.\n`
  )
  // A room at a time, since opening one on a new thread takes most of a second of a core.
  for (let room = 0; room < ROOMS; room++) {
    const path = `/scenes/room-${isOneScene ? 0 : room}`
    const batch = Array.from(
      { length: BOTS_PER_ROOM },
      (_, i) => new Bot(nodes[i % NODES].url + path, { keepsState: false })
    )
    bots.push(...batch)
    await Promise.all(batch.map((bot) => bot.connect({ timeoutMs: GIVE_UP_MS })))
  }
  const { cores, megabytes, ticks, kilobytes } = await measure(nodes)
  // By the cost of a tick, since a machine that is full gives each room fewer.
  const roomsPerCore = ticks / 30 / (cores - idle.cores)
  const megabytesPerRoom = (megabytes - idle.megabytes) / ROOMS
  const failoverSeconds = await failOver(nodes[0], bots)
  printTable(
    ['Rooms', 'Bots', 'Ticks a second', 'Cores', 'Rooms per core', 'MB per room', 'KB/s per player', 'Failover, s'],
    [
      [
        ROOMS,
        bots.length,
        ticks / ROOMS,
        cores,
        roomsPerCore,
        megabytesPerRoom,
        kilobytes / bots.length,
        failoverSeconds
      ].map(rounded)
    ]
  )
  if (!targets) return
  printTarget('Rooms per core', roomsPerCore, { atLeast: targets.roomsPerCore })
  printTarget('MB per room', megabytesPerRoom, { atMost: 20 })
  printTarget('Failover, s', failoverSeconds, { atMost: targets.failoverSeconds })
}

async function benchLayout(layout: Layout): Promise<void> {
  process.env.DIORAMA_ADMIN_TOKEN = TOKEN
  const services = await Promise.all([startRedis(), startPostgres()])
  const nodes: Served[] = []
  const bots: Bot[] = []
  const walking = setInterval(() => {
    const angle = performance.now() / 1000
    for (const bot of bots) bot.moveTo({ x: 8 + Math.sin(angle), y: 0, z: 8 + Math.cos(angle) })
  }, MOVE_MS)
  async function startNode(): Promise<Served> {
    const port = await freePort()
    const places = `--port ${port} --public-address 127.0.0.1:${port} --redis ${services[0].url} --postgres ${services[1].url}`
    const threads = `--spare-threads ${layout.spareThreads} --scenes-per-thread ${layout.scenesPerThread}`
    return startServing(`${places} ${threads}`.split(' '))
  }
  try {
    while (nodes.length < NODES) nodes.push(await startNode())
    const base = nodes[0].url.replace('ws', 'http')
    const settings = layout.isOneScene ? { serverInstances: { players: BOTS_PER_ROOM } } : {}
    await withScene('lounge', async (dir) => publish(dir, base, layout.isOneScene ? 1 : ROOMS), settings)
    await drive(nodes, bots, layout)
  } finally {
    clearInterval(walking)
    for (const bot of bots) bot.close()
    await Promise.all(nodes.map((node) => node.stop('SIGTERM')))
    await Promise.all(services.map((service) => service.remove()))
  }
}

export const benchInstances = (): Promise<void> =>
  benchLayout({
    isOneScene: true,
    scenesPerThread: 1,
    spareThreads: 2,
    targets: { roomsPerCore: 50, failoverSeconds: 6 }
  })
export const benchScenes = (): Promise<void> =>
  benchLayout({
    isOneScene: false,
    scenesPerThread: 20,
    spareThreads: 2,
    targets: { roomsPerCore: 25, failoverSeconds: 8 }
  })
export const benchCluster = (): Promise<void> => benchLayout({ isOneScene: false, scenesPerThread: 1, spareThreads: 9 })
