import type { Entity } from '../engine/entity.js'
import * as plain from '../generated/components.js'
import type {
  AvatarTexture,
  PBMaterial,
  PBMaterial_PbrMaterial,
  PBMaterial_UnlitMaterial,
  Texture,
  TextureUnion,
  VideoTexture
} from '../generated/messages.js'
import { type Lww, type LwwHost, withHelpers } from './definer.js'
import { type FlatMaterial, flatMaterial, type ReadonlyFlatMaterial } from './flat-material.js'

/** The type of `Material.Texture`. */
export interface TextureHelper {
  /** A texture from a file or a URL. */
  Common: (texture: Texture) => TextureUnion
  /** Makes a texture of a player's portrait. */
  Avatar: (avatarTexture: AvatarTexture) => TextureUnion
  /** Makes a texture that shows what an entity's VideoPlayer plays. */
  Video: (videoTexture: VideoTexture) => TextureUnion
}

/** The type of `Material`, with its helpers. */
export interface MaterialComponentDefinitionExtended extends Lww<PBMaterial> {
  /** Makes the values for a material's texture fields, from a file, a portrait or a video. */
  Texture: TextureHelper
  /**
   * Gives the entity a material that light does not affect, as for a screen or a sign. It replaces the whole material.
   */
  setBasicMaterial: (entity: Entity, material: PBMaterial_UnlitMaterial) => void
  /**
   * Gives the entity a material that reacts to light. It replaces the whole material, so use `getFlatMutable` to change
   * one field.
   *
   * @example
   * ```ts
   * import { engine, Material, MeshRenderer } from '@dcl/sdk/ecs'
   *
   * const wall = engine.addEntity()
   * MeshRenderer.setPlane(wall)
   * Material.setPbrMaterial(wall, {
   *   texture: Material.Texture.Common({ src: 'images/bricks.png' }),
   *   roughness: 1
   * })
   * ```
   */
  setPbrMaterial: (entity: Entity, material: PBMaterial_PbrMaterial) => void
  /** The material's fields by plain names, such as `.texture.src`. Throws if the entity has no material. */
  getFlat: (entity: Entity) => ReadonlyFlatMaterial
  /** Reads a material as `getFlat` does, or returns null if the entity has none. */
  getFlatOrNull: (entity: Entity) => ReadonlyFlatMaterial | null
  /** Returns the material's fields by plain names, to change one by one. Throws if the entity has no material. */
  getFlatMutable: (entity: Entity) => FlatMaterial
  /** Returns the fields to change, as `getFlatMutable` does, or null if the entity has no material. */
  getFlatMutableOrNull: (entity: Entity) => FlatMaterial | null
}

/** Returns `Material` for the given engine, and defines it there if need be. */
export const Material = /* @__PURE__ */ withHelpers<LwwHost, Lww<PBMaterial>, MaterialComponentDefinitionExtended>(
  plain.Material,
  ({ createOrReplace, get, getMutable, has }) => {
    function flat(entity: Entity, mutable: boolean): FlatMaterial {
      const read = (): PBMaterial => get(entity)
      const write = (): PBMaterial => getMutable(entity)
      // Throws now if there is no material, and covers writes such as `flat.albedoColor.r = 1` that no setter sees.
      if (mutable) write()
      else read()
      return flatMaterial(mutable ? { read, write } : { read })
    }
    return {
      Texture: {
        Common: (texture) => ({ tex: { $case: 'texture', texture } }),
        Avatar: (avatarTexture) => ({ tex: { $case: 'avatarTexture', avatarTexture } }),
        Video: (videoTexture) => ({ tex: { $case: 'videoTexture', videoTexture } })
      },
      setBasicMaterial: (entity, unlit) => void createOrReplace(entity, { material: { $case: 'unlit', unlit } }),
      setPbrMaterial: (entity, pbr) => void createOrReplace(entity, { material: { $case: 'pbr', pbr } }),
      getFlat: (entity) => flat(entity, false),
      getFlatOrNull: (entity) => (has(entity) ? flat(entity, false) : null),
      getFlatMutable: (entity) => flat(entity, true),
      getFlatMutableOrNull: (entity) => (has(entity) ? flat(entity, true) : null)
    }
  }
)
