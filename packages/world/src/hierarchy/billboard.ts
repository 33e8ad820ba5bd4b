import { BillboardMode } from '@diorama/ecs'
import { fromParts, scaleOf } from '../math/matrix.js'
import { anglesToward, fromAngles, toAngles } from '../math/rotation.js'
import { length, subtract, type Vector } from '../math/vector.js'
import type { Placement } from './tree.js'

/** What a billboard turns to: a camera, or an entity in its place. */
export interface Viewpoint {
  readonly position: Vector
  readonly roll: number
}

/** Points +Z away from the viewer (ADR-198). Each flag of `mode` frees one angle; the others stay as they were. */
export function faceViewer(placement: Placement, mode: BillboardMode, viewer: Viewpoint): Placement {
  const { position } = placement.matrix
  const away = subtract(position, viewer.position)
  if (mode === BillboardMode.BM_NONE || length(away) === 0) return placement
  const own = toAngles(placement.rotation)
  const facing = anglesToward(away)
  const rotation = fromAngles({
    pitch: mode & BillboardMode.BM_X ? facing.pitch : own.pitch,
    yaw: mode & BillboardMode.BM_Y ? facing.yaw : own.yaw,
    roll: mode & BillboardMode.BM_Z ? viewer.roll : own.roll
  })
  return { ...placement, rotation, matrix: fromParts(position, rotation, scaleOf(placement.matrix)) }
}
