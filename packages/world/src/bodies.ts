import {
  ColliderLayer,
  type PBMeshCollider,
  type PBMeshRenderer,
  TriggerAreaMeshType,
  type PBGltfContainer,
  type PBTriggerArea
} from '@diorama/ecs'
import type { Bounds } from './bounds.js'
import { core, ROOT } from './components.js'
import { BOX, cylinder, PLANE, type Shape, SPHERE } from './geometry/shapes.js'
import { solidMatrix } from './geometry/solid.js'
import { Body, Space } from './geometry/space.js'
import type { Hierarchy } from './hierarchy/hierarchy.js'
import { type Box, pointBox, toExtents, transformBox, union } from './math/box.js'
import { type Matrix, multiply, scaleOf, isSameMatrix } from './math/matrix.js'
import { formatVector } from './math/vector.js'
import { Animations } from './models/animations.js'
import { type ModelFiles, Models } from './models/models.js'
import type { Replica, Table } from './replica.js'

export const SOLID_LAYERS = ColliderLayer.CL_POINTER | ColliderLayer.CL_PHYSICS

/** What an entity puts into the scene. */
interface Presence {
  colliders: Body[]
  /** Those of the colliders that a clip can move, each with its node of the model. */
  jointed: Map<Body, number>
  /** Where its solids are; nothing while they are off. */
  matrix?: Matrix
  area: Body | undefined
  /** The boxes of its meshes, in its own space. */
  meshes: Box[]
  isDrawn: boolean
  isOn: boolean
}

/** Turns components into colliders and trigger areas, keeps them with their entities, and switches off what strays. */
export class Bodies {
  readonly colliders = new Space()
  readonly areas = new Space()
  readonly models: Models
  readonly animations: Animations
  private readonly presences = new Map<number, Presence>()
  private readonly reshaped = new Set<number>()
  private readonly moved = new Set<number>()
  private readonly posed = new Set<number>()
  private readonly meshColliders: Table<PBMeshCollider>
  private readonly meshRenderers: Table<PBMeshRenderer>
  private readonly containers: Table<PBGltfContainer>
  private readonly triggerAreas: Table<PBTriggerArea>
  /** These are drawn, but have no mesh here. */
  private readonly drawn: Table<unknown>[]

  constructor(
    private readonly replica: Replica,
    private readonly hierarchy: Hierarchy,
    private readonly bounds: Bounds | undefined,
    files: ModelFiles,
    isServer: boolean
  ) {
    const reshape = (entity: number): void => void this.reshaped.add(entity)
    this.models = new Models(replica, files, (entity) => {
      reshape(entity)
      this.animations.outdate(entity)
    })
    const pose = (entity: number): void => void (this.presences.get(entity)?.jointed.size && this.posed.add(entity))
    // A server that stopped an ended clip would send later players a door that has never opened.
    this.animations = new Animations(replica, (entity) => this.models.modelOf(entity)?.rig, pose, !isServer)
    this.containers = replica.table(core.GltfContainer)
    this.meshColliders = replica.table(core.MeshCollider).watch(reshape)
    this.meshRenderers = replica.table(core.MeshRenderer).watch(reshape)
    this.triggerAreas = replica.table(core.TriggerArea).watch(reshape)
    this.drawn = [core.TextShape, core.NftShape, core.AvatarShape].map((component) =>
      replica
        .table<unknown>(component)
        .watch((entity, value) =>
          value !== undefined && this.presences.get(entity)?.isDrawn ? undefined : reshape(entity)
        )
    )
    hierarchy.moveListeners.push((entity) => this.presences.has(entity) && this.moved.add(entity))
  }

  presenceOf(entity: number): Readonly<Presence> | undefined {
    return this.presences.get(entity)
  }

  /** Round an entity's meshes; failing that round its trigger area or avatar; failing that, its position. */
  extentsOf(entity: number): Box {
    const { matrix } = this.hierarchy.placementOf(entity)
    const meshes = this.presences.get(entity)?.meshes.map((box) => transformBox(matrix, box)) ?? []
    const [body] = [...this.areas.bodiesOf(entity), ...this.colliders.bodiesOf(entity)]
    return meshes.length > 0 ? meshes.reduce(union) : (body?.box ?? pointBox(matrix.position))
  }

  update(): void {
    for (const entity of this.reshaped) this.reshape(entity)
    for (const entity of this.moved) this.place(entity)
    for (const entity of this.posed) if (!this.moved.has(entity)) this.pose(entity)
    this.posed.clear()
    this.reshaped.clear()
    this.moved.clear()
  }

