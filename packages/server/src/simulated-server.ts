/** A server and its clients on one virtual clock. All but the sockets and the proof of identity is what `serve` runs. */
import { Closure, isFinal } from '@diorama/crdt'
import {
  identityOf,
  isOnline,
  type NetworkConditions,
  type ClientSetup,
  PlayerSession,
  type SimulatedClient,
  SimulatedNetwork,
  type Simulation,
  TICK_SECONDS,
  type Realm
} from '@diorama/host'
import type { AuthoritativeScene } from './authoritative-scene.js'
import type { Input, PlayerSocket, Refusal, Seat } from './delivery/connections.js'
import { type ConnectionLimits, Roster } from './delivery/roster.js'
import { type Admit, BanWatch } from './moderation/ban-watch.js'
import { withRemovals } from './moderation/removals.js'
import type { StorageService } from './storage/routes.js'

export interface SimulatedServerOptions {
  seed: number
  network?: NetworkConditions
  realm?: Realm
  limits?: Partial<ConnectionLimits>
  storage: StorageService
  /** The scene must use the `storage` that it is given here, through which its kicks and bans reach the room. */
  start(context: { isRestart: boolean; seconds: number; storage: StorageService }): Promise<AuthoritativeScene>
  onRefusal(refusal: Refusal): void
}

interface InFlight {
  dueAt: number
  bytes: number
  arrive(): void
}

/** One connection. The server may hold on to it after the client has lost it. */
interface Line {
  seat: Seat | undefined
  /** False once the server has closed it, which the client hears later. */
  isOpen: boolean
  readonly up: InFlight[]
  readonly down: InFlight[]
}

interface Client extends SimulatedClient {
  readonly link: PlayerSession
  line: Line | undefined
  /** When it connects again, if it has no line. */
  retryAt: number
  /** What it was told when it was kicked or banned. It never connects again. */
  removalReason?: string
}

const RETRY_SECONDS = 0.25
/** A server learns of a lost connection up to this much later, which may be after the player is back. */
const UNNOTICED_SECONDS = 1

export class SimulatedServer extends SimulatedNetwork<Client> {
  scene!: AuthoritativeScene
  /** The room's storage, with the routes that kick and ban its players. @unpublished */
  readonly storage: StorageService
  private readonly bans: BanWatch
  /** The storage is asked about a line's player in each tick until their proof has arrived, and this has its answer. */
  private readonly admissions = new WeakMap<Line, Admit>()
  private readonly roster: Roster
  private readonly inputs: Input[] = []
  private lost: { seat: Seat; noticedAt: number }[] = []

  private constructor(private readonly options: SimulatedServerOptions) {
    super(options.seed, options.network, options.realm)
    this.roster = new Roster({
      ...options,
      nowSeconds: () => this.seconds,
      onInput: (input) => this.inputs.push(input)
    })
    this.bans = new BanWatch(options.storage)
    this.bans.rooms.add(this.roster)
    this.storage = withRemovals(options.storage, (removal) => this.bans.apply(removal))
  }

  static async start(options: SimulatedServerOptions): Promise<SimulatedServer> {
    const server = new SimulatedServer(options)
    server.scene = await options.start({ isRestart: false, seconds: 0, storage: server.storage })
    return server
  }

  /** Whether each client that can reach the server is connected, and is not waiting for the state. */
  isSettled(): boolean {
    return this.clients
      .filter((client) => isOnline(client) && !this.isHeld(client) && !client.simulation.ended)
      .filter(({ removalReason }) => removalReason === undefined)
      .every(({ link, line }) => line?.isOpen && link.isConnected && !link.awaitsState)
  }

  /** What a client was told when it was kicked or banned, if it was. @unpublished */
  removalReasonOf(simulation: Simulation): string | undefined {
    return this.clientOf(simulation).removalReason
  }

  /** How many times a client has been put somewhere by the server. */
  placingsOf(simulation: Simulation): number {
    return this.clientOf(simulation).link.placings
  }

