import type { Vector } from '@diorama/world'
import { fromAngles, RISE_PER_METRE } from '@diorama/world/internal'
import { MathUtils, PerspectiveCamera, Vector3 } from 'three'
import type { CameraState, DrawFrame } from '../../frames.js'
import { Glide } from './glide.js'
import { toCameraRotation, toPoint } from './handedness.js'

const MAX_PITCH = Math.PI / 2 - 0.01

/** Places the camera between ticks. The player's view turns at once, and the worker is told afterwards. */
export class CameraRig {
  readonly camera = new PerspectiveCamera(60, 1, 0.1, 1500)
  view = { pitch: 0, yaw: 0, epoch: 0 }
  private state: CameraState | undefined
  private origin: Vector = { x: 0, y: 0, z: 0 }
  /** A position, a rotation, and the metres behind that position. */
  private readonly pose = new Glide(8)

  /** Whether the player has the camera. */
  get canTurn(): boolean {
    return this.state?.ofPlayer !== undefined
  }

  /** In radians. */
  turn(right: number, down: number): void {
    this.view.yaw = (this.view.yaw + right) % (2 * Math.PI)
    this.view.pitch = MathUtils.clamp(this.view.pitch + down, -MAX_PITCH, MAX_PITCH)
  }

  apply({ camera: state, view, origin }: DrawFrame, now: number): void {
    const old = this.state
    // The player's camera is placed from the eyes, and any other by its own position.
    const isCut = !old || !state.ofPlayer !== !old.ofPlayer
    const position = state.ofPlayer?.eyes ?? state.position
    const rotation = toCameraRotation(state.rotation).toArray()
    // A rotation and its negative are the same, and only the nearer can be reached in a straight line.
    const sign = Math.sign(rotation.reduce((dot, value, i) => dot + value * this.pose.values[3 + i], 0)) || 1
    const pose = [
      position.x,
      position.y,
      position.z,
      ...rotation.map((value) => value * sign),
      state.ofPlayer?.metresBehind ?? 0
    ]
    this.pose.head(pose, 0, isCut || state.hasJumped, now)
    Object.assign(this, { state, origin, view: view ?? this.view })
    if (state.degrees !== old?.degrees) Object.assign(this.camera, { fov: state.degrees }).updateProjectionMatrix()
  }

  move(now: number): void {
    const { camera, pose, origin } = this
    pose.advance(now)
    const [x, y, z] = pose.values
    if (this.state?.ofPlayer) camera.quaternion.copy(toCameraRotation(fromAngles({ ...this.view, roll: 0 })))
    else camera.quaternion.fromArray(pose.values, 3).normalize()
    const behind = pose.values[7]
    const rise = this.state?.ofPlayer?.isRaised ? behind * RISE_PER_METRE : 0
    camera.position
      .copy(toPoint({ x, y, z }, origin))
      .add(new Vector3(0, rise, behind).applyQuaternion(camera.quaternion))
  }

  /** A new run of the scene, or another scene, begins with no glide. */
  forget(): void {
    this.state = undefined
  }
}
