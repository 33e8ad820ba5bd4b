import { CameraType, type PBMainCamera, type PBVirtualCamera } from '@diorama/ecs'
import { CAMERA, core } from '../components.js'
import type { Hierarchy } from '../hierarchy/hierarchy.js'
import { anglesToward, fromAngles, NO_ROTATION, rotate, type Rotation } from '../math/rotation.js'
import { checkedVector, FORWARD, normalize, subtract, type Vector, ZERO } from '../math/vector.js'
import type { Replica, Table } from '../replica.js'
import type { Players } from './players.js'

/** The local camera: the player's eyes, or the virtual camera that the scene has chosen. It changes over at once. */
export class Camera {
  position: Vector = ZERO
  rotation: Rotation = NO_ROTATION
  mode: CameraType | undefined
  /** Where a test inside the scene has put it, which overrides all else. */
  heldAt: { position: Vector; rotation: Rotation } | undefined
  /** The point that the cursor is over. It counts if the cursor is free, as it is under a virtual camera. */
  private cursor: Vector | undefined
  private isCursorFree = false
  private readonly mainCameras: Table<PBMainCamera>
  private readonly virtualCameras: Table<PBVirtualCamera>

  constructor(
    private readonly replica: Replica,
    private readonly hierarchy: Hierarchy,
    private readonly players: Players
  ) {
    this.mainCameras = replica.table(core.MainCamera)
    this.virtualCameras = replica.table(core.VirtualCamera)
  }

  /** Of the pointer's ray. */
  get direction(): Vector {
    const forward = rotate(FORWARD, this.rotation)
    return (this.isCursorFree || this.mode === CameraType.CT_CINEMATIC) && this.cursor
      ? normalize(subtract(this.cursor, this.position), forward)
      : forward
  }

  /** Puts the pointer over a point, by turning the player's head or by moving the free cursor. */
  pointAt(point: Vector, { keepsView = false } = {}): void {
    this.cursor = checkedVector(point, 'pointAt')
    this.isCursorFree = keepsView
    if (!keepsView) this.players.local.lookAt(point)
  }

  update(): void {
    const { local, poses } = this.players
    const chosen = this.mainCameras.get(CAMERA)?.virtualCameraEntity
    const virtual = chosen ? this.virtualCameras.get(chosen) : undefined
    if (this.heldAt) {
      Object.assign(this, this.heldAt)
    } else if (chosen && virtual) {
      const { matrix, rotation } = this.hierarchy.placementOf(chosen)
      const target = virtual.lookAtEntity && this.hierarchy.placementOf(virtual.lookAtEntity).matrix.position
      this.position = matrix.position
      this.rotation = target ? fromAngles(anglesToward(subtract(target, matrix.position))) : rotation
    } else {
      this.position = local.eyes
      this.rotation = fromAngles(local.view)
    }

    const mode = virtual ? CameraType.CT_CINEMATIC : CameraType.CT_FIRST_PERSON
    poses.set(CAMERA, this.position, this.rotation, mode !== this.mode || local.body.hasJumped)
    if (mode === this.mode) return
    this.mode = mode
    this.replica.put(CAMERA, core.CameraMode, { mode })
    this.replica.put(CAMERA, core.PointerLock, { isPointerLocked: !virtual })
  }
}
