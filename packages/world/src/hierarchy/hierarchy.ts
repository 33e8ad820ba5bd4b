import {
  BillboardMode,
  type PBBillboard,
  type PBAvatarAttach,
  type PBPlayerIdentityData,
  type TransformType
} from '@diorama/ecs'
import { CAMERA, core, FIRST_SCENE_ENTITY, PLAYER } from '../components.js'
import { fromParts, isFiniteMatrix, multiply } from '../math/matrix.js'
import { compose, NO_ROTATION, type Rotation, toAngles, toRotation } from '../math/rotation.js'
import { equal, ONE, type Vector } from '../math/vector.js'
import type { Replica, Table } from '../replica.js'
import { anchorOffset } from './anchors.js'
import { faceViewer, type Viewpoint } from './billboard.js'
import { AT_ROOT, type Node, type Placement, Tree } from './tree.js'

/** A deeper chain is computed all the same, but is surely a mistake. */
const DEEP = 1000

const isReserved = (entity: number): boolean => (entity & 0xffff) < FIRST_SCENE_ENTITY

/** Where each entity is, by Transform, AvatarAttach and Billboard. Only what has changed is computed again. */
export class Hierarchy {
  readonly tree: Tree
  /** Called for each entity whose placement was computed again. */
  readonly moveListeners: ((entity: number) => void)[] = []
  private readonly transforms: Table<TransformType>
  private readonly attachments: Table<PBAvatarAttach>
  private readonly billboards: Table<PBBillboard>
  private readonly identities: Table<PBPlayerIdentityData>
  /** The player, the camera and other avatars, which the world places and scenes cannot. */
  private readonly pinned = new Map<number, Placement>()
  /** What each billboard was last turned to. */
  private readonly faced = new Map<number, Viewpoint | undefined>()
  private camera: Viewpoint = { position: AT_ROOT.matrix.position, roll: 0 }
  private relinked = false

  constructor(private readonly replica: Replica) {
    this.tree = new Tree((entity) => entity > CAMERA && replica.state.componentIds(entity).length === 0)
    const changed = (entity: number): void => this.changed(entity)
    this.transforms = replica.table(core.Transform).watch(changed)
    this.attachments = replica.table(core.AvatarAttach).watch(changed)
    this.billboards = replica.table(core.Billboard).watch(changed)
    this.identities = replica
      .table(core.PlayerIdentityData)
      .watch(() => this.attachments.forEach((_, entity) => changed(entity)))
    replica.endListeners.push((entity) => {
      const node = this.tree.find(entity)
      this.faced.delete(entity)
      if (node && this.pinned.delete(entity)) this.tree.invalidate(node)
      if (node) this.tree.prune(node)
    })
  }

  pin(entity: number, position: Vector, rotation: Rotation, jumps: boolean): void {
    this.pinned.set(entity, { matrix: fromParts(position, rotation, ONE), rotation })
    if (entity === CAMERA) this.camera = { position, roll: toAngles(rotation).roll }
    const node = this.tree.node(entity)
    if (jumps) node.movedAt = -1
    this.tree.invalidate(node)
  }

  /** As the local camera sees it. An unknown entity is at the root. */
  placementOf(entity: number): Placement {
    return this.tree.find(entity)?.placement ?? AT_ROOT
  }

  /** Whether it got to where it is without passing through anything, in this step. */
  hasJumped(entity: number): boolean {
    return this.tree.find(entity)?.jumpedAt === this.replica.tickNumber
  }

  /** As `placementOf`, with billboards turned to another camera. */
  placementSeenFrom(entity: number, camera: Viewpoint): Placement {
    const chain: Node[] = []
    for (let node = this.tree.find(entity); node; node = node.parent) chain.push(node)
    return chain.reduceRight((parent, node) => this.place(node.entity, parent, camera), AT_ROOT)
  }

