/** On the server: the shapes that each player's bundle has. All that a player says of them is untrusted. */
import type { IEngine } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { EVERYONE } from '../../../internal/send-allowance.js'
import type { Post } from '../protocol.js'
import type { Verdict } from '../validation/change-validator.js'
import { DifferenceLog } from './difference-log.js'
import { type Fingerprints, kindOf, type OwnShapes, type Shape, ShapeKind } from './own-shapes.js'
import { listPackets, readShapePacket, shapePacket, STATE_REQUEST, Topic } from './shape-packets.js'

interface Player {
  /** A bundle of an earlier release gives none, and all that it sends is then taken on trust. */
  fingerprints: Fingerprints | undefined
  hasAskedForState: boolean
  readonly firstHeardAt: number
  /** The lines that the log has about this player. */
  readonly logged: Set<string>
}

/** How many of a player's messages and requests are remembered in case the server registers them later. */
const MAX_UNREGISTERED = 512
/** Those who have left are forgotten each time that this many more players have come. */
const PLAYERS_PER_SWEEP = 256
/** How long a player may take to ask for the state, or to show among the scene's players. */
const JOINING_MS = 5000

export class PlayerShapes {
  private readonly players = new Map<string, Player>()
  /** The players who are to get all of the server's shapes at the end of the tick. */
  private readonly owed = new Set<string>()
  /** The players who have not said that they compare shapes, which bundles of earlier releases do not. */
  private readonly earlier = new Set<string>()
  /** Whether one of those is in the scene. It is found out at most once in a tick. */
  private hasEarlierPlayer: boolean | undefined
  private readonly log = new DifferenceLog()
  private sweepAtSize = PLAYERS_PER_SWEEP

  constructor(
    private readonly engine: IEngine,
    private readonly own: OwnShapes,
    private readonly post: Post
  ) {}

  hasJoined(address: string): boolean {
    return this.players.get(address)?.hasAskedForState ?? false
  }

  /** A bundle of an earlier release may not know `PacketKind.Pack`, and would never get the state inside one. */
  readsPacks(recipient: string): boolean {
    const { earlier } = this
    if (earlier.size === 0 || recipient !== EVERYONE) return !earlier.has(recipient)
    return !(this.hasEarlierPlayer ??= this.presentPlayers().some((address) => earlier.has(address)))
  }

  /** A request may be a repeat that has crossed the player's shapes, so it leaves those as they are. */
  noteStateRequest(packet: Uint8Array, address: string): void {
    const player = this.players.get(address) ?? this.add(address)
    const compares = packet[1] === STATE_REQUEST[1]
    player.hasAskedForState = true
    player.fingerprints = compares ? (player.fingerprints ?? new Map()) : undefined
    if (!compares) {
      this.earlier.add(address)
      return this.log.noteUncompared(address)
    }
    this.earlier.delete(address)
    this.owed.add(address)
  }

  /**
   * In a room that outlives its server, a player may still be talking to the last run, whose shapes were others. This asks
   * such a player to join again, and is true while what they send must be dropped. Bundles of version 0.1.0 never join
   * again, so the wait has an end.
   */
  awaitsJoin(address: string): boolean {
    let player = this.players.get(address)
    if (!player) {
      player = this.add(address)
      this.earlier.add(address)
      this.post(shapePacket(Topic.Unknown), [address])
    }
    return !player.hasAskedForState && Date.now() - player.firstHeardAt < JOINING_MS
  }

  /** Whether the player's bytes for one of the server's shapes mean the same here. An undeclared one does not. */
  agrees(address: string, shape: Shape | undefined): boolean {
    const fingerprints = shape && this.players.get(address)?.fingerprints
    return !fingerprints || fingerprints.get(shape.key) === shape.fingerprint
  }

  receive(packet: Uint8Array, address: string): Verdict {
    const { topic, entries, name, text } = readShapePacket(packet) ?? {}
    const player = this.players.get(address)
    const fingerprints = player?.fingerprints
    if (!entries) return 'a description of schemas that is cut off'
    // The player wrote this for an earlier run of the server, and will describe itself again when it joins this one.
    if (!fingerprints) return
    const { byKey } = this.own
    if (topic === Topic.All) fingerprints.clear()
    if (topic === Topic.All || topic === Topic.More) {
      for (const { key, fingerprint } of entries) {
        const hasRoom = kindOf(key) !== ShapeKind.Component && fingerprints.size < byKey.size + MAX_UNREGISTERED
        if (hasRoom || byKey.has(key) || fingerprints.has(key)) fingerprints.set(key, fingerprint)
      }
    } else if (topic === Topic.Difference && entries.length === 1) {
      const [{ key }] = entries
      const ours = byKey.get(key)
      if (!ours || !this.agrees(address, ours))
        this.log.write(address, player.logged, key, ours, { name: name!, text: text! })
    }
  }

  /** Tells those who have just asked for the state of all shapes, and everyone of those that were registered late. */
  flush(): void {
    const { own, owed } = this
    this.hasEarlierPlayer = undefined
    own.addNewComponents()
    if (own.untold.length > 0) {
      const untold = own.untold.splice(0)
      if (this.players.size > 0) for (const packet of listPackets(Topic.More, untold)) this.post(packet)
    }
    if (owed.size === 0) return
    for (const packet of listPackets(Topic.All, [...own.byKey.values()])) this.post(packet, [...owed])
    owed.clear()
  }

  private add(address: string): Player {
    if (this.players.size >= this.sweepAtSize) this.forgetAbsent()
    const player = {
      fingerprints: undefined,
      hasAskedForState: false,
      firstHeardAt: Date.now(),
      logged: new Set<string>()
    }
    this.players.set(address, player)
    return player
  }

  private presentPlayers(): string[] {
    const identities = this.engine.getEntitiesWith(components.PlayerIdentityData(this.engine))
    return Array.from(identities, ([, { address }]) => address.toLowerCase())
  }

  private forgetAbsent(): void {
    const { players } = this
    const present = new Set(this.presentPlayers())
    for (const [address, { firstHeardAt }] of players) {
      if (present.has(address) || Date.now() - firstHeardAt < JOINING_MS) continue
      players.delete(address)
      this.earlier.delete(address)
    }
    this.sweepAtSize = players.size + PLAYERS_PER_SWEEP
  }
}
