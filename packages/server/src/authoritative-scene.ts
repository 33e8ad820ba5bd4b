/** A scene that runs as its own server: a sandbox, a world with no viewer, and the players. It has no clock or socket. */
import { PacketKind, SERVER_ADDRESS, type WireFrame } from '@diorama/crdt'
import type { CreationLimits } from '@diorama/ecs/internal'
import {
  type CommsChannel,
  decodeFrames,
  LOCAL_REALM,
  type Packet,
  type SceneHost,
  type SceneHostOptions,
  type Simulation,
  type SimulationOptions
} from '@diorama/host'
import { type CpuProfile, startSceneInNode } from '@diorama/host/node'
import { cutText, HostLimitError } from '@diorama/sandbox'
import type { EngineName } from '@diorama/sandbox/node'
import { MAIL_ADDRESS, sortMail } from '@diorama/sdk/network/authority/interest/mail-sorting'
import type { Vector } from '@diorama/world'
import { checkedVector, hasRoomOfParcels } from '@diorama/world/internal'
import { Avatars } from './movement/avatars.js'
import { Outbox, payloadBytesOf } from './delivery/outbox.js'
import { type ExpectedPlayers, isUsablePoint } from './movement/move-validator.js'
import type { Delivery, Input, Refusal } from './delivery/connections.js'
import { movementRulesOf, type SceneSource } from './scene-source.js'
import { StatePacing } from './delivery/state-pacing.js'
import type { StorageService } from './storage/routes.js'
import { SceneAccess } from './storage/scene-access.js'

export interface AuthorityOptions
  extends
    Omit<SimulationOptions, 'sceneJson' | 'layout' | 'files' | 'initialState' | 'user' | 'comms' | 'answerSigned'>,
    Pick<SceneHostOptions, 'limits' | 'profile' | 'seed' | 'startTimeMs' | 'maxLineLength' | 'onLog' | 'onError'> {
  engine?: EngineName
  /** @unpublished */
  overwritesBuffers?: boolean
  /** By default they move as explorers do, and in a preview they leave the room as on the desktop. @unpublished */
  players?: ExpectedPlayers
  storage: StorageService
  creationLimits?: Partial<CreationLimits>
  /** Whether it takes over from an earlier run, whose players will come back. */
  isRestart?: boolean
  onRefusal(refusal: Refusal): void
  /** @unpublished */
  cpuProfile?: CpuProfile
  /** @unpublished */
  onEachError?: SceneHostOptions['onEachError']
  /** @unpublished */
  onPlayerLog?: SceneHostOptions['onPlayerLog']
  /** @unpublished */
  runGuest?: SceneHostOptions['runGuest']
}

/** The most that a scene may send its players in one tick. A packet for all of them counts once. */
const MAX_SENT_BYTES = 64 * 1024 * 1024
const PACKET_OVERHEAD_BYTES = 128
const MAX_REASON_LENGTH = 500

export class AuthoritativeScene {
  simulation!: Simulation
  /** @unpublished */
  host!: SceneHost
  private avatars: Avatars | undefined
  private readonly outbox = new Outbox()
  private readonly pacing = new StatePacing(() => this.simulation.world.seconds)
  private sentBytes = 0
  private readonly comms: CommsChannel = {
    send: (packet, to) =>
      packet.bus === 'binary' && to[0] === MAIL_ADDRESS
        ? sortMail(packet.data, JSON.parse(to[1]), (data, players) => this.send({ bus: 'binary', data }, players!))
        : this.send(packet, to)
  }

  private constructor(private readonly storage: SceneAccess) {}

  static async start(source: SceneSource, options: AuthorityOptions): Promise<AuthoritativeScene> {
    const { bundle, sceneJson, initialState, files, folder, variables } = source
    const { realm = LOCAL_REALM, onRefusal } = options
    const scene = new AuthoritativeScene(new SceneAccess(options.storage, realm.baseUrl, variables))
    const server: SceneHostOptions['server'] = {
      limits: options.creationLimits,
      isStrict: sceneJson.serverStrict,
      sortsMail: true,
      watchesStart: options.isRealTime,
      hasRoomForState: (addresses) =>
        addresses.map((address) => scene.pacing.canSend(scene.avatars?.connectionOf(address))),
      refused: (refusals) =>
        refusals.forEach(({ address, reason, count }) =>
          onRefusal({
            address: cutText(String(address), MAX_REASON_LENGTH),
            kind: 'change',
            reason: cutText(String(reason), MAX_REASON_LENGTH),
            count: count >>> 0
          })
        ),
      teleport: ({ address, position }) => scene.teleport(address, position)
    }
    const { simulation, host } = await startSceneInNode({
      ...options,
      sceneJson: JSON.stringify(sceneJson),
      layout: sceneJson,
      bundle,
      files,
      folder,
      initialState,
      server,
      isServer: true,
      user: { userId: SERVER_ADDRESS, displayName: 'Server', isGuest: true },
      comms: scene.comms,
      answerSigned: (request) => scene.storage.answer(request)
    })
    scene.simulation = simulation
    scene.host = host
    const { players = { moveAsExplorers: true, leaveRoomOutside: realm.isPreview && hasRoomOfParcels(sceneJson) } } =
      options
    scene.avatars = new Avatars(simulation.world, scene.outbox, {
      ...options,
      players,
      movement: movementRulesOf(source)
    })
    return scene
  }

