/** Packets between players and servers. The samples are what real engines say to each other. */
import { SERVER_ADDRESS, type WireFrame } from '@diorama/crdt'
import * as ecs from '@diorama/ecs'
import { encodeFrames, guestIdentity, LOCAL_REALM, withSender } from '@diorama/host'
import type { NetworkApi } from '@diorama/sdk/network/api'
import { connectAuthority } from '@diorama/sdk/network/authority/index'
import { addSyncTransport } from '@diorama/sdk/network/message-bus-sync'
import type { SendBinary } from '@diorama/sdk/network/packets'
import { AuthoritativeScene, type Input, Roster } from '@diorama/server'
import type { Mutator } from './mutator.js'
import type { Session, Target } from './target.js'
import { EVERY_SCHEMA, EVERY_VALUE, strictEngine } from './wire-targets.js'

interface Party {
  address: string
  heard: Uint8Array[]
  inbox: Uint8Array[]
  tick(): Promise<void>
  /** Makes, links, changes and removes entities, and says something. */
  play(): void
}

const SETTLING_TICKS = 6

function createParty(address: string, isAuthoritative: boolean, other: () => Party): Party {
  const { engine, tick } = strictEngine()
  const Everything = engine.defineComponentFromSchema('Everything', EVERY_SCHEMA)
  const Transform = ecs.components.Transform(engine)
  const inbox: Uint8Array[] = []
  const sendBinary: SendBinary = async ({ peerData }) => {
    for (const packet of peerData.flatMap(({ data }) => data)) {
      other().heard.push(packet)
      other().inbox.push(withSender(address, packet))
    }
    return { data: inbox.splice(0) }
  }
  const getUserData = async (): Promise<{ data: { userId: string } }> => ({ data: { userId: address } })
  const isServer = (): boolean => address === SERVER_ADDRESS
  const authority = isAuthoritative && connectAuthority(engine, { sendBinary, getUserData, isServer, hooks: {} })
  const network: NetworkApi = authority || addSyncTransport(engine, sendBinary, getUserData)
  const room = authority && authority.registerMessages({ say: EVERY_SCHEMA })
  const requests = authority && authority.registerRequests({ ask: { request: EVERY_SCHEMA, reply: EVERY_SCHEMA } })
  if (requests && isServer()) requests.onRequest('ask', (value) => value)
  ecs.components.RealmInfo(engine).create(engine.RootEntity, { ...LOCAL_REALM, isConnectedSceneRoom: true })

  function play(): void {
    const entities = [undefined, undefined, isServer() ? 1 : 2].map((fixedId) => {
      const entity = engine.addEntity()
      Transform.create(entity)
      Everything.create(entity, EVERY_VALUE)
      network.syncEntity(entity, [Transform, Everything], fixedId)
      return entity
    })
    network.parentEntity(entities[0], entities[2])
    engine.addSystem(function later() {
      if (Transform.getMutable(entities[0]).position.x++ < 2) return
      Everything.deleteFrom(entities[0])
      engine.removeEntity(entities[1])
      engine.removeSystem(later)
    })
    if (room) void room.send('say', EVERY_VALUE)
    if (requests && !isServer()) requests.request('ask', EVERY_VALUE).catch(() => {})
  }
  return { address, heard: [], inbox, tick, play }
}

async function conversation(listener: string, speaker: string): Promise<Session> {
  const isAuthoritative = [listener, speaker].includes(SERVER_ADDRESS)
  const parties: Party[] = [listener, speaker].map((address, i) =>
    createParty(address, isAuthoritative, () => parties[1 - i])
  )
  for (let tick = 0; tick < 2 * SETTLING_TICKS; tick++) {
    for (const party of parties) await party.tick()
    if (tick === SETTLING_TICKS) for (const party of parties) party.play()
  }
  const [{ heard, inbox, tick }] = parties
  return {
    makeInput: (mutator) => mutator.bytes(mutator.pick(heard)),
    feed: (packet) => (inbox.push(withSender(speaker, packet)), tick())
  }
}

export const peerPackets: Target = () => conversation('0xa', '0xb')
export const playerPackets: Target = () => conversation(SERVER_ADDRESS, '0xa')
export const serverPackets: Target = () => conversation('0xa', SERVER_ADDRESS)

const POSE = { position: { x: 8, y: 0, z: 8 }, yaw: 1 }
const FRAMES: WireFrame[] = [
  { type: 'binary', data: Uint8Array.of(8) },
  { type: 'move', epoch: 0, isByScene: false, ...POSE },
  { type: 'text', packet: { bus: 'text', message: 'hello' }, sender: '0xb' },
  { type: 'text', packet: { bus: 'topic', topic: 'news', data: 'none' } },
  { type: 'peer', addresses: ['0xb'], data: Uint8Array.of(2) },
  { type: 'welcome', slot: 32, others: [{ slot: 33, identity: guestIdentity(2), ...POSE }] },
  { type: 'joined', slot: 34, identity: guestIdentity(3), ...POSE },
  { type: 'moved', players: [{ slot: 33, jumped: false, ...POSE }] },
  { type: 'left', slot: 33 },
  { type: 'place', epoch: 1, position: POSE.position, reason: 'too fast' },
  { type: 'dropped', count: 1, hadChanges: true }
]

export function randomFrame(mutator: Mutator): Uint8Array {
  const frame = mutator.pick(FRAMES)
  const whole = encodeFrames([frame])
  if (whole[5] !== '{'.charCodeAt(0) || mutator.oneIn(4)) return mutator.bytes(whole)
  const message = encodeFrames([{ type: 'binary', data: mutator.json(frame) }])
  message[0] = whole[0]
  return message
}

/** WebSocket messages from a player, through the roster and into a server's world. */
export const frames: Target = async () => {
  const inputs: Input[] = []
  let seconds = 0
  let isSeated = false
  const bundle = { code: 'exports.onUpdate = async () => {}', path: 'empty.js' }
  const sceneJson = { main: 'empty.js', scene: { base: '0,0', parcels: ['0,0'] } }
  const ignore = (): void => {}
  const storage = (): never => {
    throw new Error('This scene stores nothing.')
  }
  const own = { seed: 1, startTimeMs: 0, onLog: ignore, onError: ignore, onRefusal: ignore, storage }
  const scene = await AuthoritativeScene.start({ bundle, sceneJson, variables: {} }, { ...own, engine: 'v8' })
  const roster = new Roster({ nowSeconds: () => seconds++, onInput: (input) => inputs.push(input), onRefusal: ignore })
  const peer = { bufferedBytes: 0, send: ignore, close: () => (isSeated = false) }
  let seat: ReturnType<Roster['admit']>
  return {
    makeInput: randomFrame,
    async feed(message) {
      if (!isSeated) seat = roster.admit(peer, guestIdentity(1))
      isSeated = true
      seat!.receive(message)
      if (inputs.length >= 40) roster.deliver(await scene.tick(1, inputs.splice(0)))
    },
    close: () => scene.simulation.dispose()
  }
}
