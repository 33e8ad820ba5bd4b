/** Cuts what comes in and goes out into pieces, so that one busy scene never keeps the main thread for long. */
import type { Delivery, Input } from '../../delivery/connections.js'

/** Of players' messages. It is several times what a full room may send in a tick, so only a backlog waits. */
const INPUT_BYTES_PER_TICK = 4 * 1024 * 1024
/** Of what the main thread writes to sockets in one go. Each message counts once for each player who gets it. */
const SLICE_BYTES = 4 * 1024 * 1024
const SEND_COST_BYTES = 1024
/** A message is copied between the threads, whoever gets it. */
const COPY_FACTOR = 4

/** Removes one tick's inputs from the front of the queue. */
export function takeTickInputs(queue: Input[]): Input[] {
  let count = 0
  for (let bytes = 0; count < queue.length && bytes < INPUT_BYTES_PER_TICK; count++) {
    const input = queue[count]
    if (input.type === 'message') bytes += input.message.length
  }
  return queue.splice(0, count)
}

/** There is always at least one slice. */
export function slicesOf(deliveries: Delivery[], players: number): Delivery[][] {
  const slices: Delivery[][] = [[]]
  let bytes = 0
  for (const delivery of deliveries) {
    if (bytes >= SLICE_BYTES) {
      slices.push([])
      bytes = 0
    }
    const { to, message } = delivery
    slices.at(-1)!.push(delivery)
    bytes += (to === 'all' ? players : to.length) * (message.length + SEND_COST_BYTES) + message.length * COPY_FACTOR
  }
  return slices
}