  private reshape(entity: number): void {
    const old = this.presences.get(entity)
    const collider = this.meshColliders.get(entity)
    const container = this.containers.get(entity)
    const trigger = this.triggerAreas.get(entity)
    const renderer = this.meshRenderers.get(entity)
    const parts = this.models.modelOf(entity)?.parts ?? []
    // A body that is as it was stays, so that its way through this step is still swept.
    const bodyOf = (known: (Body | undefined)[], shape: Shape, layers: number, name?: string): Body =>
      known.find((body) => body?.shape === shape && body.layers === layers) ?? new Body(entity, shape, layers, name)

    const jointed = new Map<Body, number>()
    const colliders = parts.flatMap(({ shape, name, isInvisible, node, layers: own }) => {
      const layers =
        own ??
        (isInvisible
          ? (container?.invisibleMeshesCollisionMask ?? SOLID_LAYERS)
          : container?.visibleMeshesCollisionMask)
      if (!layers) return []
      const body = bodyOf(old?.colliders ?? [], shape, layers, name)
      if (node !== undefined) jointed.set(body, node)
      return body
    })
    const primitives = [collider, renderer].map((component) => component && this.primitive(entity, component.mesh))
    if (primitives[0])
      colliders.push(bodyOf(old?.colliders ?? [], primitives[0], collider?.collisionMask ?? SOLID_LAYERS))
    const areaShape = trigger?.mesh === TriggerAreaMeshType.TAMT_SPHERE ? SPHERE : BOX
    const area = trigger && bodyOf([old?.area], areaShape, trigger.collisionMask ?? ColliderLayer.CL_PLAYER)

    for (const body of old?.colliders ?? []) if (!colliders.includes(body)) this.colliders.remove(body)
    if (old?.area && old.area !== area) this.areas.remove(old.area)
    const isDrawn = Boolean(renderer ?? container) || this.drawn.some((table) => table.has(entity))
    if (!isDrawn && !collider && !area) {
      this.presences.delete(entity)
      this.moved.delete(entity)
      return
    }
    const meshes = [...primitives, ...parts].flatMap((each) => (each ? [each.box] : []))
    this.presences.set(entity, {
      colliders,
      jointed,
      area,
      meshes: [...new Set(meshes)],
      isDrawn,
      isOn: false
    })
    this.moved.add(entity)
  }

  private primitive(entity: number, mesh: PBMeshCollider['mesh'] | PBMeshRenderer['mesh']): Shape | undefined {
    if (mesh?.$case !== 'cylinder') return mesh?.$case === 'sphere' ? SPHERE : mesh?.$case === 'plane' ? PLANE : BOX
    const { radiusBottom = 0.5, radiusTop = 0.5 } = mesh.cylinder
    const widest = Math.max(radiusBottom, radiusTop)
    if (Math.min(radiusBottom, radiusTop) >= 0 && widest > 1e-4 && widest < 1e4)
      return cylinder(radiusBottom, radiusTop)
    this.replica.diagnostics.raise(
      'invalid-shape',
      entity,
      () =>
        `has a cylinder with the radii ${radiusBottom} and ${radiusTop}, which is ignored. Give radii from 0 to 10,000, one of them above 0.`
    )
  }

  private place(entity: number): void {
    const presence = this.presences.get(entity)!
    const { matrix, isInvalid, isAway } = this.hierarchy.placementOf(entity)
    const boxes = presence.meshes.map((box) => transformBox(matrix, box))
    presence.isOn =
      !isInvalid && !isAway && this.isInBounds(entity, boxes.length > 0 ? boxes : [pointBox(matrix.position)])

    const { colliders, area } = presence
    if (colliders.length === 0 && !area) return
    const solid = (presence.matrix = presence.isOn ? this.solidMatrixOf(entity, matrix) : undefined)
    const jumps = this.hierarchy.hasJumped(entity)
    for (const body of colliders) {
      if (presence.jointed.has(body)) continue
      if (solid) this.colliders.place(body, solid, jumps)
      else this.colliders.remove(body)
    }
    if (area && solid) this.areas.place(area, solid, jumps)
    else if (area) this.areas.remove(area)
    if (presence.jointed.size > 0) this.pose(entity)
  }

  /** Puts an entity's jointed colliders where its clips have them. A clip may scale one away, which is no mistake. */
  private pose(entity: number): void {
    const { jointed = [], matrix } = this.presences.get(entity) ?? {}
    const jumps = this.hierarchy.hasJumped(entity)
    for (const [body, node] of jointed) {
      const solid = matrix && solidMatrix(multiply(matrix, this.animations.matrixOf(entity, node)))
      // Exporters write tracks for still nodes too, and a server takes a collider that is placed anew for a moving one.
      const isStill = solid && this.colliders.has(body) && isSameMatrix(solid, body.matrix)
      if (!solid) this.colliders.remove(body)
      else if (!isStill) this.colliders.place(body, solid, jumps)
    }
  }

  private solidMatrixOf(entity: number, matrix: Matrix): Matrix | undefined {
    const solid = solidMatrix(matrix)
    if (solid !== matrix) {
      const effect = solid ? 'it collides as a flat shape' : 'nothing can touch it'
      this.replica.diagnostics.raise(
        'zero-scale',
        entity,
        () =>
          `has the world scale ${formatVector(scaleOf(matrix))}, so ${effect}. If that is not meant, check its scale and those of its parents.`
      )
    }
    return solid
  }

  private isInBounds(entity: number, boxes: Box[]): boolean {
    const { bounds } = this
    if (!bounds || entity === ROOT) return true
    for (const box of boxes) {
      const breach = bounds.breach(box)
      if (!breach) continue
      const { min, max } = toExtents(box)
      const limit =
        breach === 'height'
          ? `is above the height limit of ${bounds.height.toFixed(1)} m`
          : "has left the scene's parcels"
      this.replica.diagnostics.raise(
        'out-of-bounds',
        entity,
        () =>
          `${limit}: it reaches from ${formatVector(min)} to ${formatVector(max)}. It is switched off until it returns.`
      )
      return false
    }
    return true
  }
}
