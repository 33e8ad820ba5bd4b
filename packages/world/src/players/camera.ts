import { CameraType, type PBMainCamera, type PBVirtualCamera } from '@diorama/ecs'
import { CAMERA, core } from '../components.js'
import type { Body, Space } from '../geometry/space.js'
import type { Hierarchy } from '../hierarchy/hierarchy.js'
import { anglesToward, fromAngles, NO_ROTATION, rotate, type Rotation } from '../math/rotation.js'
import { addScaled, checkedVector, FORWARD, normalize, scale, subtract, type Vector, ZERO } from '../math/vector.js'
import type { Replica, Table } from '../replica.js'
import type { Players } from './players.js'

const { CT_FIRST_PERSON, CT_THIRD_PERSON, CT_CINEMATIC } = CameraType
const BEHIND_METRES = 4
const CLEARANCE_METRES = 0.25

/** The local camera: at or behind the player's eyes, or the virtual camera that the scene has chosen. It changes over at once. */
export class Camera {
  position: Vector = ZERO
  rotation: Rotation = NO_ROTATION
  mode: CameraType | undefined
  /** Where a test inside the scene has put it, which overrides all else. */
  heldAt: { position: Vector; rotation: Rotation } | undefined
  /** From behind the avatar, in place of its eyes. */
  isThirdPerson = false
  /** How far behind the eyes it is, which is less where a wall is in the way. */
  metresBehind = 0
  /** Set by a real mouse. While that is not locked, `direction` is the pointer's ray in the camera's own space. */
  mouse: { isLocked: boolean; direction: Vector } | undefined
  private isLocked: boolean | undefined
  /** The point that the cursor is over. It counts if the cursor is free, as it is under a virtual camera. */
  private cursor: Vector | undefined
  private isCursorFree = false
  private readonly mainCameras: Table<PBMainCamera>
  private readonly virtualCameras: Table<PBVirtualCamera>

  constructor(
    private readonly replica: Replica,
    private readonly hierarchy: Hierarchy,
    private readonly players: Players,
    private readonly colliders: Space
  ) {
    this.mainCameras = replica.table(core.MainCamera)
    this.virtualCameras = replica.table(core.VirtualCamera)
    // As on the desktop explorer, where scenes change it without creating it.
    replica.putInitial(CAMERA, core.MainCamera, {})
  }

  /** Of the pointer's ray. */
  get direction(): Vector {
    const forward = rotate(FORWARD, this.rotation)
    if (this.mouse) return this.mouse.isLocked ? forward : rotate(this.mouse.direction, this.rotation)
    return (this.isCursorFree || this.mode === CT_CINEMATIC) && this.cursor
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
      this.rotation = fromAngles(local.view)
      const back = scale(rotate(FORWARD, this.rotation), -1)
      this.metresBehind = this.isThirdPerson ? this.roomBehind(back) : 0
      this.position = this.isThirdPerson ? addScaled(local.eyes, back, this.metresBehind) : local.eyes
    }

    const mode = virtual ? CT_CINEMATIC : this.isThirdPerson ? CT_THIRD_PERSON : CT_FIRST_PERSON
    poses.set(CAMERA, this.position, this.rotation, mode !== this.mode || local.body.hasJumped)
    const isPointerLocked = this.mouse?.isLocked ?? !virtual
    if (mode !== this.mode) this.replica.put(CAMERA, core.CameraMode, { mode })
    if (isPointerLocked !== this.isLocked) this.replica.put(CAMERA, core.PointerLock, { isPointerLocked })
    this.mode = mode
    this.isLocked = isPointerLocked
  }

  private roomBehind(direction: Vector): number {
    const { local } = this.players
    const accepts = (body: Body): boolean => this.players.blocks(local, body)
    const [wall] = this.colliders.castRay(
      { origin: local.eyes, direction, maxDistance: BEHIND_METRES, accepts },
      'nearest'
    )
    const toGround = direction.y < 0 ? local.eyes.y / -direction.y : Infinity
    return Math.max(0, Math.min(wall?.distance ?? BEHIND_METRES, toGround) - CLEARANCE_METRES)
  }
}
