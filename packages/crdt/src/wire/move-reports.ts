import type { PlayerPose, WireFrame } from './frames.js'

export type Move = PlayerPose & { isByScene: boolean }
type Point = PlayerPose['position']

/** Fifteen seconds of walking. A server takes twice its rate limit at once, which is more. */
const MAX_KEPT_MOVES = 450
/** A server knows positions as 32-bit floats, so its copy of a move differs by up to this much. */
const SAME_PLACE_METRES = 0.01

export const metresBetween = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y, a.z - b.z)

/** Decides which of a player's moves to tell the server. After a lost connection, those that it missed are told again. */
export class MoveReports {
  /** The number of the last `place` frame. The server ignores a move that has an earlier one. */
  private epoch = 0
  private reported: PlayerPose | undefined
  /** The last moves, sent or not. */
  private moves: Move[] = []
  private missed: Move[] = []

  /** Takes where the player is in this tick, and returns the frames to send. */
  report(move: Move, isConnected: boolean): WireFrame[] {
    const { moves, reported } = this
    if (moves.length === 0 || metresBetween(moves[moves.length - 1].position, move.position) !== 0)
      if (moves.push(move) > MAX_KEPT_MOVES) moves.shift()
    if (!isConnected) return []
    const isNew = !reported || metresBetween(reported.position, move.position) !== 0 || reported.yaw !== move.yaw
    const due = [...this.missed.splice(0), ...(isNew ? [(this.reported = move)] : [])]
    return due.map((each) => ({ type: 'move', epoch: this.epoch, ...each }))
  }

  /**
   * A connection has opened. `known` is where the server has the player, if it judges moves. If the kept moves do not go
   * back to there, the server can still follow them from the last point outside the parcels, where `isAway` is given.
   */
  welcomed(known: Point | undefined, isAway?: (point: Point) => boolean): void {
    const isThere = this.moves.map(({ position }) => !!known && metresBetween(position, known) < SAME_PLACE_METRES)
    const last = isThere.lastIndexOf(true)
    this.epoch = 0
    this.reported = undefined
    const first =
      last < 0 ? this.moves.map(({ position }) => !!known && isAway?.(position)).lastIndexOf(true) : last + 1
    this.missed = first < 0 ? [] : this.moves.slice(first)
  }

  /** The server has put the player somewhere. */
  placed(epoch: number): void {
    this.epoch = epoch
    this.moves = []
    this.missed = []
    this.reported = undefined
  }

  /** The last report may have been dropped, so the next move is sent even if the player stands still. */
  doubt(): void {
    this.reported = undefined
  }
}
