import type { Action } from '@diorama/host'
import type { Vector } from '@diorama/world'
import { type BufferGeometry, Group, Matrix4, type PerspectiveCamera, type Scene, type WebGLRenderer } from 'three'
import type { GLTF } from 'three/addons/loaders/GLTFLoader.js'
import type { Looks, Status } from '../../frames.js'
import type { Assets } from './assets.js'
import type { Batch } from './batch.js'
import { Glide } from './glide.js'
import type { Pool } from './pool.js'

/** What the parts of all entities share. */
export interface Workshop {
  scene: Scene
  camera: PerspectiveCamera
  renderer: WebGLRenderer
  /** The scene's time, in the frame that is being drawn. */
  seconds: number
  /** Where the point that all is drawn from lies in the scene. */
  origin: Vector
  showsPlayers: boolean
  assets: Assets
  geometries: Pool<BufferGeometry>
  batches: Pool<Batch>
  models: Pool<Promise<GLTF | undefined>>
  lights: Set<Part>
  tell(action: Action): void
  pictureOfNft(urn: string): Promise<string | undefined>
}

/** One way in which an entity is seen or heard. */
export interface Part {
  /** `written` holds the components that have changed. The entity's status may have changed too. */
  update(written: Looks): void
  move?(): void
  animate?(seconds: number): void
  dispose(): void
}

export type PartKind = new (view: EntityView, workshop: Workshop) => Part

/** The page's copy of an entity that has looks, with the parts that draw or play it. */
export class EntityView {
  readonly looks: Looks = {}
  readonly matrix = new Matrix4()
  readonly placement = new Glide(12)
  readonly parts = new Map<PartKind, Part>()
  private ownGroup: Group | undefined

  constructor(
    readonly entity: number,
    public status: Status,
    private readonly scene: Scene
  ) {}

  /** The entity's three.js group, made on demand: most entities are only an instance in a batch. */
  get group(): Group {
    if (!this.ownGroup) {
      this.ownGroup = Object.assign(new Group(), { matrix: this.matrix, matrixAutoUpdate: false })
      this.ownGroup.userData.entity = this.entity
      this.scene.add(this.ownGroup)
      this.moved()
    }
    return this.ownGroup
  }

  update(written: Looks): void {
    for (const part of this.parts.values()) part.update(written)
    if (this.ownGroup) this.ownGroup.visible = !this.status.isHidden
  }

  moved(): void {
    if (this.ownGroup) this.ownGroup.matrixWorldNeedsUpdate = true
    for (const part of this.parts.values()) part.move?.()
  }

  dispose(): void {
    for (const part of this.parts.values()) part.dispose()
    this.ownGroup?.removeFromParent()
  }
}
