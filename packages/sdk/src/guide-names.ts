/** Names that Decentraland's guides use, though the official SDK lacks them. */
import {
  AvatarAnchorPointType,
  type Entity,
  MeshRenderer,
  type PBMeshRenderer,
  type PBMeshRenderer_PlaneMesh
} from '@diorama/ecs'

type Anchors = typeof AvatarAnchorPointType
type ShortAnchors = {
  readonly [Name in keyof Anchors as Name extends `AAPT_${infer Short}` ? Short : never]: Anchors[Name]
}

export type AvatarAnchorPoint = AvatarAnchorPointType

/** `AvatarAnchorPointType` without its prefix. It is no enum, so that its members can stand in for the other's. */
export const AvatarAnchorPoint = /* @__PURE__ */ (() =>
  Object.fromEntries(
    Object.entries(AvatarAnchorPointType).flatMap(([name, value]) =>
      name.startsWith('AAPT_') ? [[name.slice(5), value]] : []
    )
  ))() as ShortAnchors

type Plane = Partial<PBMeshRenderer_PlaneMesh>

const planeMesh = ({ uvs = [] }: Plane = {}): PBMeshRenderer => ({ mesh: { $case: 'plane', plane: { uvs } } })

/** Gives an entity a MeshRenderer that draws a plane. */
export const PlaneShape: {
  /** Draws a plane on an entity. Throws if it has a MeshRenderer already. */
  create: (entity: Entity, plane?: Plane) => PBMeshRenderer
  /** Draws a plane on an entity, in place of any MeshRenderer that it has. */
  createOrReplace: (entity: Entity, plane?: Plane) => PBMeshRenderer
} = {
  create: (entity: Entity, plane?: Plane): PBMeshRenderer => MeshRenderer.create(entity, planeMesh(plane)),
  createOrReplace: (entity: Entity, plane?: Plane): PBMeshRenderer =>
    MeshRenderer.createOrReplace(entity, planeMesh(plane))
}