  update(): void {
    const { tree, replica } = this
    if (this.relinked) tree.retryRefused()
    this.relinked = false
    for (const [node, parent] of tree.refused) {
      replica.diagnostics.raise(
        'parent-cycle',
        node.entity,
        () =>
          `has ${replica.describe(parent)} as its parent, which closes a cycle. It sits under the root until one of the links is changed.`
      )
    }
    tree.refreshStale((node) => this.refresh(node))

    // A billboard's target may have moved just now.
    for (const [entity, billboard] of this.billboards) {
      const [now, before] = [this.viewpointOf(billboard, this.camera), this.faced.get(entity)]
      if (now && before ? equal(now.position, before.position) && now.roll === before.roll : now === before) continue
      this.faced.set(entity, now)
      tree.invalidate(tree.node(entity))
    }
    tree.refreshStale((node) => this.refresh(node))
  }

  private changed(entity: number): void {
    if (isReserved(entity)) return
    const node = this.tree.node(entity)
    const parent = this.attachments.has(entity)
      ? (this.avatarOf(entity) ?? 0)
      : (this.transforms.get(entity)?.parent ?? 0)
    if (this.tree.link(node, parent)) {
      this.relinked = true
      node.movedAt = -1
    }
    this.tree.invalidate(node)
  }

  private avatarOf(entity: number): number | undefined {
    const address = this.attachments.get(entity)?.avatarId?.toLowerCase()
    if (!address) return PLAYER
    for (const [avatar, identity] of this.identities)
      if (isReserved(avatar) && identity.address === address) return avatar
  }

  private refresh(node: Node): void {
    const { entity } = node
    const { diagnostics, tickNumber } = this.replica
    if (node.movedAt < 0 || node.parent?.jumpedAt === tickNumber) node.jumpedAt = tickNumber
    if (node.jumpedAt === tickNumber) node.previousPosition = undefined
    else if (node.movedAt !== tickNumber) node.previousPosition = node.position
    node.movedAt = tickNumber
    node.placement = this.place(entity, node.parent?.placement ?? AT_ROOT, this.camera)
    if (node.placement.isInvalid) {
      diagnostics.raise(
        'invalid-transform',
        entity,
        () =>
          'has NaN or Infinity in its Transform, and is switched off. Look for a division by zero or a missing field.'
      )
    }
    if (node.depth === DEEP + 1) {
      diagnostics.raise(
        'deep-hierarchy',
        entity,
        () => `has ${DEEP} parents above it. Look for a loop that makes each entity the parent of the next.`
      )
    }
    for (const listener of this.moveListeners) listener(entity)
  }

  private place(entity: number, parent: Placement, camera: Viewpoint): Placement {
    if (isReserved(entity)) return this.pinned.get(entity) ?? AT_ROOT
    const transform = this.transforms.get(entity)
    const attachment = this.attachments.get(entity)
    const isAway = parent.isAway || (attachment && this.avatarOf(entity) === undefined)
    const position = attachment
      ? anchorOffset(attachment.anchorPointId)
      : (transform?.position ?? AT_ROOT.matrix.position)
    const turn = attachment || !transform ? NO_ROTATION : transform.rotation
    const rotation = toRotation(turn)
    const matrix = multiply(parent.matrix, fromParts(position, rotation, transform?.scale ?? ONE))
    if (!isFiniteMatrix(matrix) || Number.isNaN(turn.x + turn.y + turn.z + turn.w))
      return { ...parent, isInvalid: true, isAway }

    const placement = { matrix, rotation: parent === AT_ROOT ? rotation : compose(parent.rotation, rotation), isAway }
    const billboard = this.billboards.get(entity)
    const viewpoint = billboard && this.viewpointOf(billboard, camera)
    return viewpoint ? faceViewer(placement, billboard.billboardMode ?? BillboardMode.BM_ALL, viewpoint) : placement
  }

  /** Nothing while a target entity is missing. */
  private viewpointOf({ targetEntity = CAMERA }: PBBillboard, camera: Viewpoint): Viewpoint | undefined {
    if (targetEntity === CAMERA) return camera
    if (targetEntity !== 0 && !this.transforms.has(targetEntity) && !this.attachments.has(targetEntity)) return
    const { matrix, rotation } = this.placementOf(targetEntity)
    return { position: matrix.position, roll: toAngles(rotation).roll }
  }
}
