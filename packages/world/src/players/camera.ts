import { type CameraTransition, CameraType, type PBMainCamera, type PBVirtualCamera } from '@diorama/ecs'
import { CAMERA, core } from '../components.js'
import type { Body, Space } from '../geometry/space.js'
import type { Hierarchy } from '../hierarchy/hierarchy.js'
import { anglesToward, fromAngles, NO_ROTATION, rotate, type Rotation, slerp } from '../math/rotation.js'
import {
  addScaled,
  checkedVector,
  FORWARD,
  normalize,
  scale,
  subtract,
  type Vector,
  UP,
  ZERO,
  distance,
  lerp
} from '../math/vector.js'
import type { Replica, Table } from '../replica.js'
import type { Players } from './players.js'
import type { Zones } from './zones.js'

const { CT_FIRST_PERSON, CT_THIRD_PERSON, CT_CINEMATIC } = CameraType
const BEHIND_METRES = 4
const CLEARANCE_METRES = 0.25
/** How far a raised camera goes up for each metre that it is behind the eyes. */
export const RISE_PER_METRE = 0.1
/** The angle from the bottom of the picture to its top, unless a virtual camera gives another. */
export const USUAL_DEGREES = 60

/** The way from where the camera was to wherever the one that has taken over is by now. */
interface Transition {
  position: Vector
  rotation: Rotation
  seconds: number
  elapsed: number
}

/** The local camera: at or behind the player's eyes, or the virtual camera that the scene has chosen. */
export class Camera {
  position: Vector = ZERO
  rotation: Rotation = NO_ROTATION
  mode: CameraType | undefined
  /** Where a test inside the scene has put it, which overrides all else. */
  heldAt: { position: Vector; rotation: Rotation } | undefined
  /** Whether the player has chosen to look from behind the avatar. A CameraModeArea overrides that. */
  isThirdPerson = false
  /** Whether it looks over the avatar's head from behind, so that the head does not hide the aim. @unpublished */
  isRaised = false
  /** How far behind the eyes it is, which is less where a wall is in the way. */
  metresBehind = 0
  /** Set by a real mouse. While that is not locked, `direction` is the pointer's ray in the camera's own space. */
  mouse: { isLocked: boolean; direction: Vector } | undefined
  private isLocked: boolean | undefined
  /** The virtual camera that is in use, and how it is reached and left. */
  private current: { entity: number; transition: CameraTransition | undefined } | undefined
  private transition: Transition | undefined
  /** The point that the cursor is over. It counts if the cursor is free, as it is under a virtual camera. */
  private cursor: Vector | undefined
  private isCursorFree = false
  private readonly mainCameras: Table<PBMainCamera>
  private readonly virtualCameras: Table<PBVirtualCamera>

  constructor(
    private readonly replica: Replica,
    private readonly hierarchy: Hierarchy,
    private readonly players: Players,
    private readonly colliders: Space,
    private readonly zones: Zones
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

  /** The angle from the bottom of the picture to its top. @unpublished */
  get degrees(): number {
    const fov = this.current && !this.heldAt ? this.virtualCameras.get(this.current.entity)?.fov : undefined
    return fov !== undefined && fov > 0 && fov < 180 ? fov : USUAL_DEGREES
  }

  /** Whether it is on its way to or from a virtual camera. */
  get isInTransition(): boolean {
    return this.transition !== undefined
  }

  /** Puts the pointer over a point, by turning the player's head or by moving the free cursor. */
  pointAt(point: Vector, { keepsView = false } = {}): void {
    this.cursor = checkedVector(point, 'pointAt')
    this.isCursorFree = keepsView
    if (!keepsView) this.players.local.lookAt(point)
  }

  update(dt = 0): void {
    const { local, poses } = this.players
    const from = { position: this.position, rotation: this.rotation }
    const forced = this.zones.cameraModeOf(local)
    const isBehind = forced === CT_THIRD_PERSON || (forced !== CT_FIRST_PERSON && this.isThirdPerson)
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
      const level = scale(rotate(FORWARD, this.rotation), -1)
      const back = this.isRaised ? addScaled(level, rotate(UP, this.rotation), RISE_PER_METRE) : level
      this.metresBehind = isBehind ? this.roomBehind(this.isRaised ? normalize(back) : back) : 0
      this.position = isBehind ? addScaled(local.eyes, back, this.metresBehind) : local.eyes
    }

    const next = chosen && virtual && { entity: chosen, transition: virtual.defaultTransition }
    const isCut = this.changeOver(next || undefined, from, dt)
    const mode = virtual ? CT_CINEMATIC : isBehind ? CT_THIRD_PERSON : CT_FIRST_PERSON
    poses.set(
      CAMERA,
      this.position,
      this.rotation,
      !this.transition && (isCut || mode !== this.mode || local.body.hasJumped)
    )
    const isPointerLocked = this.mouse?.isLocked ?? !virtual
    if (mode !== this.mode) this.replica.put(CAMERA, core.CameraMode, { mode })
    if (isPointerLocked !== this.isLocked) this.replica.put(CAMERA, core.PointerLock, { isPointerLocked })
    this.mode = mode
    this.isLocked = isPointerLocked
  }

  /** Holds the camera back on its way to where it should be. Returns whether another camera has taken over. */
  private changeOver(next: Camera['current'], from: Pick<Transition, 'position' | 'rotation'>, dt: number): boolean {
    const isCut = next?.entity !== this.current?.entity
    if (isCut) {
      // The way back to the player is that of the camera which is left.
      const way = (next ?? this.current)?.transition?.transitionMode
      const seconds = way?.$case === 'speed' ? distance(from.position, this.position) / way.speed : (way?.time ?? 0)
      this.transition = seconds > 0 && seconds < Infinity ? { ...from, seconds, elapsed: -dt } : undefined
    }
    this.current = next
    const { transition } = this
    if (!transition) return isCut
    const time = (transition.elapsed += dt) / transition.seconds
    if (time > 1 - 1e-6 || this.heldAt) {
      this.transition = undefined
      return isCut
    }
    const share = time * time * (3 - 2 * time)
    this.position = lerp(transition.position, this.position, share)
    this.rotation = slerp(transition.rotation, this.rotation, share)
    return isCut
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
