/** The thread that looks into a running QuickJS at even times, and what it shares with the thread that runs it. */
import { once } from 'node:events'
import { Worker } from 'node:worker_threads'

/** The words of the shared list. Each frame after them takes two: its address, and that of its function. */
export enum Word {
  IsRunning,
  IsTaken,
  Depth,
  Frames
}

/** Word indexes in a JSStackFrame, whose first word is the address of its caller's. */
export const FRAME_FUNCTION = 2
/** The frames below these are still there when QuickJS stops. */
const COPIED_FRAMES = 8
const INTERVAL_MS = 0.1

export interface Places {
  memory: SharedArrayBuffer
  /** The word index of the runtime's pointer to its innermost frame. */
  topFrame: number
  /** The word index of the count of steps until the next interrupt. */
  counter: number
}

/** Its text is the thread's program, so it uses nothing but its parameters. */
function sampleForEver(
  { memory, topFrame, counter }: Places,
  shared: Int32Array,
  word: Record<keyof typeof Word, number>,
  { intervalMs, copiedFrames, frameFunction }: Record<string, number>
): void {
  const words = new Int32Array(memory)
  const sleeper = new Int32Array(new SharedArrayBuffer(4))
  for (;;) {
    Atomics.wait(sleeper, 0, 0, intervalMs)
    if (!Atomics.load(shared, word.IsRunning)) continue
    if (!Atomics.load(shared, word.IsTaken)) {
      let depth = 0
      for (let frame = words[topFrame]; frame > 0 && depth < copiedFrames; frame = words[frame >> 2]) {
        shared[word.Frames + 2 * depth] = frame
        shared[word.Frames + 2 * depth++ + 1] = words[(frame >> 2) + frameFunction]
      }
      shared[word.Depth] = depth
      Atomics.store(shared, word.IsTaken, 1)
    }
    // QuickJS may be in the middle of counting down, and write over this. Then it is set again in the next round.
    Atomics.store(words, counter, 0)
  }
}

export async function startSamplingThread(places: Places): Promise<{ shared: Int32Array; stop(): void }> {
  const shared = new Int32Array(new SharedArrayBuffer((Word.Frames + 2 * COPIED_FRAMES) * Int32Array.BYTES_PER_ELEMENT))
  const settings = { intervalMs: INTERVAL_MS, copiedFrames: COPIED_FRAMES, frameFunction: FRAME_FUNCTION }
  const program = `const { parentPort, workerData } = require('node:worker_threads')
    parentPort.postMessage('started')
    void (${sampleForEver})(...workerData)`
  const worker = new Worker(program, { eval: true, execArgv: [], workerData: [places, shared, Word, settings] })
  await once(worker, 'message')
  worker.unref()
  return { shared, stop: () => void worker.terminate() }
}
