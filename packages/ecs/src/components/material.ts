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

export interface TextureHelper {
  /** A texture from a file or a URL. */
  Common: (texture: Texture) => TextureUnion
  Avatar: (avatarTexture: AvatarTexture) => TextureUnion
  Video: (videoTexture: VideoTexture) => TextureUnion
}

export interface MaterialComponentDefinitionExtended extends Lww<PBMaterial> {
  Texture: TextureHelper
  /** A material that light does not affect. */
  setBasicMaterial: (entity: Entity, material: PBMaterial_UnlitMaterial) => void
  setPbrMaterial: (entity: Entity, material: PBMaterial_PbrMaterial) => void
  /** The material's fields by plain names, such as `.texture.src`. Throws if the entity has no material. */
  getFlat: (entity: Entity) => ReadonlyFlatMaterial
  getFlatOrNull: (entity: Entity) => ReadonlyFlatMaterial | null
  getFlatMutable: (entity: Entity) => FlatMaterial
  getFlatMutableOrNull: (entity: Entity) => FlatMaterial | null
}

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
