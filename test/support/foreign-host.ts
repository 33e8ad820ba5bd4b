/**
 * Runs a bundle as a host that is not Diorama's would: in V8, with no `dioramaHost`, and with the habits that the desktop
 * explorer's source shows. It overwrites the buffers that it has lent, has no `console.warn`, and its WebSocket has no
 * close codes. Our world stands in for its renderer.
 */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { runInNewContext } from 'node:vm'
import { readSceneJson } from '@diorama/build'
import { Simulation } from '@diorama/host'
import { WebSocket } from 'ws'
import { RendererInbox } from '../../packages/host/src/system/engine-api.js'
import { afterTest } from './servers.js'

class DesktopSocket {
  static OPEN = 1

  constructor(url) {
    const socket = (this.socket = new WebSocket(url))
    let hasOpened = false
    socket.on('open', () => (hasOpened = true))
    socket.on('error', (error) => this.onerror?.(error))
    socket.on('close', () => hasOpened && this.onclose?.({ type: 'close' }))
    socket.on('message', (bytes, isBinary) => {
      const data = isBinary ? new Uint8Array(bytes) : String(bytes)
      this.onmessage?.({ data })
      if (isBinary) data.fill(0xdd)
    })
    afterTest(() => socket.terminate())
  }

  get readyState() {
    return this.socket.readyState
  }

  send(data) {
    if (this.readyState !== DesktopSocket.OPEN) throw new Error('The socket is not open.')
    // It sends from the start of the buffer, wherever the view begins.
    this.socket.send(typeof data === 'string' ? data : new Uint8Array(data.buffer, 0, data.length))
  }

  close() {
    if (this.readyState > DesktopSocket.OPEN) throw new Error('The socket is closed already.')
    this.socket.close()
  }
}

function lending(call) {
  let lent = []
  return async (request) => {
    for (const bytes of lent) bytes.fill(0xdd)
    const answer = await call(request)
    if (Array.isArray(answer?.data))
      return { ...answer, data: (lent = answer.data.map((bytes) => new Uint8Array(bytes))) }
    return answer
  }
}

const inFunction = (code) => `(function () {${code}\n})()`

/** Bevy's web build passes a `globalThis` that claims every name, shows few of the real ones, and gives no bare names. */
export const withStandInGlobal = (code) => `{
  const own = Object.create(null, { localStorage: { value: { length: 0 } } })
  const shown = ['Object', 'Promise', 'fetch', 'WebSocket']
  const standIn = new Proxy(own, {
    has: () => true,
    get: (_, name) => own[name] ?? (shown.includes(name) ? globalThis[name] : undefined)
  })
  ;(function (globalThis) {${code}
  }).call(standIn, standIn)
}`

/** The older web explorer's `globalThis` is a stand-in too, but bare names lead to it. */
export const withScopedGlobal = (code) => `{
  const own = {}
  const standIn = new Proxy(own, {
    has: () => true,
    get: (_, name) => (name === 'globalThis' ? standIn : (own[name] ?? globalThis[name]))
  })
  with (standIn) (function () {${code}
  })()
}`

/**
 * `options` are a simulation's, with the host's `globals`, how it `wraps` the bundle, and the `~system` functions that
 * it `replaces`. The scene must have been built. `run` evaluates code among its globals.
 */
export async function startInForeignHost(dir, options = {}) {
  const layout = readSceneJson(dir)
  const lines = []
  const errors = []
  const module = { exports: {} }
  const globals = {
    module,
    exports: module.exports,
    WebSocket: DesktopSocket,
    console: { log: (text) => lines.push(String(text)), error: (text) => errors.push(String(text)) },
    ...options.globals
  }
  const simulation = await Simulation.start(
    { sceneJson: JSON.stringify(layout), layout, ...options },
    async ({ renderer, modules }) => {
      Object.assign(modules.EngineApi, new RendererInbox(renderer).functions(false))
      for (const [name, functions] of Object.entries(options.replaces ?? {})) Object.assign(modules[name], functions)
      globals.require = (name) =>
        Object.fromEntries(
          Object.entries(modules[name.replace('~system/', '')]).map(([key, call]) => [key, lending(call)])
        )
      const code = readFileSync(join(dir, layout.main), 'utf8')
      runInNewContext((options.wraps ?? inFunction)(code), globals)
      await module.exports.onStart()
      return { ended: false, tick: (seconds) => module.exports.onUpdate(seconds), dispose() {} }
    }
  )
  return { simulation, lines, errors, run: (code) => runInNewContext(code, globals) }
}
