/** What `setInterest` costs a room. Its servers run in this process, with no sockets, and take their ticks in turn. */
import { bundle, loadProject } from '@diorama/build'
import { PacketKind, type WireFrame } from '@diorama/crdt'
import { decodeFrames, encodeFrames, guestIdentity, seededRandom, TICK_SECONDS } from '@diorama/host'
import { AuthoritativeScene, type Input } from '@diorama/server'
import { median, printTable, printTarget, rounded } from '../report.js'
import { withScene } from './process.js'

const PLAYERS = Array.from({ length: 50 }, (_, i) => guestIdentity(i + 1))
const SIDE_METRES = 320
const STEP_METRES = 0.15
const WARMING_TICKS = 40
const MEASURED_TICKS = 120
const MOST_JOINING_TICKS = 1000
const INTERESTS = {
  none: 'No rule',
  cards: 'A rule that hides 100 cards',
  distance: 'A distance of 40 m',
  banned: 'A rule that always reads the address'
}

type Interest = keyof typeof INTERESTS
type Delivery = Awaited<ReturnType<AuthoritativeScene['tick']>>[number]

function fail(what: unknown): never {
  throw new Error(`The benchmark's scene failed: ${JSON.stringify(what)}`)
}

const messageOf = (connection: number, frame: WireFrame): Input => ({
  type: 'message',
  connection,
  message: encodeFrames([frame])
})

const endsState = ({ message }: Delivery): boolean =>
  decodeFrames(message)!.some(
    (frame) => frame.type === 'binary' && frame.data.length === 1 && frame.data[0] === PacketKind.State
  )

/** A server whose players walk in circles all over its square, and read all that they are sent at once. */
class Room {
  readonly tickMs: number[] = []
  bytesSent = 0
  private ticks = 0
  private readonly centres: { x: number; z: number }[]

  private constructor(private readonly scene: AuthoritativeScene) {
    const random = seededRandom(1)
    this.centres = PLAYERS.map(() => ({ x: random() * SIDE_METRES, z: random() * SIDE_METRES }))
  }

  static async start(code: string, interest: Interest, changing: number): Promise<Room> {
    const setup = { interest, changing, holders: PLAYERS.map(({ userId }) => userId) }
    const scene = await AuthoritativeScene.start(
      {
        bundle: { code: `var SETUP = ${JSON.stringify(setup)};${code}`, path: 'bin/index.js' },
        sceneJson: { scene: { base: '0,0', parcels: ['0,0'] }, serverStrict: true, serverMovement: false },
        variables: {}
      },
      { seed: 1, startTimeMs: 0, limits: { runMs: 60_000 }, storage: fail, onLog: fail, onError: fail, onRefusal: fail }
    )
    return new Room(scene)
  }

  /** Has all players ask for the state in one tick. Returns how many ticks pass until the last has it. */
  async join(): Promise<number> {
    await this.tick(PLAYERS.map((identity, connection) => ({ type: 'join', connection, identity })))
    for (let i = 0; i < 3; i++) await this.tick([])
    const waiting = new Set(PLAYERS.keys())
    const request: WireFrame = { type: 'binary', data: Uint8Array.of(PacketKind.StateRequest, PacketKind.Shapes) }
    let inputs = PLAYERS.map((_, connection) => messageOf(connection, request))
    let ticks = 0
    for (; waiting.size > 0 && ticks < MOST_JOINING_TICKS; ticks++) {
      const deliveries = await this.tick(inputs)
      inputs = []
      for (const delivery of deliveries) {
        const { to, stateBytes = 0 } = delivery
        const isLast = endsState(delivery)
        for (const connection of to === 'all' ? PLAYERS.keys() : to) {
          if (stateBytes > 0) inputs.push({ type: 'read', connection, stateBytes })
          if (isLast) waiting.delete(connection)
        }
      }
    }
    return ticks
  }

  async measureTick(): Promise<void> {
    const moves = this.moves()
    const before = process.cpuUsage()
    const deliveries = await this.scene.tick(TICK_SECONDS, moves)
    const { user, system } = process.cpuUsage(before)
    this.tickMs.push((user + system) / 1000)
    for (const { to, message } of deliveries) this.bytesSent += message.length * (to === 'all' ? PLAYERS : to).length
  }

  tick(inputs: Input[]): Promise<Delivery[]> {
    return this.scene.tick(TICK_SECONDS, [...inputs, ...this.moves()])
  }

  dispose(): void {
    this.scene.simulation.dispose()
  }

  private moves(): Input[] {
    const radius = 20
    const angle = (this.ticks++ * STEP_METRES) / radius
    return this.centres.map(({ x, z }, connection) => {
      const position = { x: x + radius * Math.cos(angle), y: 0, z: z + radius * Math.sin(angle) }
      return messageOf(connection, { type: 'move', epoch: 0, isByScene: false, position, yaw: angle })
    })
  }
}

async function compare(code: string, changing: number, withTargets: Interest[]): Promise<void> {
  const interests = Object.keys(INTERESTS) as Interest[]
  const rooms: Room[] = []
  const joinTicks: number[] = []
  for (const interest of interests) {
    const room = await Room.start(code, interest, changing)
    rooms.push(room)
    joinTicks.push(await room.join())
    for (let tick = 0; tick < WARMING_TICKS; tick++) await room.tick([])
  }
  for (let tick = 0; tick < MEASURED_TICKS; tick++) for (const room of rooms) await room.measureTick()
  for (const room of rooms) room.dispose()

  const tickMs = rooms.map((room) => median(room.tickMs))
  console.log(`${changing} of 5,000 entities change in each tick, and ${PLAYERS.length} players walk.\n`)
  printTable(
    ['Room', 'Median tick, ms of CPU', 'Over no rule', 'Ticks to join', 'Bytes to a player in a tick'],
    rooms.map(({ bytesSent }, i) => [
      INTERESTS[interests[i]],
      rounded(tickMs[i]),
      rounded(tickMs[i] / tickMs[0]),
      String(joinTicks[i]),
      rounded(bytesSent / MEASURED_TICKS / PLAYERS.length)
    ])
  )
  for (const i of withTargets.map((interest) => interests.indexOf(interest))) {
    printTarget(`${INTERESTS[interests[i]]}: its tick over that with no rule`, tickMs[i] / tickMs[0], { atMost: 1.5 })
    printTarget(`${INTERESTS[interests[i]]}: ticks until all have joined`, joinTicks[i], { atMost: 60 })
  }
  console.log()
}

export function benchInterest(): Promise<void> {
  return withScene('market', async (dir) => {
    const { code } = await bundle(loadProject(dir), { production: true })
    await compare(code, 1000, ['cards', 'distance'])
    // The pass costs the same however little changes, so this room shows that fixed part.
    await compare(code, 100, [])
  })
}
