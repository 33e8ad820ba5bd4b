/** A material's fields by plain names, without the unions between them. Each access goes to the current value. */
import type {
  MaterialTransparencyMode,
  PBColor3,
  PBColor4,
  PBMaterial,
  Texture,
  TextureFilterMode,
  TextureUnion,
  TextureWrapMode
} from '../generated/messages.js'

/**
 * A material's texture from a file. Its fields are undefined for an avatar's or a video's, and setting one then throws.
 */
export interface FlatTexture {
  /** The image's path in the scene, or its URL. Setting it on an empty slot makes a texture. */
  src: string | undefined
  /** What is drawn beyond the image's edges. */
  wrapMode: TextureWrapMode | undefined
  /** How pixels are blended when the image is scaled. */
  filterMode: TextureFilterMode | undefined
}

interface Flat<TextureView> {
  /** The image that colours the surface. */
  readonly texture: TextureView
  /** An image that gives the surface's opacity. Only a basic material uses it. */
  readonly alphaTexture: TextureView
  /** The opacity, from 0 to 1, below which a pixel is cut out. */
  alphaTest: number | undefined
  /** False lets light through the surface. */
  castShadows: boolean | undefined
  /** The colour of a basic material. Setting it on a PBR material throws. */
  diffuseColor: PBColor4 | undefined
  /** An image of where the surface glows. It is undefined on a basic material. */
  readonly emissiveTexture: TextureView | undefined
  /** A normal map. It is undefined on a basic material. */
  readonly bumpTexture: TextureView | undefined
  /** The colour of a PBR material. Setting it on a basic material throws. */
  albedoColor: PBColor4 | undefined
  /** The colour with which a PBR material glows. */
  emissiveColor: PBColor3 | undefined
  /** The tint of a PBR material's reflections. */
  reflectivityColor: PBColor3 | undefined
  /** How a PBR material uses its alpha. */
  transparencyMode: MaterialTransparencyMode | undefined
  /** How much a PBR material is like metal, from 0 to 1. */
  metallic: number | undefined
  /** How blurred a PBR material's reflections are, from 0 to 1. */
  roughness: number | undefined
  /** Multiplies a PBR material's highlights. */
  specularIntensity: number | undefined
  /** Multiplies a PBR material's glow. */
  emissiveIntensity: number | undefined
  /** Multiplies the direct light on a PBR material. */
  directIntensity: number | undefined
}

/** A material's fields by plain names. Setting one changes the entity's Material. */
export type FlatMaterial = Flat<FlatTexture>
/** A texture's fields, as `Material.getFlat` gives them. */
export type ReadonlyFlatTexture = Readonly<FlatTexture>
/** A material's fields by plain names. Each read goes to the current value, and a write throws. */
export type ReadonlyFlatMaterial = Readonly<Flat<ReadonlyFlatTexture>>

type Kind = 'pbr' | 'unlit'
type Fields = Record<string, unknown>

/** Gives the material to read, and the one to write; a read-only view has no `write`. */
export interface MaterialAccess {
  read(): PBMaterial
  write?(): PBMaterial
}

function fieldsOf({ material }: PBMaterial, only?: Kind): Fields | undefined {
  return material && (!only || material.$case === only)
    ? (material as unknown as Record<Kind, Fields>)[material.$case]
    : undefined
}

function writableFields(access: MaterialAccess, name: string, only?: Kind): Fields {
  if (!access.write) throw new Error(`Cannot set ${name} through Material.getFlat. Use getFlatMutable.`)
  const fields = fieldsOf(access.write(), only)
  if (fields) return fields
  const setters = { pbr: 'setPbrMaterial', unlit: 'setBasicMaterial', any: 'setPbrMaterial or setBasicMaterial' }
  throw new Error(`Cannot set ${name} on this kind of material. Call Material.${setters[only ?? 'any']} first.`)
}

function flatTexture(access: MaterialAccess, slot: string): FlatTexture {
  const fileTexture = (): Texture | undefined => {
    const tex = (fieldsOf(access.read())?.[slot] as TextureUnion | undefined)?.tex
    return tex?.$case === 'texture' ? tex.texture : undefined
  }
  const field = (name: keyof FlatTexture): PropertyDescriptor => ({
    get: () => fileTexture()?.[name],
    set(value: unknown) {
      if (name === 'src' && value === undefined) return
      const fields = writableFields(access, `${slot}.${name}`)
      const union = (fields[slot] ??= {}) as TextureUnion
      const tex = (union.tex ??= { $case: 'texture', texture: { src: '' } })
      if (tex.$case !== 'texture')
        throw new Error(`Cannot set ${slot}.${name} on a ${tex.$case}. Replace it with Material.Texture.Common first.`)
      Object.assign(tex.texture, { [name]: value })
    }
  })
  return Object.defineProperties({} as FlatTexture, {
    src: field('src'),
    wrapMode: field('wrapMode'),
    filterMode: field('filterMode')
  })
}

type View = { access: MaterialAccess }
let prototype: object | undefined

function createPrototype(): object {
  const result = {}
  const addTextures = (names: string[], only?: Kind): void => {
    for (const name of names) {
      Object.defineProperty(result, name, {
        get(this: View) {
          return !only || fieldsOf(this.access.read(), only) ? flatTexture(this.access, name) : undefined
        }
      })
    }
  }
  const addFields = (names: string[], only?: Kind): void => {
    for (const name of names) {
      Object.defineProperty(result, name, {
        get(this: View) {
          return fieldsOf(this.access.read(), only)?.[name]
        },
        set(this: View, value: unknown) {
          writableFields(this.access, name, only)[name] = value
        }
      })
    }
  }
  addTextures(['texture', 'alphaTexture'])
  addTextures(['emissiveTexture', 'bumpTexture'], 'pbr')
  addFields(['alphaTest', 'castShadows'])
  addFields(['diffuseColor'], 'unlit')
  addFields(['albedoColor', 'emissiveColor', 'reflectivityColor', 'transparencyMode', 'metallic', 'roughness'], 'pbr')
  addFields(['specularIntensity', 'emissiveIntensity', 'directIntensity'], 'pbr')
  return result
}

export function flatMaterial(access: MaterialAccess): FlatMaterial {
  return Object.create((prototype ??= createPrototype()), { access: { value: access } })
}
