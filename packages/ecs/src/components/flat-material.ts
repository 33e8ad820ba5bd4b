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

export interface FlatTexture {
  src: string | undefined
  wrapMode: TextureWrapMode | undefined
  filterMode: TextureFilterMode | undefined
}

interface Flat<TextureView> {
  readonly texture: TextureView
  readonly alphaTexture: TextureView
  alphaTest: number | undefined
  castShadows: boolean | undefined
  /** Basic materials only. */
  diffuseColor: PBColor4 | undefined
  /** PBR materials only, as are all the fields after it. */
  readonly emissiveTexture: TextureView | undefined
  readonly bumpTexture: TextureView | undefined
  albedoColor: PBColor4 | undefined
  emissiveColor: PBColor3 | undefined
  reflectivityColor: PBColor3 | undefined
  transparencyMode: MaterialTransparencyMode | undefined
  metallic: number | undefined
  roughness: number | undefined
  specularIntensity: number | undefined
  emissiveIntensity: number | undefined
  directIntensity: number | undefined
}

export type FlatMaterial = Flat<FlatTexture>
export type ReadonlyFlatTexture = Readonly<FlatTexture>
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
