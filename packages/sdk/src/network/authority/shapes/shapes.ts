/**
 * Keeps a player and a server of different versions from misreading each other.
 *
 * A value's bytes do not say which schema wrote them. So each side tells the other a fingerprint of each of its schemas
 * before it sends any such value, and the receiver drops a value whose fingerprint is not its own. The server's list
 * comes just before the state, and the player's in answer to it. What either defines later is told ahead of that tick's
 * other packets. The server sends no name and no text, since its bundle may be private.
 */
import type { IEngine, ISchema } from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'
import type { Post } from '../protocol.js'
import { OwnShapes, type ShapeKind } from './own-shapes.js'
import { PlayerShapes } from './player-shapes.js'
import { ServerShapes } from './server-shapes.js'

export class Shapes {
  readonly ofServer: ServerShapes
  readonly ofPlayers: PlayerShapes
  private readonly own: OwnShapes

  constructor(
    engine: IEngine,
    post: Post,
    private readonly host: { isServer(): boolean; isPartial?: boolean }
  ) {
    const core = coreOf(engine)
    this.own = new OwnShapes(core)
    this.ofServer = new ServerShapes(this.own, post, core.faults, host.isPartial ?? false)
    this.ofPlayers = new PlayerShapes(engine, this.own, post)
  }

  declare(kind: ShapeKind, name: string, ...schemas: ISchema[]): void {
    this.own.add(kind, name, schemas)
  }

  /** A player who sends what the server does not know has a bundle of another version. */
  noteSending(kind: ShapeKind, name: string): void {
    if (!this.host.isServer()) this.ofServer.useName(kind, name)
  }

  /** Whether a message or a request that has arrived means the same here as to its sender. */
  agree(kind: ShapeKind, name: string, sender: string): boolean {
    return this.host.isServer()
      ? this.ofPlayers.agrees(sender, this.own.find(kind, name))
      : this.ofServer.useName(kind, name)
  }

  /** On the server: whether a player's value of this component means the same here. */
  agreeOnComponent(id: number, player: string): boolean {
    return this.ofPlayers.agrees(player, this.own.byKey.get(id))
  }
}
