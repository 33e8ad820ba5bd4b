/**
 * Sets up a scene's globals (ADR-133). Like the other files of this folder it runs inside the sandbox, before the scene.
 * It takes the host's functions from the global `__host`, and then hides them.
 */
import { installClock, seedRandom } from './clock.js'
import { createConsole, printable } from './console.js'
import { createFetch } from './fetch.js'
import type { HostFunctions } from './host-functions.js'
import { createWebSocketClass } from './web-socket.js'

const setByHost = globalThis as { __host?: HostFunctions; __timesSystems?: boolean }

function createRequire({ modules }: HostFunctions): (name: string) => object {
  const loaded = new Map<string, object>()
  return (name) => {
    if (!Object.hasOwn(modules, name))
      throw new Error(`Cannot find the module "${name}". A scene can require only ~system modules.`)
    if (!loaded.has(name)) {
      const members = Object.entries(modules[name]).map(([key, member]) => [
        key,
        typeof member === 'function' ? async (request: unknown) => member(request) : member
      ])
      loaded.set(name, Object.fromEntries(members))
    }
    return loaded.get(name)!
  }
}

export default function installGlobals(): void {
  const host = setByHost.__host!
  const { reportError, describeComponents, markSystem, server, maxLineLength } = host
  delete setByHost.__host
  installClock()
  seedRandom(host.seed)
  Object.assign(globalThis, {
    self: globalThis,
    console: createConsole(host),
    require: createRequire(host),
    fetch: createFetch(host),
    WebSocket: createWebSocketClass(host),
    dioramaHost: {
      reportError: (error: unknown, context: unknown): void =>
        void reportError(printable(error, maxLineLength), String(context).slice(0, maxLineLength)),
      describeComponents,
      server,
      get markSystem() {
        return setByHost.__timesSystems ? markSystem : undefined
      }
    }
  })
}
