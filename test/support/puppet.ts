/** An authoritative scene whose server and clients run whatever a test tells each of them. */
import { loadRoom } from '@diorama/testing'
import { built, createScene, SCENE_JSON } from './scenes.js'

const SOURCE = `
  import * as ecs from '@dcl/sdk/ecs'
  import * as network from '@dcl/sdk/network'
  import { AUTH_SERVER_PEER_ID } from '@dcl/sdk/network/message-bus-sync'
  import { MessageBus } from '@dcl/sdk/message-bus'
  import * as players from '@dcl/sdk/players'
  import * as server from '@dcl/sdk/server'
  import { sendBinary } from '~system/CommunicationsController'
  import * as restricted from '~system/RestrictedActions'
  import { getWorldTime } from '~system/Runtime'
  import { signedFetch } from '~system/SignedFetch'

  const { engine, Schemas } = ecs
  const Note = engine.defineComponent('Note', { text: Schemas.String })
  const Secret = engine.defineComponent('Secret', { text: Schemas.String })
  const text = Schemas.Map({ text: Schemas.String })
  const room = network.registerMessages({ say: text, shot: Schemas.Map({ at: Schemas.Int64, hit: Schemas.Bool }) })
  const requests = network.registerRequests({ ask: { request: text, reply: text } })
  const notes = () => [...engine.getEntitiesWith(Note)]
  Object.assign(globalThis, ecs, network, players, server, {
    AUTH_SERVER_PEER_ID, MessageBus, sendBinary, signedFetch, restricted, Note, Secret, room, requests,
    wasServerAtLoad: network.isServer(),
    heard: [],
    texts: () => notes().map(([, note]) => note.text).sort(),
    find: (text) => notes().find(([, note]) => note.text === text)?.[0],
    share(text, id, list = [Note, ecs.Transform]) {
      const entity = engine.addEntity()
      Note.create(entity, { text })
      network.syncEntity(entity, list, id)
      return entity
    }
  })

  export function main() {
    let orders
    engine.addSystem(() => {
      const code = orders?.code
      orders = undefined
      getWorldTime({}).then((answer) => (orders = answer))
      if (code) new Promise((resolve) => resolve((0, eval)(code))).then(
        (value) => getWorldTime({ outcome: { value } }),
        (error) => getWorldTime({ outcome: { error: error.message } })
      )
    })
  }`

const scenes = new Map()

function puppetScene({ prelude = '', ...settings } = {}, files = {}) {
  const key = JSON.stringify([prelude, settings, files])
  const sceneJson = { ...SCENE_JSON, authoritativeMultiplayer: true, ...settings }
  if (!scenes.has(key))
    scenes.set(key, built(createScene(`${SOURCE}\n${prelude}`, { 'scene.json': sceneJson, ...files })))
  return scenes.get(key)
}

/** Has a scene run a function in one of its next ticks. The result is filled in when the function has finished. */
export function order(scene, action, ...parameters) {
  const result = {}
  let code = `(${action})(...${JSON.stringify(parameters)})`
  scene.stub('getWorldTime', ({ outcome }) => {
    if (outcome) return Object.assign(result, outcome, { isDone: true })
    const orders = { code }
    code = undefined
    return orders
  })
  return result
}

/** The same, advancing the room until it has finished. */
export async function on(scene, action, ...parameters) {
  const result = order(scene, action, ...parameters)
  await scene.advanceUntil(() => result.isDone, { seconds: 20 })
  if (result.error) throw new Error(result.error)
  return result.value
}

/** The room's `rest` waits until all that was sent has had its answer. */
export async function puppetRoom({ scene, files, ...options } = {}) {
  const room = await loadRoom(await puppetScene(scene, files), {
    bundle: 'bin/index.js',
    network: { delayMs: 40 },
    ...options
  })
  const [ada, bob] = room.clients
  const rest = () => room.advance({ seconds: 0.5 })
  const everyone = async (action, ...parameters) => {
    await rest()
    const results = []
    for (const each of [room.server, ...room.clients]) results.push(await on(each, action, ...parameters))
    return results
  }
  const reasons = () => room.server.refusals.map(({ reason }) => reason)
  return { room, server: room.server, ada, bob, rest, everyone, reasons }
}
