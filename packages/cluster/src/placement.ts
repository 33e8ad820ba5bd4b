/**
 * All that the cluster asks of Colyseus: which nodes and rooms there are, where a new room opens, and whether a node is
 * gone. A Colyseus room stands for an instance, and has no clients: players keep their own socket and its checks.
 */
import { setTimeout } from 'node:timers/promises'
import { type IRoomCache, matchMaker, Room } from '@colyseus/core'
import { setLogger } from '@colyseus/core/Logger'
import type { RunningRoom } from '@diorama/server/serve'
import type { ClusterInstance } from './cluster-instance.js'
import type { RedisConnection } from './redis-connection.js'

export interface InstanceName {
  scene: string
  number: number
}

export interface Placed {
  roomId: string
  /** The public address of the room's node. */
  address: string
}

export interface InstanceOpener {
  /** Rejects if the instance is live elsewhere. */
  open(roomId: string, name: InstanceName): Promise<ClusterInstance>
}

/** How many players one of a scene's rooms takes, and how many rooms it may have. */
export interface InstanceLimits {
  players: number
  max: number
}

/** A room that this node has asked to be opened, with how many players wait for it. */
interface Opening extends InstanceName {
  waiting: number
  done: Promise<unknown>
}

const ROOM_TYPE = 'scene'
const ADDRESSES = 'diorama:addresses'
/** A node that has not answered by now has its health checked, while its answer is still awaited. */
const DOUBT_MS = 250

class SceneRoom extends Room {
  override autoDispose = false
  override patchRate = null
  instance: ClusterInstance | undefined

  reserve(address: string): string {
    const answer = this.instance!.reserve(address)
    if (this.instance!.isFull && !this.locked) void this.lock()
    return answer
  }

  describe(): RunningRoom {
    const { supervised, options } = this.instance!
    return {
      name: supervised.name,
      version: options.version.id,
      players: supervised.players,
      state: supervised.shownState
    }
  }

  override onBeforeShutdown(): void {
    // The node closes its instances, and each then takes its room along.
  }
}

export class Placement {
  /** The public addresses of the nodes, as last heard. */
  addresses: string[] = []
  private readonly openings = new Set<Opening>()

  constructor(
    private readonly redis: RedisConnection,
    private readonly publicAddress: string
  ) {}

  async join(opener: InstanceOpener): Promise<void> {
    // It would print to stdout, among the JSON. The node logs each outage and each room that does not open itself.
    const quiet = (): void => {}
    setLogger({ debug: quiet, error: quiet, info: quiet, trace: quiet, warn: quiet })
    await matchMaker.setup(this.redis.presence, this.redis.driver, this.publicAddress)
    class LocalRoom extends SceneRoom {
      override async onCreate(name: InstanceName): Promise<void> {
        this.instance = await opener.open(this.roomId, name)
      }

      override onDispose(): Promise<void> | undefined {
        return this.instance?.close('it has no listing')
      }
    }
    matchMaker.defineRoomType(ROOM_TYPE, LocalRoom).filterBy(['scene', 'number'] as never)
    await matchMaker.accept()
    await this.announce()
  }

  /** Says again that this node and its rooms exist, since Redis may have been emptied or the node taken for gone. */
  async announce(): Promise<void> {
    const { presence } = this.redis
    if (matchMaker.state !== matchMaker.MatchMakerState.READY) return
    await Promise.all([
      presence.hset(ADDRESSES, matchMaker.processId, this.publicAddress),
      matchMaker.stats.persist(true),
      matchMaker.restoreMissingRoomCaches()
    ])
    const [addresses, members] = await Promise.all([presence.hgetall(ADDRESSES), matchMaker.stats.fetchAll()])
    const isMember = (id: string): boolean => members.some(({ processId }) => processId === id)
    this.addresses = [
      ...new Set(
        Object.keys(addresses)
          .filter(isMember)
          .map((id) => addresses[id])
      )
    ]
    for (const id of Object.keys(addresses)) if (!isMember(id)) await presence.hdel(ADDRESSES, id)
  }

