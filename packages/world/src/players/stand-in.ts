import { add, distance, horizontal, length, scale, type Vector, ZERO } from '../math/vector.js'
import type { Movement } from './movement.js'
import { Player } from './player.js'
import type { Players } from './players.js'

/** A stand-in comes down after each stride of this length, so that it does not float over gaps. */
const STRIDE_METRES = 0.5

/** Tries a player's moves among the colliders as they are now. No time passes, and the scene sees nothing. */
export class StandIn {
  private readonly avatar: Player
  private readonly movement: Movement

  /** A rough stand-in looks for the floor with one ray in place of five. It is faster, and may fail on steep stairs. */
  constructor(players: Players, player: Player, isRough = false) {
    const size = isRough ? { ...player.size, footRadius: 0 } : player.size
    this.avatar = new Player(player.entity, player.identity, player.position, size)
    this.movement = players.movementFor(player, this.avatar)
  }

  /** Where a straight walk ends. It slides along a wall for one stride, and then stops. */
  walk(from: Vector, move: Vector): Vector {
    const strides = Math.ceil(length(move) / STRIDE_METRES)
    const stride = strides === 0 ? ZERO : scale(move, 1 / strides)
    let position = from
    for (let i = 0; i < Math.max(strides, 1); i++) {
      const wanted = add(position, stride)
      position = this.jump(position, stride, 0)
      if (distance(horizontal(position), horizontal(wanted)) > 1e-3) break
    }
    return position
  }

  /** Where a jump ends that rises by `rise` metres, and stays that high along `move`. */
  jump(from: Vector, move: Vector, rise: number): Vector {
    this.avatar.position = from
    this.movement.rehearse(move, rise)
    return this.avatar.position
  }
}
