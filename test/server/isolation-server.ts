/** A real server in this process, whose scenes share threads and run whatever a player asks, and bots for its rooms. */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import { bundle, loadProject, sceneSourceOf } from '@diorama/build'
import { Schemas } from '@diorama/ecs'
import { Bot } from '@diorama/server/bot'
import { addressOf, PlayerTransports, SingleServer } from '@diorama/server/serve'
import { createFolder, createScene, SCENE_JSON } from '../support/scenes.js'

const SOURCE = `
  import { engine, PlayerIdentityData, Schemas } from '@dcl/sdk/ecs'
  import { registerMessages, registerRequests, syncEntity } from '@dcl/sdk/network'
  import { EnvVar, Storage } from '@dcl/sdk/server'
  import { readFile } from '~system/Runtime'

  const Note = engine.defineComponent('Note', { text: Schemas.String })
  const room = registerMessages({ say: Schemas.String })
  const requests = registerRequests({ run: { request: Schemas.String, reply: Schemas.String } })
  const heard = []
  const all = (component) => Array.from(engine.getEntitiesWith(component), ([, value]) => value)
  Object.assign(globalThis, {
    engine, Note, syncEntity, EnvVar, Storage, readFile, heard,
    notes: () => all(Note).map(({ text }) => text).sort(),
    players: () => all(PlayerIdentityData).map(({ address }) => address).filter((it) => it.startsWith('0x')).sort(),
    textOf: (fileName) => readFile({ fileName }).then(({ content }) => String.fromCharCode(...content), () => null)
  })

  export function main() {
    room.onMessage('say', (text) => (heard.push(text), room.send('say', text)))
    requests.onRequest('run', async (code) => JSON.stringify((await (0, eval)(code)) ?? null))
  }`

/** Only a test that fails waits for this long. */
const PATIENCE_MS = 60_000
/** The server never finishes reading this file of a scene's. */
export const STUCK_FILE = 'stuck.txt'

const SETTINGS = { 'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true, serverInstances: { players: 6 } } }

let building

/** Different scenes get the same paths and names of versions, so a cache that mixed them up would show. */
export async function sourceOf({ version, prelude, files }) {
  const { code } = await (building ??= bundle(loadProject(createScene(SOURCE, SETTINGS))))
  const dir = createFolder({ ...SETTINGS, [STUCK_FILE]: '', ...files })
  const source = sceneSourceOf(dir, { code: `${prelude};${code}`, path: 'bin/index.js' }, undefined)
  const read = (path) => (path === STUCK_FILE ? new Promise(() => {}) : source.files.read(path))
  return { ...source, version, files: { list: () => source.files.list(), read } }
}

/** A single server has no instances, so this one finds any room by its name, as a cluster's node does. */
class RoomServer extends SingleServer {
  find(path) {
    const room = this.scenes.get(path.split('/').at(-1))
    return room && { sceneJson: () => room.sceneJson(), admit: (socket, identity) => room.admit(socket, identity) }
  }
}

export class IsolationServer {
  readonly lines = []
  /** The most different scenes that have been in one thread together. */
  mostScenesInThread = 0
  /** Throws to end every wait early. */
  checkHealth = () => {}
  private readonly bots = []
  private readonly http = createServer()
  private server
  private transports

  async start(scenes, options) {
    const output = { write: (line) => this.lines.push(JSON.parse(line)) }
    const data = createFolder()
    await once(this.http.listen(0, '127.0.0.1'), 'listening')
    const server = (this.server = new RoomServer(addressOf(this.http), { ...options, allowedHosts: false, output }))
    const transports = (this.transports = new PlayerTransports(server))
    this.http.on('request', server.handle.bind(server)).on('upgrade', transports.accept.bind(transports))
    await Promise.all(scenes.map((scene) => server.add(scene, join(data, `${scene}.sqlite`))))
    const { threads } = this.server
    const threadFor = threads.threadFor.bind(threads)
    threads.threadFor = (room) => {
      const thread = threadFor(room)
      const rooms = [room, ...Array.from(thread.runs.values(), ({ options }) => options)]
      const count = new Set(rooms.map(({ sharing }) => sharing?.scene)).size
      this.mostScenesInThread = Math.max(this.mostScenesInThread, count)
      return thread
    }
  }

  /** The room runs once it is given a source. Without `isInstance`, it is made as a single server makes its scenes. */
  createRoom(name, scene, isInstance) {
    this.checkHealth()
    return this.server.createScene(name, this.server.storageOf(scene), isInstance ? scene : undefined)
  }

  async setVariable(scene, name, value) {
    const request = { method: 'PUT', path: `/env/${name}`, body: JSON.stringify({ value }), isAdmin: true }
    const { status, body } = await this.server.storageOf(scene)(request)
    if (status !== 204) throw new Error(`The variable was not set: ${body}`)
  }

  /** Reads the metrics, which anyone may do at any time. */
  async scrape() {
    await (await fetch(`http://${this.server.address}/metrics`)).text()
  }

  /** The bot never comes back by itself, so a lost connection shows. */
  async join(room, privateKey) {
    const bot = new Bot(`ws://${this.server.address}/scenes/${room}`, { privateKey, reconnects: false })
    const Note = bot.engine.defineComponent('Note', { text: Schemas.String })
    const messages = bot.network.registerMessages({ say: Schemas.String })
    const requests = bot.network.registerRequests({ run: { request: Schemas.String, reply: Schemas.String } })
    const heard = []
    messages.onMessage('say', (text) => heard.push(text))
    this.checkHealth()
    this.bots.push(bot)
    await bot.connect({ timeoutMs: PATIENCE_MS })
    return Object.assign(bot, {
      heard,
      say: (text) => messages.send('say', text),
      notes: () => Array.from(bot.engine.getEntitiesWith(Note), ([, { text }]) => text).sort(),
      share(text) {
        const entity = bot.engine.addEntity()
        Note.create(entity, { text })
        bot.network.syncEntity(entity, [Note.componentId])
      },
      /** Has the scene call a function, of which only the text crosses. */
      run: async (action, ...parameters) => {
        const code = `(${action})(...${JSON.stringify(parameters)})`
        const reply = requests.request('run', code, { timeoutMs: PATIENCE_MS })
        let isSettled = false
        reply.finally(() => (isSettled = true)).catch(() => {})
        // A bot that has lost its connection for good no longer ticks, so its requests never settle.
        await this.until(`a reply from ${room}`, () => isSettled || !bot.isConnected)
        if (!isSettled) throw new Error(`A player of ${room} lost the connection: ${bot.closeReason}.`)
        return JSON.parse(await reply)
      }
    })
  }

  async until(what, condition) {
    for (const end = Date.now() + PATIENCE_MS; !(await condition()); await setTimeout(10)) {
      this.checkHealth()
      if (Date.now() > end) throw new Error(`This did not come to hold: ${what}.`)
    }
  }

  async stop() {
    this.checkHealth = () => {
      throw new Error('The server has stopped.')
    }
    for (const bot of this.bots) bot.close()
    this.http.close()
    await this.server?.stop()
    await this.transports?.close()
    this.http.closeAllConnections()
  }
}
