/** The real internet, for a host that runs in Node. */
import { setTimeout } from 'node:timers/promises'
import { currentInspection, NO_TIME_LIMIT_MS } from '@diorama/sandbox/node'
import { DEFAULT_POLICY, type InternetPolicy } from '../internet/policy.js'
import type { Internet } from '../internet/internet.js'
import { TICK_SECONDS } from '../runtime/simulation.js'
import { fetchUnder } from './fetch.js'
import { createGuestSigner } from './signing.js'
import { NodeSocket } from './socket.js'

export { loadDraco } from './draco.js'
export { type NodeStartOptions, startSceneInNode } from './start-scene.js'

export interface NodeInternet extends Required<Omit<Internet, 'answerSigned'>> {
  /** Waits for up to a tick of real time while anything is open, so that a virtual clock does not outrun its answers. */
  keepPace(): Promise<void>
  /** How many requests and sockets are open. */
  countOpen(): number
  /** Ends every request and socket. */
  close(): void
}

export function createInternet(given: Partial<InternetPolicy> = {}): NodeInternet {
  const policy = {
    ...DEFAULT_POLICY,
    // An answer cannot be read while the scene stands at a breakpoint.
    ...(currentInspection() && { timeoutMs: NO_TIME_LIMIT_MS }),
    ...Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined))
  }
  const ending = new AbortController()
  const sockets = new Set<NodeSocket>()
  const open = new Set<Promise<unknown>>()
  const received = { bytes: 0 }
  const sign = createGuestSigner()

  function track<T>(start: () => Promise<T>): Promise<T> {
    if (open.size >= policy.maxConnections)
      throw new Error(
        `The scene has ${open.size} requests and sockets open, which is the limit. Let some finish first.`
      )
    const work = start()
    const settled: Promise<unknown> = work.catch(() => {}).then(() => open.delete(settled))
    open.add(settled)
    return work
  }

  return {
    fetch: (request) => track(() => fetchUnder(policy, request, ending.signal, received)),
    sign: (request, scene) => track(() => sign(request, scene)),
    openSocket(url, protocols) {
      let socket!: NodeSocket
      void track(() => (socket = new NodeSocket(url, protocols, policy)).closed.then(() => sockets.delete(socket)))
      sockets.add(socket)
      return socket
    },
    async keepPace() {
      if (open.size > 0) await setTimeout(TICK_SECONDS * 1000)
    },
    countOpen: () => open.size,
    close() {
      ending.abort()
      for (const socket of sockets) socket.terminate()
    }
  }
}
export { decodeSound, measureMedia } from './media.js'
export { CpuProfile } from './cpu-profile.js'
