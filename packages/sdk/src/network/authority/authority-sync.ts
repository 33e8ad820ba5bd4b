/**
 * Shares entities through an authoritative server, over the host's binary bus. The same class runs at both ends.
 *
 * It sorts the packets that come in, and orders those that go out. On a player's machine `ClientSide` applies the
 * scene's writes at once and takes the server's corrections. On the server `ServerSide` applies only the writes that the
 * `ChangeValidator` accepts, and sends them to all. Both keep a `SharedState`, and drop what `Shapes` says that they
 * would misread.
 */
import { PacketKind } from '@diorama/crdt'
import type { Entity, IEngine, Vector3Type } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, currentHost, type Network, storeOf } from '@diorama/ecs/internal'
import { aboutPlayer } from '../../internal/current-player.js'
import { keepAuthored } from '../authored-values.js'
import { decodeString } from '../binary-message-bus.js'
import { copiesOf, type PacketGroup, type SendBinary } from '../packets.js'
import { NetworkParents } from '../parents.js'
import { ClientSide } from './state/client-side.js'
import { ServerClock, stamped } from './clock.js'
import { open } from './messaging/envelope.js'
import { doublesIn, doublesPacket, RunAnnouncer } from './hosted-server.js'
import { Messages } from './messaging/messages.js'
import { addTo } from './packet-groups.js'
import { unpack } from './packs.js'
import { AUTH_SERVER_PEER_ID, type Post } from './protocol.js'
import { RequestExchange } from './messaging/requests.js'
import { ServerSide } from './state/server-side.js'
import { ShapeKind } from './shapes/own-shapes.js'
import { readShapePacket, Topic } from './shapes/shape-packets.js'
import { Shapes } from './shapes/shapes.js'
import { SharedState, type Side } from './state/shared-state.js'
import { ChangeValidator } from './validation/change-validator.js'

export interface AuthorityHost {
  sendBinary: SendBinary
  /** It must be right by the first tick. */
  isServer(): boolean
  /** Set for a bot, which defines only the components and messages that it needs. */
  isPartial?: boolean
  /** Without it, the `RealmInfo` component says whether there is a connection. */
  watchConnection?(listener: (isConnected: boolean) => void): void
  /** For a host that packs a server's packets: takes the test of who can read a pack. */
  packOnlyFor?(test: (recipient: string) => boolean): void
  /** Moves the player, for a server that cannot. */
  movePlayer?(position: Vector3Type): Promise<unknown>
}

/** The bundler sets it from scene.json, so that a strict scene is strict on any server. */
declare const DIORAMA_STRICT: boolean | undefined

/** How many messages a player keeps that came before the state. */
const MAX_EARLY = 10_000

export class AuthoritySync implements Network {
  readonly state: SharedState
  readonly parents: NetworkParents
  readonly shapes: Shapes
  readonly messages: Messages
  readonly requests: RequestExchange
  readonly clock = new ServerClock()
  readonly client: ClientSide
  readonly server: ServerSide
  private readonly isStrict =
    (typeof DIORAMA_STRICT === 'boolean' && DIORAMA_STRICT) || currentHost()?.server?.isStrict === true
  private readonly validator: ChangeValidator
  private isConnected = false
  private inbox: Uint8Array[] = []
  /** The server's run and each side's shapes go out first, since they say how the rest is to be read. */
  private opening: PacketGroup[] = []
  /** Changes go out before messages, so that a listener sees the state that its message's sender saw. */
  private aboutState: PacketGroup[] = []
  private spoken: PacketGroup[] = []
  private readonly announcer = new RunAnnouncer((packet, to) => addTo(this.opening, packet, to ?? []))
  /** For a player: which run of the server the state is from, if the server says. */
  private serverRun: number | undefined
  private early: Uint8Array[] = []
  /** Whether the connection has ended since the last tick. */
  private hasJustDisconnected = false
  private readonly refusals = new Map<string, { address: string; reason: string; count: number }>()

