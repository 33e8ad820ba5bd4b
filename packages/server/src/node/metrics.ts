import { collectDefaultMetrics, Counter, Gauge, Histogram, Registry } from 'prom-client'

/** Closest around the 33 ms that a tick may take. */
const TICK_BUCKETS_MS = [0.5, 1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 33, 50, 100, 250, 1000, 5000]

export class Metrics {
  readonly registry = new Registry()
  readonly up = this.gauge('scene_up', 'Whether the scene is running, and its start has not failed.')
  readonly startFailed = this.gauge('scene_start_failed', "Whether the scene's latest start failed.")
  readonly startErrors = this.counter('start_errors_total', 'Starts of the scene that failed.')
  readonly players = this.gauge('players', 'Connected players.')
  readonly heap = this.gauge('scene_heap_bytes', "The scene's heap.")
  readonly restarts = this.counter('restarts_total', 'Times that the scene died or hung.')
  readonly joins = this.counter('joins_total', 'Players admitted.')
  readonly sent = this.counter('sent_bytes_total', 'Bytes sent to players, without the framing of WebSocket.')
  readonly received = this.counter('received_bytes_total', 'Bytes received from players.')
  readonly refusals = this.counter('refusals_total', "Players' changes, moves and packets that were refused.", 'kind')
  readonly errors = this.counter(
    'errors_total',
    "Uncaught errors: the server's own, and those that players report.",
    'side'
  )
  readonly storageCalls = this.counter('storage_calls_total', 'Calls to the storage.', 'outcome')
  readonly ticks = new Histogram({
    name: 'diorama_tick_seconds',
    help: "The time of a tick in the scene's thread.",
    labelNames: ['scene'],
    buckets: TICK_BUCKETS_MS.map((milliseconds) => milliseconds / 1000),
    registers: [this.registry]
  })

  constructor() {
    collectDefaultMetrics({ register: this.registry })
  }

  /** Removes the series of a scene that has gone, so that they do not pile up. */
  async forget(scene: string): Promise<void> {
    this.ticks.remove({ scene })
    for (const metric of [
      this.up,
      this.startFailed,
      this.startErrors,
      this.players,
      this.heap,
      this.restarts,
      this.joins,
      this.sent,
      this.received,
      this.refusals,
      this.errors,
      this.storageCalls
    ])
      for (const { labels } of (await metric.get()).values) if (labels.scene === scene) metric.remove(labels)
  }

  private gauge(name: string, help: string): Gauge {
    return new Gauge({ name: `diorama_${name}`, help, labelNames: ['scene'], registers: [this.registry] })
  }

  private counter(name: string, help: string, ...labels: string[]): Counter {
    return new Counter({ name: `diorama_${name}`, help, labelNames: ['scene', ...labels], registers: [this.registry] })
  }
}
