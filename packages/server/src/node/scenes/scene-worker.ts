/**
 * A thread that runs rooms of one scene. Whatever they do, the main thread can end it.
 *
 * Waking a thread costs as much as a small room's tick. So the rooms tick one after another on one timer, and their
 * reports leave together.
 */
import { getPriority, setPriority } from 'node:os'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { parentPort } from 'node:worker_threads'
import { Pacer } from '@diorama/host'
import { loadEngine } from '@diorama/sandbox/node'
import { loadGeometry } from '@diorama/world/internal'
import { connectThread } from '../threads.js'
import type { MainFunctions, ThreadFunctions, TickReport } from './thread-calls.js'
import { TickingRoom } from './ticking-room.js'

const NICENESS = 10
const LOWEST_PRIORITY = 19
/** This many late ticks are made up for, as after a pause to collect garbage. A longer stall is not. */
const MADE_UP_TICKS = 3

const rooms = new Map<number, TickingRoom>()
const reports: [number, TickReport][] = []
let pacer: Pacer | undefined
let due: Promise<void> | undefined
let hasGivenWay = false

/** Only Linux sets this for one thread. */
function giveWay(): void {
  if (process.platform === 'linux' && !hasGivenWay) setPriority(Math.min(getPriority() + NICENESS, LOWEST_PRIORITY))
  hasGivenWay = true
}

async function nextTick(): Promise<void> {
  await (due ??= (pacer ??= new Pacer(MADE_UP_TICKS)).nextTick().then(() => (due = undefined)))
  // Each room goes on in a callback of its own, so that no other's work counts towards its tick.
  if (rooms.size > 1) await nextTurn()
}

function sendReports(): void {
  if (reports.length > 0) void main.report(reports.splice(0))
}

function report(run: number, tick: TickReport): void {
  reports.push([run, tick])
  if (tick.ending || rooms.size === 1) sendReports()
  else if (reports.length === 1) setImmediate(sendReports)
}

const functions: ThreadFunctions = {
  warmUp: () => Promise.all([loadGeometry(), loadEngine()]).then(() => {}),
  async run(run, order) {
    const room = new TickingRoom({
      nextTick,
      report: (tick) => report(run, tick),
      deliver: (deliveries) => (sendReports(), main.deliver(run, deliveries)),
      storage: (request) => main.storage(run, request),
      readFile: (path) => main.readFile(run, path),
      onSettled: () => order.settings.givesWay && giveWay()
    })
    rooms.set(run, room)
    await room.run(order).finally(() => rooms.delete(run))
    sendReports()
  },
  take(inputs) {
    for (const [run, input] of inputs) rooms.get(run)?.inputs.push(input)
  },
  stop(run) {
    const room = rooms.get(run)
    if (room) room.isStopping = true
  },
  abandon: (run) => rooms.get(run)?.abandon(),
  heapBytes: (run) => rooms.get(run)?.heapBytes() ?? 0
}

const main = connectThread<MainFunctions, ThreadFunctions>(parentPort!, functions, ['report'])