  constructor(
    engine: IEngine,
    private readonly host: AuthorityHost
  ) {
    const core = coreOf(engine)
    const state = (this.state = new SharedState(engine))
    const postTo =
      (list: 'opening' | 'aboutState' | 'spoken'): Post =>
      (packet, to) => {
        const address = !host.isServer() ? [AUTH_SERVER_PEER_ID] : to
        if (address?.length !== 0) addTo(this[list], packet, address ?? [])
      }
    this.parents = new NetworkParents(engine, {
      byEntity: state.byEntity,
      resolve: (identity) => state.find(identity)?.entity
    })
    const shapes = (this.shapes = new Shapes(engine, postTo('opening'), host))
    this.messages = new Messages(core, postTo('spoken'), shapes)
    this.requests = new RequestExchange(core, postTo('spoken'), host.isServer, shapes)
    this.client = new ClientSide(state, postTo('aboutState'), shapes.ofServer)
    this.validator = new ChangeValidator(state, this.isStrict, (id, sender) => shapes.agreeOnComponent(id, sender))
    const refuse = (address: string, reason: string): void => this.refuse(address, reason)
    this.server = new ServerSide(state, postTo('aboutState'), refuse, this.validator, currentHost()?.server)
    if (host.watchConnection) host.watchConnection((isConnected) => this.setConnected(isConnected))
    else
      storeOf(components.RealmInfo(engine)).watchers.push((_, realm) =>
        this.setConnected(realm.isConnectedSceneRoom ?? false)
      )
    host.packOnlyFor?.((recipient) => shapes.ofPlayers.readsPacks(recipient))
    core.network = this
  }

  get side(): Side {
    return this.host.isServer() ? this.server : this.client
  }

  /** Whether this is the server, on a host other than Diorama's. */
  private get isHosted(): boolean {
    return this.host.isServer() && !currentHost()
  }

  /** Asks a player's own scene to move them. It follows the tick's changes, as a message does. */
  askToMove(address: string, { x, y, z }: Vector3Type): void {
    addTo(this.spoken, doublesPacket(PacketKind.Teleport, [x, y, z]), [address])
  }

  /** Fetches what has arrived. Called before a tick, it saves each packet a tick of waiting. */
  poll(peerData: PacketGroup[] = []): Promise<void> {
    return this.host.sendBinary({ data: [], peerData }).then(({ data }) => {
      if (data?.length) this.inbox = this.inbox.concat(copiesOf(data))
    })
  }

  beforeWrite(entity: Entity, componentId: number, timestamp: number): void {
    keepAuthored(this.state.core, this.state.byEntity, entity, componentId, timestamp)
  }

  receive(): void {
    const { inbox, client } = this
    const isServer = this.host.isServer()
    this.inbox = []
    client.adoptClaimed()
    for (const frame of inbox) {
      const packet = frame.subarray(1 + frame[0])
      if (packet.length === 0) continue
      const sender = this.senderOf(frame)
      if (isServer) aboutPlayer(sender, () => this.fromPlayer(packet, sender))
      else if (sender === AUTH_SERVER_PEER_ID) this.fromServer(packet)
    }
    client.settle()
    client.settleTweens()
    if (this.hasJustDisconnected) this.siftEarly()
    this.reviewParents()
    if (this.state.hasGrown) this.parents.retry()
    this.state.hasGrown = false
    this.parents.update(({ entityId }) => this.state.retell(entityId as Entity))
    this.setReady(isServer ? this.isConnected : client.hasState)
    if (client.hasState && this.early.length > 0) for (const packet of this.early.splice(0)) this.fromServer(packet)
    this.requests.expire()
  }

  collect(outbox: readonly number[]): void {
    // Before any request for the state, so that a player who has that knows the time too. Not while the state arrives,
    // which would delay the answers.
    const ping = this.isConnected && !this.host.isServer() && !this.client.isReceivingState && this.clock.ask()
    if (ping) addTo(this.aboutState, ping, [AUTH_SERVER_PEER_ID])
    if (this.isConnected && this.isHosted) this.announcer.tellAllIfDue()
    if (!this.host.isServer()) this.shapes.ofServer.compare()
    this.reviewParents()
    this.side.flush(outbox)
    if (this.refusals.size === 0) return
    currentHost()?.server?.refused([...this.refusals.values()])
    this.refusals.clear()
  }

  amend(batch: Uint8Array): void {
    this.parents.amend(batch)
  }

  send(): Promise<void> {
    const { ofPlayers, ofServer } = this.shapes
    if (this.host.isServer()) ofPlayers.flush()
    else if (this.isConnected) ofServer.flush()
    const groups = this.opening.concat(this.aboutState, this.spoken)
    if (this.isHosted) this.announcer.precede(groups, (player) => ofPlayers.hasJoined(player))
    this.opening = []
    this.aboutState = []
    this.spoken = []
    return this.poll(groups)
  }

  private setConnected(isConnected: boolean): void {
    if (isConnected === this.isConnected) return
    this.isConnected = isConnected
    this.client.setConnected(isConnected)
    this.hasJustDisconnected = !isConnected
    if (!isConnected) return this.setReady(false)
    this.clock.reset()
    this.shapes.ofServer.isCurrent = false
  }

