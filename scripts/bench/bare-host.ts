/** Runs a bundle under as little host as a scene can run on, so that the time is the SDK's own. */
import { createHash } from 'node:crypto'
import { CrdtState, encodeMessages } from '@diorama/crdt'
import { Catalog } from '@diorama/host'
import { type Feed, explorerFeed } from './feeds.js'
import { type Guest, type MeteredGuest, openQuickJs } from './guests.js'

const PRELUDE = `
  var scene = { exports: {} }, sent = [], incoming = [], failure, finished
  var console = { log() {}, error(...parts) { failure = parts.join(' ') } }
  var answer = async () => ({ data: [], events: [], players: [], platform: 'desktop' })
  var calls = {
    crdtSendToRenderer: ({ data }) => (sent.push(data.slice()), incoming.length ? Promise.resolve({ data: incoming.splice(0) }) : answer()),
    getUserData: async () => ({ data: { userId: '0x1', displayName: 'Bench' } })
  }
  for (const name of 'crdtGetState sendBatch sendBinary subscribe send isServer getRealm getPlayersInScene getPlayerData getExplorerInformation'.split(' ')) calls[name] = answer
  function require(name) {
    if (name.startsWith('~system/')) return calls
    throw new Error('no module ' + name)
  }
  function call(name, dt) {
    finished = false
    scene.exports[name](dt).then(() => (finished = true), (error) => (failure = String(error)))
  }`

export interface Run {
  startMs: number
  /** Runs a tick, and returns the milliseconds that the guest spent. */
  tick(): number
  evaluate(source: string): unknown
  /** What a renderer would hold, in a form that does not depend on the ids that entities were given. */
  picture(): string
}

export interface MeteredRun extends Run, Pick<MeteredGuest, 'heapBytes'> {
  countSteps(ticks: number): number
}

/** The mean time of the next ticks. */
export const ticksOf = (run: Run, count: number): number =>
  Array.from({ length: count }, run.tick).reduce((a, b) => a + b) / count

/** Starts a bundle in stock QuickJS. */
export async function start(code: string, feed?: Feed): Promise<MeteredRun> {
  const guest = await openQuickJs()
  const run = startIn(guest, code, feed)
  return { ...run, heapBytes: guest.heapBytes, countSteps: (count) => guest.countSteps(() => ticksOf(run, count)) }
}

/** Before each tick the scene is sent what an explorer sends, and what `feed` adds. */
export function startIn(guest: Guest, code: string, feed?: Feed): Run {
  const { evaluate } = guest
  const state = new CrdtState()
  evaluate(PRELUDE)

  function timed(name: string, dt: number): number {
    const spent = guest.timeCall(name, dt)
    const failure = evaluate('failure ?? (finished ? null : "the call never finished")')
    if (failure) throw new Error(`${name} failed: ${failure}`)
    while (evaluate('(sent = sent.filter((batch) => batch.length)).length'))
      state.applyBatch(guest.take('sent.shift().buffer'))
    return spent
  }

  let ticks = 0
  function tick(): number {
    ticks++
    guest.give(encodeMessages([...explorerFeed(ticks), ...(feed?.(ticks) ?? [])]).slice().buffer)
    evaluate('incoming.push(new Uint8Array(batch))')
    return timed('onUpdate', 1 / 30)
  }

  const from = performance.now()
  evaluate(`void function (module, exports) {${code}\n}(scene, scene.exports)`)
  const loadMs = performance.now() - from
  return {
    startMs: loadMs + timed('onStart', 0) + timed('onUpdate', 0),
    tick,
    evaluate,
    picture() {
      const catalog = new Catalog()
      const digests = new Map<number, string>()
      function describe(entity: number): string {
        if (!digests.has(entity)) {
          const isLink = (key: string): boolean => key === 'parent' || key === 'rightOf'
          const text = JSON.stringify(catalog.read(state, entity), (key, value) =>
            isLink(key) && value ? describe(value) : value
          )
          digests.set(entity, createHash('sha1').update(text).digest('hex'))
        }
        return digests.get(entity)!
      }
      return state.entities().map(describe).sort().join('\n')
    }
  }
}
