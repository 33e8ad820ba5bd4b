/** Primitive shapes that are drawn, that collide and that sense. Each fills a unit cube before scaling. */
import type { Entity } from '../engine/entity.js'
import * as plain from '../generated/components.js'
import {
  type ColliderLayer,
  type PBMeshCollider,
  type PBMeshRenderer,
  type PBTriggerArea,
  TriggerAreaMeshType
} from '../generated/messages.js'
import { type Lww, type LwwHost, withHelpers } from './definer.js'

type Layers = ColliderLayer | ColliderLayer[]

function toMask(layers: Layers | undefined): number | undefined {
  return Array.isArray(layers) ? layers.reduce<number>((mask, layer) => mask | layer, 0) : (layers ?? undefined)
}

export interface MeshRendererComponentDefinitionExtended extends Lww<PBMeshRenderer> {
  setBox(entity: Entity, uvs?: number[]): void
  setPlane(entity: Entity, uvs?: number[]): void
  setCylinder(entity: Entity, radiusBottom?: number, radiusTop?: number): void
  setSphere(entity: Entity): void
}

export const MeshRenderer = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBMeshRenderer>,
  MeshRendererComponentDefinitionExtended
>(plain.MeshRenderer, ({ createOrReplace }) => ({
  setBox: (entity, uvs) => void createOrReplace(entity, { mesh: { $case: 'box', box: { uvs: uvs ?? [] } } }),
  setPlane: (entity, uvs) => void createOrReplace(entity, { mesh: { $case: 'plane', plane: { uvs: uvs ?? [] } } }),
  setCylinder: (entity, radiusBottom, radiusTop) =>
    void createOrReplace(entity, { mesh: { $case: 'cylinder', cylinder: { radiusBottom, radiusTop } } }),
  setSphere: (entity) => void createOrReplace(entity, { mesh: { $case: 'sphere', sphere: {} } })
}))

/** Without `layers`, a collider stops both pointers and players. */
export interface MeshColliderComponentDefinitionExtended extends Lww<PBMeshCollider> {
  setBox(entity: Entity, layers?: Layers): void
  setPlane(entity: Entity, layers?: Layers): void
  setCylinder(entity: Entity, radiusBottom?: number, radiusTop?: number, layers?: Layers): void
  setSphere(entity: Entity, layers?: Layers): void
}

export const MeshCollider = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBMeshCollider>,
  MeshColliderComponentDefinitionExtended
>(plain.MeshCollider, ({ createOrReplace }) => {
  const set = (entity: Entity, mesh: PBMeshCollider['mesh'], layers?: Layers): void =>
    void createOrReplace(entity, { mesh, collisionMask: toMask(layers) })
  return {
    setBox: (entity, layers) => set(entity, { $case: 'box', box: {} }, layers),
    setPlane: (entity, layers) => set(entity, { $case: 'plane', plane: {} }, layers),
    setCylinder: (entity, radiusBottom, radiusTop, layers) =>
      set(entity, { $case: 'cylinder', cylinder: { radiusBottom, radiusTop } }, layers),
    setSphere: (entity, layers) => set(entity, { $case: 'sphere', sphere: {} }, layers)
  }
})

/** Without `layers`, an area senses every avatar. */
export interface TriggerAreaComponentDefinitionExtended extends Lww<PBTriggerArea> {
  setBox(entity: Entity, layers?: Layers): void
  setSphere(entity: Entity, layers?: Layers): void
}

export const TriggerArea = /* @__PURE__ */ withHelpers<
  LwwHost,
  Lww<PBTriggerArea>,
  TriggerAreaComponentDefinitionExtended
>(plain.TriggerArea, ({ createOrReplace }) => ({
  setBox: (entity, layers) =>
    void createOrReplace(entity, { mesh: TriggerAreaMeshType.TAMT_BOX, collisionMask: toMask(layers) }),
  setSphere: (entity, layers) =>
    void createOrReplace(entity, { mesh: TriggerAreaMeshType.TAMT_SPHERE, collisionMask: toMask(layers) })
}))