  /** To the scene this is a reconnect, after which it takes the server's shapes and state. */
  private joinAgain(): void {
    if (this.isConnected) for (const isConnected of [false, true]) this.setConnected(isConnected)
  }

  /** The next server may have other shapes, so the messages that wait are judged by those of the one that sent them. */
  private siftEarly(): void {
    const { ofServer } = this.shapes
    this.hasJustDisconnected = false
    this.early = this.early.filter((packet) => {
      const envelope = ofServer.isCurrent && open(packet)
      return envelope && ofServer.useName(ShapeKind.Message, envelope.name)
    })
  }

  private reviewParents(): void {
    if (this.state.hasGrown) this.validator.reviewParents((address, reason) => this.refuse(address, reason))
  }

  private setReady(isReady: boolean): void {
    if (isReady === this.messages.isReady) return
    this.requests.setReady(isReady)
    this.messages.setReady(isReady)
  }

  private senderOf(frame: Uint8Array): string {
    const bytes = frame.subarray(1, 1 + frame[0])
    // Addresses are ASCII, which this reads many times faster.
    const text = String.fromCharCode.apply(null, bytes as unknown as number[])
    return (/^[ -~]*$/.test(text) ? text : decodeString(bytes)).toLowerCase()
  }

  private fromPlayer(packet: Uint8Array, sender: string): void {
    const [kind] = packet
    const { ofPlayers } = this.shapes
    const isSpoken = kind === PacketKind.Event || kind === PacketKind.Request
    const awaitsJoin = kind !== PacketKind.StateRequest && this.isHosted && ofPlayers.awaitsJoin(sender)
    if (awaitsJoin && (isSpoken || kind === PacketKind.Changes)) return
    let fault: string | undefined
    if (isSpoken) {
      const envelope = open(packet, this.isStrict)
      if (!envelope) fault = 'a message that is cut off'
      else
        fault =
          kind === PacketKind.Event ? this.messages.receive(envelope, sender) : this.requests.answer(envelope, sender)
    } else if (kind === PacketKind.Clock) {
      const reply = stamped(packet)
      if (reply) addTo(this.aboutState, reply, [sender])
    } else if (kind === PacketKind.Shapes) {
      fault = ofPlayers.receive(packet, sender)
    } else {
      if (kind === PacketKind.StateRequest) ofPlayers.noteStateRequest(packet, sender)
      if (kind === PacketKind.StateRequest && this.isHosted) this.announcer.tell(sender)
      this.server.receive(packet, sender)
    }
    if (fault) this.refuse(sender, fault)
  }

  private fromServer(packet: Uint8Array): void {
    const [kind] = packet
    if (kind === PacketKind.Pack) return unpack(packet).forEach((each) => this.fromServer(each))
    if (kind === PacketKind.Clock) return this.clock.receive(packet)
    if (kind === PacketKind.Run) return this.noteRun(doublesIn(packet)[0])
    if (kind === PacketKind.Shapes) return this.takeShapes(packet)
    if (kind === PacketKind.Teleport) {
      const [x, y, z] = doublesIn(packet)
      return this.state.core.faults.watch(Promise.resolve(this.host.movePlayer?.({ x, y, z })), 'teleportPlayer')
    }
    if (kind === PacketKind.Changes || kind === PacketKind.Correction || kind === PacketKind.State)
      return this.client.receive(packet)
    if (kind === PacketKind.Event && (!this.messages.isReady || this.early.length > 0)) {
      if (this.early.length < MAX_EARLY) this.early.push(packet)
      return
    }
    const envelope = open(packet)
    if (!envelope) return
    if (kind === PacketKind.Reply || kind === PacketKind.Failure) return this.requests.settle(kind, envelope)
    const fault = kind === PacketKind.Event && this.messages.receive(envelope, AUTH_SERVER_PEER_ID)
    if (fault) this.state.core.faults.warn(fault, `The server sent ${fault}. Register messages in code that both run.`)
  }

  private takeShapes(packet: Uint8Array): void {
    const body = readShapePacket(packet)
    if (body?.topic === Topic.Unknown && this.client.hasState) this.joinAgain()
    else if (body) this.shapes.ofServer.receive(body)
  }

  private noteRun(run: number): void {
    const hasRestarted = this.serverRun !== undefined && this.serverRun !== run
    this.serverRun = run
    if (!hasRestarted) return
    this.siftEarly()
    this.joinAgain()
  }

  private refuse(address: string, reason: string): void {
    const entry = this.refusals.get(address + reason) ?? { address, reason, count: 0 }
    entry.count++
    this.refusals.set(address + reason, entry)
  }
}
