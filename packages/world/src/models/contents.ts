/** Counts what a model gives a renderer to draw. It reads only the file's JSON, and takes any of that to be malformed. */
import type { GLTF } from '@gltf-transform/core'
import { colliderNodesOf } from './collider-nodes.js'
import { INSTANCING } from './extensions.js'

export interface ModelContents {
  /** Each entity that shows the model adds these two. */
  triangles: number
  meshes: number
  /** All the entities that show the model share these. */
  geometries: number
  materials: number
  innerTextures: number
  /** The textures that are files of their own, as URIs from the model's folder. */
  outerTextures: string[]
}

const [TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN] = [4, 5, 6] as const
/** A texture of a material's extension lies this deep in the material. */
const DEEPEST_FIELD = 4

/** The numbers that a value holds under a key, such as each `index` of a material. */
function numbersAt(key: string, value: unknown, depth = DEEPEST_FIELD): number[] {
  if (typeof value !== 'object' || value === null || depth === 0) return []
  return Object.entries(value).flatMap(([name, field]) =>
    name === key && typeof field === 'number' ? field : name === 'extras' ? [] : numbersAt(key, field, depth - 1)
  )
}

const listOf = <T>(list: T[] | undefined): T[] => (Array.isArray(list) ? list : [])

export function contentsOf(json: GLTF.IGLTF): ModelContents {
  const countOf = (accessor: number | undefined): number | undefined => json.accessors?.[accessor!]?.count
  const trianglesOf = ({ mode = TRIANGLES, indices, attributes }: GLTF.IMeshPrimitive): number => {
    const corners = countOf(indices) ?? countOf(attributes?.POSITION) ?? 0
    if (mode === TRIANGLES) return Math.floor(corners / 3)
    return mode === TRIANGLE_STRIP || mode === TRIANGLE_FAN ? Math.max(0, corners - 2) : 0
  }

  const colliders = colliderNodesOf(json)
  const reached = new Set(listOf(json.scenes?.[json.scene ?? 0]?.nodes))
  const trianglesByMesh = new Map<number, number>()
  const materials = new Set<number | undefined>()
  let [triangles, meshes] = [0, 0]
  for (const index of reached) {
    const { mesh, children, extensions } = json.nodes?.[index] ?? {}
    for (const child of listOf(children)) reached.add(child)
    if (mesh === undefined || colliders.has(index)) continue
    if (!trianglesByMesh.has(mesh)) {
      const primitives = listOf(json.meshes?.[mesh]?.primitives)
      for (const { material } of primitives) materials.add(material)
      trianglesByMesh.set(
        mesh,
        primitives.reduce((sum, primitive) => sum + trianglesOf(primitive), 0)
      )
    }
    const [perCopy] = Object.values<number>(Object(Object(extensions?.[INSTANCING]).attributes))
    triangles += trianglesByMesh.get(mesh)! * (countOf(perCopy) ?? 1)
    meshes++
  }

  const textures = [...materials].flatMap((material) => numbersAt('index', json.materials?.[material!]))
  // A texture with an image in a newer format may name a fallback too, and only one of them is loaded.
  const images = new Set(textures.flatMap((texture) => numbersAt('source', json.textures?.[texture]).slice(-1)))
  const outerTextures = [...images].flatMap((image) => {
    const uri = json.images?.[image]?.uri
    return typeof uri === 'string' && !uri.startsWith('data:') ? uri : []
  })
  return {
    triangles,
    meshes,
    geometries: trianglesByMesh.size,
    materials: materials.size,
    innerTextures: images.size - outerTextures.length,
    outerTextures
  }
}
