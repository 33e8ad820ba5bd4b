/**
 * A thread that runs rooms. Whatever they do, the main thread can end it.
 *
 * Waking a thread costs as much as a small room's tick. So the rooms tick one after another on one timer, and their
 * reports leave together.
 */
import { getPriority, setPriority } from 'node:os'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { parentPort, workerData } from 'node:worker_threads'
import { Pacer } from '@diorama/host'
import { loadEngine, openInspector, useQuickJsModule } from '@diorama/sandbox/node'
import { loadGeometry } from '@diorama/world/internal'
import { connectThread } from '../threads.js'
import { GuestQueue } from './guest-queue.js'
import { afterBeatsOf, TurnWatch } from './hang-watch.js'
import type { MainFunctions, ThreadFunctions, TickReport } from './thread-calls.js'
import { SceneRunLoop } from './scene-run-loop.js'

const NICENESS = 10
const LOWEST_PRIORITY = 19
/** This many late ticks are made up for, as after a pause to collect garbage. A longer stall is not. */
const MADE_UP_TICKS = 3
/** The report of a longer tick leaves at once, since the other rooms' ticks may be as long. */
const LONG_TICK_MS = 100

const loops = new Map<number, SceneRunLoop>()
const reports: [number, TickReport][] = []
let pacer: Pacer | undefined
let turnWatch: TurnWatch | undefined
let guestQueue: GuestQueue | undefined
let due: Promise<void> | undefined
let hasLoweredPriority = false

/** Lowers this thread's priority. Linux only: elsewhere `setPriority` would lower the whole process. */
function lowerPriority(): void {
  if (process.platform === 'linux' && !hasLoweredPriority)
    setPriority(Math.min(getPriority() + NICENESS, LOWEST_PRIORITY))
  hasLoweredPriority = true
}

async function nextTick(): Promise<void> {
  await (due ??= (pacer ??= new Pacer(MADE_UP_TICKS)).nextTick().then(() => (due = undefined)))
  // Each room goes on in a callback of its own, so that no other's work counts towards its tick.
  if (loops.size > 1) await nextTurn()
}

function sendReports(): void {
  if (reports.length > 0) void main.report(reports.splice(0))
}

function report(run: number, tick: TickReport): void {
  reports.push([run, tick])
  if (tick.ending || loops.size === 1 || tick.milliseconds > LONG_TICK_MS) sendReports()
  else if (reports.length === 1) setImmediate(sendReports)
}

const functions: ThreadFunctions = {
  warmUp: () => Promise.all([loadGeometry(), loadEngine()]).then(() => {}),
  async run(run, order, pulse) {
    const turns = (turnWatch ??= new TurnWatch(pulse, order.settings, (...hang) => void main.hung(...hang)))
    const loop = new SceneRunLoop({
      async nextTick() {
        turns.end(run)
        await nextTick()
        turns.begin(run)
      },
      runGuest(work, onWaited) {
        // A room that shares with nobody can be ended with its thread. Any other may get a neighbour while it hangs.
        if (!order.sharing) return work()
        return (guestQueue ??= new GuestQueue(turns.runMs, () => turns.showProgress())).run(work, onWaited)
      },
      report: (tick) => report(run, tick),
      deliver: (deliveries) => (turns.renew(run), sendReports(), main.deliver(run, deliveries)),
      storage: (request) => main.storage(run, request),
      readFile: (path) => main.readFile(run, path),
      onSettled: () => order.settings.lowersPriority && lowerPriority()
    })
    loops.set(run, loop)
    turns.begin(run, true)
    await loop.run(order).finally(() => (loops.delete(run), turns.end(run)))
    sendReports()
  },
  take(inputs) {
    for (const [run, input] of inputs) loops.get(run)?.inputs.push(input)
  },
  stop(run, patienceMs) {
    const loop = loops.get(run)
    if (loop) loop.isStopping = true
    afterBeatsOf(patienceMs, () => loops.get(run)?.abandon())
  },
  abandon: (run) => loops.get(run)?.abandon(),
  heapBytes: (run) => loops.get(run)?.heapBytes() ?? 0
}

if (workerData) useQuickJsModule(workerData as WebAssembly.Module)

// Only this thread stops at a breakpoint, so the main one goes on telling players that the server is there.
await openInspector()

const main = connectThread<MainFunctions, ThreadFunctions>(parentPort!, functions, ['report', 'hung'])
