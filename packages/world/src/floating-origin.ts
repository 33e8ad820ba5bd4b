import type { RayHit } from './geometry/space.js'
import type { Extents } from './math/box.js'
import { add, checkedVector, distance, subtract, type Vector, vector, ZERO } from './math/vector.js'

/** The origin follows once the player is this many metres from it. */
const REBASE_DISTANCE = 25

const floor = ({ x, y, z }: Vector): Vector => vector(Math.floor(x), Math.floor(y), Math.floor(z))

/** What a frame needs of the world, in the scene's coordinates. */
export interface SceneView {
  positionOf(entity: number): Vector
  renderPositionOf(entity: number, share: number): Vector
  extentsOf(entity: number): Extents
  pick(origin: Vector, direction: Vector, options?: PickOptions): RayHit | undefined
  setPosition(entity: number, position: Vector): void
}

export interface PickOptions {
  /** In metres; 1,000 by default. */
  maxDistance?: number
  /** The layers that stop the ray; pointer and physics by default. */
  layers?: number
}

/** The world's positions and rays, with another point as (0, 0, 0). */
export class CoordinateSpace implements SceneView {
  /** `zero` gives that point in the scene's coordinates. */
  constructor(
    private readonly scene: SceneView,
    private readonly zero: () => Vector
  ) {}

  fromScene(point: Vector): Vector {
    return subtract(point, this.zero())
  }

  toScene(point: Vector): Vector {
    return add(checkedVector(point, 'A position'), this.zero())
  }

  positionOf(entity: number): Vector {
    return this.fromScene(this.scene.positionOf(entity))
  }

  setPosition(entity: number, position: Vector): void {
    this.scene.setPosition(entity, this.toScene(position))
  }

  renderPositionOf(entity: number, share: number): Vector {
    return this.fromScene(this.scene.renderPositionOf(entity, share))
  }

  extentsOf(entity: number): Extents {
    const { min, max } = this.scene.extentsOf(entity)
    return { min: this.fromScene(min), max: this.fromScene(max) }
  }

  pick(origin: Vector, direction: Vector, options?: PickOptions): RayHit | undefined {
    const hit = this.scene.pick(this.toScene(origin), direction, options)
    return hit && { ...hit, position: this.fromScene(hit.position) }
  }
}

/**
 * Two more frames beside the scene's own. Global coordinates count from the corner of parcel 0,0. Local ones count from
 * a whole-number origin that stays near the player, so they are small enough for a GPU's 32-bit floats.
 *
 * The world itself keeps doubles in the scene's frame, so moving the origin touches no entity and can cause no event.
 */
export class FloatingOrigin {
  /** The origin of the local frame, in global coordinates. */
  offset: Vector
  readonly global: CoordinateSpace
  readonly local: CoordinateSpace

  /** `sceneCorner` is the base parcel's corner, in global coordinates. */
  constructor(
    scene: SceneView,
    private readonly sceneCorner: Vector
  ) {
    this.offset = sceneCorner
    this.global = new CoordinateSpace(scene, () => subtract(ZERO, sceneCorner))
    this.local = new CoordinateSpace(scene, () => subtract(this.offset, sceneCorner))
  }

  /** `player` is in the scene's coordinates. */
  follow(player: Vector): void {
    if (distance(this.local.fromScene(player), ZERO) > REBASE_DISTANCE)
      this.offset = add(this.sceneCorner, floor(player))
  }

  /** To keep every digit far from zero, give whole metres as `global` and the rest as `fraction`. */
  globalToLocal(global: Vector, fraction = ZERO): Vector {
    return add(subtract(global, this.offset), fraction)
  }

  localToGlobal(local: Vector): Vector {
    return add(local, this.offset)
  }

  /** As whole metres and the rest, from 0 up to 1, which loses no digit. */
  localToPreciseGlobal(local: Vector): { global: Vector; fraction: Vector } {
    return { global: add(floor(local), this.offset), fraction: subtract(local, floor(local)) }
  }
}
