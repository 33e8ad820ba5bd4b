/** Reports where the explorer has its player, and has the explorer follow the server's corrections. */
import { metresBetween, MoveReports, type WireFrame } from '@diorama/crdt'
import type { IEngine, Vector3Type } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf } from '@diorama/ecs/internal'
import { movePlayer } from '../move-player.js'

/** Some explorers tick a scene for each picture that they draw, which would use up the player's rate limit. */
const LEAST_INTERVAL_MS = 25
/** A slow tick's way is reported in moves of this long, since a server takes no single long one. */
const MOVE_MS = 100
const MAX_MOVES = 30
/** Beyond this speed, in metres per second, a move is taken for a teleport. The server decides whether it may be one. */
const TELEPORT_SPEED = 40
/** How long the explorer gets to move the player, and how near it must get them. */
const CORRECTION_MS = 1500
const ARRIVED_METRES = 1

export class ExplorerPlayer {
  readonly reports = new MoveReports()
  private readonly transforms: ReturnType<typeof components.Transform>
  private last: { position: Vector3Type; at: number } | undefined
  private correction: { position: Vector3Type; until: number } | undefined

  constructor(private readonly engine: IEngine) {
    this.transforms = components.Transform(engine)
  }

  /** The frames that report this tick's move. */
  report(isConnected: boolean): WireFrame[] {
    const transform = this.transforms.getOrNull(this.engine.PlayerEntity)
    const at = Date.now()
    if (!transform || at - (this.last?.at ?? -Infinity) < LEAST_INTERVAL_MS) return []
    const position = { ...transform.position }
    if (this.correction) {
      // Until the explorer has moved the player, it reports the place that the server has just refused.
      if (at < this.correction.until && metresBetween(position, this.correction.position) > ARRIVED_METRES) return []
      this.last = { position: this.correction.position, at: this.correction.until - CORRECTION_MS }
      this.correction = undefined
    }

    const { x, y, z, w } = transform.rotation
    const yaw = Math.atan2(2 * (w * y + x * z), 1 - 2 * (x * x + y * y))
    const from = this.last ?? { position, at }
    this.last = { position, at }
    const elapsedMs = Math.max(at - from.at, MOVE_MS)
    const isByScene = metresBetween(from.position, position) > (TELEPORT_SPEED * elapsedMs) / 1000
    const count = isByScene ? 1 : Math.min(Math.round(elapsedMs / MOVE_MS), MAX_MOVES)
    const frames: WireFrame[] = []
    for (let left = count - 1; left >= 0; left--) {
      const along = (axis: keyof Vector3Type): number =>
        position[axis] + ((from.position[axis] - position[axis]) * left) / count
      frames.push(
        ...this.reports.report(
          { position: { x: along('x'), y: along('y'), z: along('z') }, yaw, isByScene },
          isConnected
        )
      )
    }
    return frames
  }

  place({ epoch, position, reason }: WireFrame & { type: 'place' }): void {
    const { faults } = coreOf(this.engine)
    this.reports.placed(epoch)
    this.correction = { position, until: Date.now() + CORRECTION_MS }
    faults.watch(movePlayer(position), "the server's move of the player")
    if (reason) faults.warn('move-refused', `The server put the player back: ${reason}.`)
  }
}
