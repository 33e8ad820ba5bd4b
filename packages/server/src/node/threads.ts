/** Typed calls between the main thread and a worker. */
import { type MessagePort, Worker, type WorkerOptions } from 'node:worker_threads'
import { type BirpcReturn, createBirpc } from 'birpc'

/** A worker always runs compiled code, also when this module is run from its source. */
export function startWorker(name: 'scenes/scene-worker' | 'storage-worker', options?: WorkerOptions): Worker {
  return new Worker(new URL(`../../dist/node/${name}.js`, import.meta.url), options)
}

/** `eventNames` are the remote functions that have no answer. */
export function connectThread<Remote extends object, Local extends object>(
  port: Worker | MessagePort,
  local: Local,
  eventNames: (keyof Remote)[] = []
): BirpcReturn<Remote, Local> {
  return createBirpc<Remote, Local>(local, {
    post: (message) => port.postMessage(message),
    on: (listener) => port.on('message', listener),
    eventNames,
    timeout: -1
  })
}