  /** A full room is asked for a seat only when no further one may open. */
  setFull(roomId: string, isFull: boolean): void {
    const room = matchMaker.getLocalRoomById(roomId)
    if (room && room.locked !== isFull) void (isFull ? room.lock() : room.unlock())
  }

  unlist(roomId: string): void {
    void matchMaker.getLocalRoomById(roomId)?.disconnect()
  }

  /** One attempt at a seat. `again` follows an attempt to open a room, or the loss of one. */
  async reserve(scene: string, address: string, { players, max }: InstanceLimits): Promise<Placed | 'full' | 'again'> {
    const listings = await this.listingsOf(scene)
    listings.sort((a, b) => Number(a.locked) - Number(b.locked) || a.metadata.number - b.metadata.number)
    const taken = new Set<number>(listings.map(({ metadata }) => metadata.number))
    let areAllFull = true
    for (const listing of listings) {
      if (listing.locked && taken.size < max) break
      const answer = await this.ask(listing, address)
      if (answer === 'reserved') return { roomId: listing.roomId, address: listing.publicAddress! }
      areAllFull &&= answer === 'full'
    }
    if (!areAllFull) return 'again'

    // Those who arrive together open as many rooms at once as they will fill.
    const openings = [...this.openings].filter((each) => each.scene === scene)
    for (const { number } of openings) taken.add(number)
    let number = 1
    while (taken.has(number)) number++
    const opening =
      openings.find(({ waiting }) => waiting < players) ??
      (number <= max ? this.open({ scene, number }, listings) : openings[0])
    if (!opening) return 'full'
    opening.waiting++
    await opening.done
    return 'again'
  }

  /** A scene's rooms, on all nodes; nothing if one of them does not answer. */
  async roomsOf(scene: string): Promise<RunningRoom[] | undefined> {
    const listings = await this.listingsOf(scene)
    const answers = await Promise.all(
      listings.map(({ roomId }) =>
        matchMaker.remoteRoomCall<SceneRoom, 'describe'>(roomId, 'describe').catch(() => undefined)
      )
    )
    const silent = new Set(listings.flatMap(({ roomId }, i) => (answers[i] ? [] : roomId)))
    // A publish closes empty rooms just as its prune asks for them. One that is no longer listed runs no version.
    if (silent.size > 0 && (await this.listingsOf(scene)).some(({ roomId }) => silent.has(roomId))) return
    return answers.filter((room) => room !== undefined)
  }

  /** No further room opens here. Resolves when all have gone. */
  async leave(): Promise<void> {
    if (matchMaker.state === matchMaker.MatchMakerState.READY) await matchMaker.gracefullyShutdown()
  }

  private async listingsOf(scene: string): Promise<IRoomCache[]> {
    return (await matchMaker.query({ name: ROOM_TYPE })).filter(({ metadata }) => metadata.scene === scene)
  }

  private async ask({ roomId, processId }: IRoomCache, address: string): Promise<unknown> {
    const answer = matchMaker.remoteRoomCall<SceneRoom>(roomId, 'reserve', [address]).catch(() => undefined)
    const prompt = await Promise.race([answer, setTimeout(DOUBT_MS)])
    if (prompt) return prompt
    const [late, isAlive] = await Promise.all([answer, matchMaker.healthCheckProcessId(processId)])
    // A live node does not answer for a room that it no longer has. If it has it after all, it lists it again.
    if (!late && isAlive) await matchMaker.driver.remove(roomId)
    return late
  }

  /** A failure is no error: most often, another node was first. */
  private open(name: InstanceName, listings: IRoomCache[]): Opening {
    // Nobody asks a full room, so only this finds out that its node is gone, and frees its number.
    for (const id of new Set(listings.map(({ processId }) => processId)))
      if (id !== matchMaker.processId) void matchMaker.healthCheckProcessId(id)
    const done = matchMaker
      .createRoom(ROOM_TYPE, name)
      .catch(() => {})
      .finally(() => this.openings.delete(opening))
    const opening = { ...name, waiting: 0, done }
    this.openings.add(opening)
    return opening
  }
}