  /** Starts the scene again as after a crash: it has no warning, and only its storage is kept. */
  async restart(): Promise<void> {
    this.roster.expelAll(Closure.Restarting, 'the scene is restarting')
    this.inputs.length = 0
    this.scene.simulation.dispose()
    this.scene = await this.options.start({ isRestart: true, seconds: this.seconds, storage: this.storage })
  }

  override leave(simulation: Simulation): void {
    const { line } = this.clientOf(simulation)
    for (const { arrive } of line?.up ?? []) arrive()
    line?.seat?.leave()
    super.leave(simulation)
  }

  override dispose(): void {
    super.dispose()
    this.scene.simulation.dispose()
  }

  protected async startClient(
    start: (setup: Pick<ClientSetup, 'comms' | 'realm'>) => Promise<Simulation>
  ): Promise<Client> {
    const link = new PlayerSession(this.unconnectedRealm)
    const simulation = await start({ comms: link, realm: this.unconnectedRealm })
    link.attach(simulation.world)
    return { simulation, link, line: undefined, retryAt: 0, offlineUntil: undefined, heldUntil: 0 }
  }

  protected connect(client: Client): void {
    if (client.removalReason !== undefined) return
    const line: Line = (client.line = { seat: undefined, isOpen: true, up: [], down: [] })
    const socket: PlayerSocket = {
      get bufferedBytes() {
        return line.down.reduce((sum, { bytes }) => sum + bytes, 0)
      },
      send: (message) =>
        client.line === line && this.carry(line.down, message.length, () => client.link.onMessage(message)),
      close: (code, reason) => {
        line.isOpen = false
        if (client.line !== line) return
        this.carry(line.down, 0, () => {
          if (code === Closure.Kicked || code === Closure.Banned) client.removalReason = reason
          this.hangUp(client, isFinal(code))
        })
      }
    }
    this.carry(
      line.up,
      0,
      () => (line.seat = this.admissions.get(line)?.(socket, () => this.roster.admit(socket, identityOf(client))))
    )
  }

  protected cut(client: Client): void {
    const seat = client.line?.seat
    if (seat) this.lost.push({ seat, noticedAt: this.seconds + this.random() * UNNOTICED_SECONDS })
    this.hangUp(client, false)
  }

  protected async tickAll(): Promise<void> {
    const { seconds } = this
    for (const { seat, noticedAt } of this.lost) if (noticedAt <= seconds) seat.leave()
    this.lost = this.lost.filter(({ noticedAt }) => noticedAt > seconds)
    for (const client of this.clients) {
      if (!client.line && isOnline(client) && client.retryAt <= seconds) this.connect(client)
      const { line } = client
      if (line?.isOpen && !line.seat) this.admissions.set(line, await this.bans.prepareAdmission(identityOf(client)))
      this.arrive(client, 'up')
    }

    const inputs = this.inputs.splice(0)
    if (this.scene.simulation.ended) this.roster.expelAll(Closure.Restarting, 'the scene has ended')
    else this.roster.deliver(await this.scene.tick(TICK_SECONDS, inputs))

    for (const client of this.clients) {
      this.arrive(client, 'down')
      const { simulation, link, line } = client
      const send = (message: Uint8Array): void =>
        line && this.carry(line.up, message.length, () => line.seat?.receive(message))
      await link.tick(simulation, { send })
    }
  }

  private carry(queue: InFlight[], bytes: number, arrive: () => void): void {
    if (bytes > 0) this.packetsSent++
    this.bytesSent += bytes
    queue.push({ dueAt: Math.max(queue.at(-1)?.dueAt ?? 0, this.dueTime()), bytes, arrive })
  }

  private arrive(client: Client, direction: 'up' | 'down'): void {
    if (this.isHeld(client)) return
    while (client.line && client.line[direction][0]?.dueAt <= this.seconds) client.line[direction].shift()!.arrive()
  }

  private hangUp(client: Client, isLast: boolean): void {
    client.line = undefined
    client.retryAt = isLast ? Infinity : this.seconds + RETRY_SECONDS
    client.link.onClose()
  }
}