  /** Whether a call to the storage is under way. */
  get isStoring(): boolean {
    return this.storage.waiting > 0
  }

  /** @unpublished */
  get players(): number {
    return this.avatars?.count ?? 0
  }

  heapBytes(): number {
    return this.host.ended ? 0 : this.host.heapBytes()
  }

  async tick(seconds: number, inputs: Input[]): Promise<Delivery[]> {
    const avatars = this.avatars!
    avatars.advance(seconds)
    for (const input of inputs) this.take(input)
    avatars.announceMoves()
    await this.simulation.tick(seconds)
    this.sentBytes = 0
    return this.simulation.ended ? [] : this.outbox.take()
  }

  /** False if there is no such player. */
  teleport(address: string, position: Vector): boolean {
    const point = checkedVector(position, 'teleportPlayer')
    if (typeof address !== 'string' || !isUsablePoint(point))
      throw new Error('teleportPlayer needs an address, and a point within 1,000 km of the scene.')
    return this.avatars?.teleport(address, point) ?? false
  }

  private take(input: Input): void {
    const { connection } = input
    switch (input.type) {
      case 'join':
        return this.avatars!.join(connection, input.identity)
      case 'leave':
        this.pacing.leave(connection)
        return this.avatars!.leave(connection)
      case 'read':
        return this.pacing.read(connection, input.stateBytes)
      case 'dropped':
        return this.pacing.allowAnother(connection)
      case 'message':
        for (const frame of decodeFrames(input.message) ?? []) this.receive(connection, frame)
    }
  }

  private receive(connection: number, frame: WireFrame): void {
    const sender = this.avatars!.addressOf(connection)
    if (sender === undefined) return
    if (frame.type === 'move') return this.avatars!.move(connection, frame)
    if (frame.type === 'binary' && frame.data[0] === PacketKind.Clock) this.avatars!.noteTick(connection)
    if (frame.type === 'binary' && this.pacing.admits(connection, frame.data))
      return this.comms.onPacket?.({ bus: 'binary', data: frame.data }, sender)
    if (frame.type !== 'text') return
    this.comms.onPacket?.(frame.packet, sender)
    this.outbox.add('all', { type: 'text', packet: frame.packet, sender })
  }

  private send(packet: Packet, addresses: string[]): void {
    const { avatars, pacing } = this
    if (!avatars?.count) return
    const frame: WireFrame =
      packet.bus === 'binary' ? { type: 'binary', data: packet.data } : { type: 'text', packet, sender: SERVER_ADDRESS }
    this.sentBytes += payloadBytesOf(frame) + PACKET_OVERHEAD_BYTES + addresses.length * 8
    if (this.sentBytes > MAX_SENT_BYTES)
      throw new HostLimitError(
        `the scene sent its players more than the limit of ${MAX_SENT_BYTES} bytes in one tick. Send less.`
      )

    const kind = packet.bus === 'binary' && packet.data[0]
    if (addresses.length > 0) {
      const to = [...new Set(addresses.flatMap((address) => avatars.connectionOf(String(address)) ?? []))]
      if (frame.type === 'binary' && kind === PacketKind.State)
        for (const connection of to) pacing.sent(connection, frame.data)
      // What goes to all is sent as differences.
      this.outbox.add(to.length > 1 && to.length === avatars.count ? 'all' : to, frame)
    } else if (kind === PacketKind.Changes && pacing.receiving.size > 0) {
      this.outbox.add(
        avatars.connections().filter((connection) => !pacing.receiving.has(connection)),
        frame
      )
    } else {
      this.outbox.add('all', frame)
    }
  }
}
