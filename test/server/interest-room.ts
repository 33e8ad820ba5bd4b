/** A server with `setInterest` and its players, as engines in this process. A test steps them, and sees every packet. */
import { PacketKind, SERVER_ADDRESS } from '@diorama/crdt'
import { components, Engine, Schemas } from '@diorama/ecs'
import { coreOf, storeOf } from '@diorama/ecs/internal'
import { withSender } from '@diorama/host'
import { connectAuthority } from '@diorama/sdk/network/authority/index'
import { Interest } from '@diorama/sdk/network/authority/interest/interest'

const TICK_SECONDS = 1 / 30

/** One copy of the scene. Its `sent` has the groups of packets of its last tick. */
function createEnd(address, host?) {
  const engine = Engine()
  const [Transform, Identity, Attach, Link, Realm] = [
    components.Transform,
    components.PlayerIdentityData,
    components.AvatarAttach,
    components.NetworkParent,
    components.RealmInfo
  ].map((define) => define(engine))
  const Note = engine.defineComponent('Note', { name: Schemas.String, text: Schemas.String })
  for (const component of [Note, Transform]) component.validateBeforeChange(() => true)
  const errors = []
  engine.onError((error) => errors.push(error))
  const hooks = {}
  const end = { address, engine, Transform, Identity, Attach, Link, Realm, Note, errors, inbox: [], sent: [] }
  // The server's side reads its host once, as it is made.
  globalThis.dioramaHost = host && { server: host }
  const network = connectAuthority(engine, {
    hooks,
    isServer: () => address === SERVER_ADDRESS,
    getUserData: async () => ({ data: { userId: address } }),
    watchConnection: (listener) => (end.setConnected = listener),
    sendBinary: async ({ peerData }) => {
      end.sent.push(...peerData)
      return { data: end.inbox.splice(0) }
    }
  })
  delete globalThis.dioramaHost
  engine.addTransport({ send: async () => {} })
  end.setConnected(true)
  return Object.assign(end, {
    network,
    async tick() {
      end.sent = []
      await hooks.beforeTick()
      await engine.update(TICK_SECONDS)
    },
    /** The entities by their names. */
    named: () => new Map(Array.from(engine.getEntitiesWith(Note), ([entity, { name }]) => [name, entity])),
    share(name, text, x = 0, id?) {
      const entity = engine.addEntity()
      Note.create(entity, { name, text })
      Transform.create(entity, { position: { x, y: 0, z: 0 } })
      network.syncEntity(entity, [Note, Transform], id)
      return entity
    }
  })
}

export class InterestRoom {
  server
  /** By address. */
  readonly players = new Map()
  /** Whether a connection takes another part of the state in this tick. */
  hasRoomForState = (_address) => true
  /** Called with each packet that reaches a player. */
  onPacket = (_player, _packet) => {}
  private host
  private readonly asking = new Set()

  /** A hosted server has none of Diorama's host, and sends a state in one tick. */
  constructor(private readonly isHosted = false) {
    this.restart()
  }

  get interest() {
    return coreOf(this.server.engine).network.state.audiences
  }

  restart() {
    this.asking.clear()
    this.host = this.isHosted
      ? undefined
      : { hasRoomForState: (all) => all.map((each) => (this.asking.has(each) ? this.hasRoomForState(each) : null)) }
    this.server = createEnd(SERVER_ADDRESS, this.host)
    for (const player of this.players.values()) {
      player.avatar = undefined
      player.inbox.length = 0
      for (const isConnected of [false, true]) player.setConnected(isConnected)
    }
  }

  setInterest(options) {
    const { engine, Transform, Attach, Identity } = this.server
    const { state, server } = coreOf(engine).network
    const stores = { transforms: storeOf(Transform), attachments: storeOf(Attach), players: storeOf(Identity) }
    ;(state.audiences ??= new Interest(state, stores, server.post, this.host)).rules.set(options)
  }

  join(address, x = 0) {
    const player = Object.assign(createEnd(address), { x, avatar: undefined, isInScene: true })
    this.players.set(address, player)
    return player
  }

  leave(address) {
    this.removeAvatar(this.players.get(address))
    this.players.delete(address)
    this.asking.delete(address)
  }

  /** The server ticks, and then each player. As on a real host, the scene hears of a player after they have connected. */
  async tick() {
    const { server, players } = this
    await server.tick()
    for (const { data, address } of server.sent)
      for (const packet of data)
        for (const player of address.length > 0
          ? address.flatMap((each) => players.get(each) ?? [])
          : players.values()) {
          this.onPacket(player, packet)
          player.inbox.push(withSender(SERVER_ADDRESS, packet))
        }
    for (const player of players.values()) {
      await player.tick()
      for (const packet of player.sent.flatMap(({ data }) => data)) {
        if (packet[0] === PacketKind.StateRequest) this.asking.add(player.address)
        server.inbox.push(withSender(player.address, packet))
      }
      if (player.isInScene) this.placeAvatar(player)
      else this.removeAvatar(player)
    }
    clock.nowMs += TICK_SECONDS * 1000
  }

  async advance(ticks) {
    for (let tick = 0; tick < ticks; tick++) await this.tick()
  }

  private placeAvatar(player) {
    const { engine, Identity, Transform } = this.server
    if (player.avatar === undefined) Identity.create((player.avatar = engine.addEntity()), { address: player.address })
    Transform.createOrReplace(player.avatar, { position: { x: player.x, y: 0, z: 0 } })
  }

  private removeAvatar(player) {
    if (player.avatar !== undefined) this.server.engine.removeEntity(player.avatar)
    player.avatar = undefined
  }
}

const clock = { nowMs: Date.UTC(2026, 0, 1) }

/** Makes `Date.now` follow the rooms' ticks, for the tests of one file. */
export function useRoomClock() {
  const { now } = Date
  beforeAll(() => void (Date.now = () => Math.round(clock.nowMs)))
  afterAll(() => void (Date.now = now))
}
