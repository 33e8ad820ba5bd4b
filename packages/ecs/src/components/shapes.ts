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

/** The type of `MeshRenderer`, with its helpers. */
export interface MeshRendererComponentDefinitionExtended extends Lww<PBMeshRenderer> {
  /**
   * Draws a cube of 1 m, centred on the entity. `uvs` gives a pair of texture coordinates for each corner of each face.
   */
  setBox(entity: Entity, uvs?: number[]): void
  /**
   * Draws an upright square of 1 m, in the entity's X and Y. `uvs` gives a pair of texture coordinates for each corner,
   * front and then back.
   */
  setPlane(entity: Entity, uvs?: number[]): void
  /** Draws an upright cylinder that is 1 m tall. Both radii are 0.5 m by default, and a top of 0 makes a cone. */
  setCylinder(entity: Entity, radiusBottom?: number, radiusTop?: number): void
  /** Draws a ball that is 1 m across, centred on the entity. */
  setSphere(entity: Entity): void
}

/** Returns `MeshRenderer` for the given engine, and defines it there if need be. */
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

/** The type of `MeshCollider`, with its helpers. */
export interface MeshColliderComponentDefinitionExtended extends Lww<PBMeshCollider> {
  /** Makes a cube of 1 m solid, before the entity's scale. Without `layers`, it stops both pointers and players. */
  setBox(entity: Entity, layers?: Layers): void
  /** Makes an upright square of 1 m solid. Without `layers`, it stops both pointers and players. */
  setPlane(entity: Entity, layers?: Layers): void
  /**
   * Makes an upright cylinder solid: 1 m tall, with radii of 0.5 m by default. Without `layers`, it stops both pointers
   * and players.
   */
  setCylinder(entity: Entity, radiusBottom?: number, radiusTop?: number, layers?: Layers): void
  /** Makes a ball of 1 m across solid. Without `layers`, it stops both pointers and players. */
  setSphere(entity: Entity, layers?: Layers): void
}

/** Returns `MeshCollider` for the given engine, and defines it there if need be. */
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

/** The type of `TriggerArea`, with its helpers. */
export interface TriggerAreaComponentDefinitionExtended extends Lww<PBTriggerArea> {
  /**
   * Senses what is inside a cube of 1 m, which the entity's scale resizes. Without `layers`, it senses every avatar,
   * and not only the local player's.
   */
  setBox(entity: Entity, layers?: Layers): void
  /**
   * Senses what is inside a ball of 1 m across, which the entity's scale resizes. Without `layers`, it senses every
   * avatar.
   */
  setSphere(entity: Entity, layers?: Layers): void
}

/** Returns `TriggerArea` for the given engine, and defines it there if need be. */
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
