/**
 * Sets up a scene's globals (ADR-133). Like the other files of this folder it runs inside the sandbox, before the scene.
 * It takes the host's functions from the global `__host`, and then hides them.
 */
import type { DioramaHost } from '@diorama/ecs/internal'
import { installClock, seedRandom } from './clock.js'
import { createConsole, printable } from './console.js'
import { createFetch } from './fetch.js'
import type { HostFunctions } from './host-functions.js'
import { asTickCall } from './tick-calls.js'
import { createWebSocketClass } from './web-socket.js'

const setByHost = globalThis as { __host?: HostFunctions; __timesSystems?: boolean }

const REUSING_FUNCTIONS = ['sendBinary', 'crdtSendToRenderer', 'crdtGetState']
const GARBAGE = 0xdd
const ADDRESS_LENGTH = 42

/** The function's next call spoils the buffers that its last one gave, as an explorer that reuses its buffers does. */
function overwriting(call: (request: unknown) => unknown): (request: unknown) => Promise<unknown> {
  let given: Uint8Array[] = []
  return async (request) => {
    const pending = call(request)
    for (let i = 0; i < given.length; i++) given[i].fill(GARBAGE)
    const answer = (await pending) as { data?: Uint8Array[] } | undefined
    given = answer?.data ?? []
    return answer
  }
}

function createRequire(host: HostFunctions): (name: string) => object {
  const { modules, overwritesBuffers } = host
  const loaded = new Map<string, object>()
  function forScene([key, member]: [string, unknown]): [string, unknown] {
    if (typeof member !== 'function') return [key, member]
    const call = asTickCall(key, member as never, host) as (request: unknown) => unknown
    const isSpoiling = overwritesBuffers && REUSING_FUNCTIONS.includes(key)
    return [key, isSpoiling ? overwriting(call) : async (request: unknown) => call(request)]
  }
  return (name) => {
    if (!Object.hasOwn(modules, name))
      throw new Error(`Cannot find the module "${name}". A scene can require only ~system modules.`)
    if (!loaded.has(name)) loaded.set(name, Object.fromEntries(Object.entries(modules[name]).map(forScene)))
    return loaded.get(name)!
  }
}

export default function installGlobals(): void {
  const host = setByHost.__host!
  const { reportError, describeComponents, markSystem, server, maxLineLength } = host
  delete setByHost.__host
  installClock()
  seedRandom(host.seed)
  const currentPlayer = (): string | undefined =>
    server && typeof dioramaHost.player === 'string' ? dioramaHost.player.slice(0, ADDRESS_LENGTH) : undefined
  const reporting = (isRepeat: boolean) => (error: unknown, context: unknown) =>
    void reportError(
      printable(error, maxLineLength),
      String(context).slice(0, maxLineLength),
      currentPlayer(),
      isRepeat
    )
  const dioramaHost: DioramaHost = {
    reportError: reporting(false),
    repeatError: host.countsErrors ? reporting(true) : undefined,
    player: undefined,
    describeComponents,
    server,
    get markSystem() {
      return setByHost.__timesSystems ? markSystem : undefined
    }
  }
  Object.assign(globalThis, {
    self: globalThis,
    console: createConsole(host, currentPlayer),
    require: createRequire(host),
    fetch: createFetch(host),
    WebSocket: createWebSocketClass(host),
    dioramaHost
  })
}
