/** Which glTF extensions a model may use. */
import type { GLTF, WebIO } from '@gltf-transform/core'

const DRACO = 'KHR_draco_mesh_compression'
const MESHOPT = 'EXT_meshopt_compression'
const RATIFIED_MESHOPT = 'KHR_meshopt_compression'
export const INSTANCING = 'EXT_mesh_gpu_instancing'

/** These change where the triangles are, or how they are stored. */
const OF_GEOMETRY = [
  DRACO,
  MESHOPT,
  INSTANCING,
  'KHR_accessor_float16',
  'KHR_accessor_float64',
  'KHR_mesh_primitive_restart',
  'KHR_mesh_quantization'
]

/** The others that glTF Transform or three.js knows. A test compares this list with both. */
const OF_LOOKS = [
  ...[
    'anisotropy',
    'clearcoat',
    'diffuse_roughness',
    'diffuse_transmission',
    'dispersion',
    'emissive_strength',
    'ior',
    'iridescence',
    'pbrSpecularGlossiness',
    'sheen',
    'specular',
    'transmission',
    'unlit',
    'variants',
    'volume'
  ].map((name) => `KHR_materials_${name}`),
  'EXT_materials_bump',
  'EXT_mesh_features',
  'EXT_structural_metadata',
  'EXT_texture_avif',
  'EXT_texture_webp',
  'KHR_binary_glTF',
  'KHR_lights_punctual',
  'KHR_node_visibility',
  'KHR_texture_basisu',
  'KHR_texture_transform',
  'KHR_xmp_json_ld'
]

const isUnknown = (name: string): boolean => !OF_GEOMETRY.includes(name) && !OF_LOOKS.includes(name)

/** glTF Transform knows meshopt only by its first name. The two differ in nothing that it reads itself. */
function renameMeshopt(json: GLTF.IGLTF): void {
  const renamed = (name: string): string => (name === RATIFIED_MESHOPT ? MESHOPT : name)
  json.extensionsUsed = json.extensionsUsed?.map(renamed)
  json.extensionsRequired = json.extensionsRequired?.map(renamed)
  for (const { extensions } of [...(json.buffers ?? []), ...(json.bufferViews ?? [])])
    if (extensions?.[RATIFIED_MESHOPT]) extensions[MESHOPT] = extensions[RATIFIED_MESHOPT]
}

/**
 * Readies `io` for the extensions that bear on geometry, and takes the others out of `json`. Returns the optional ones
 * that nothing here knows, and throws for a required one.
 */
export async function prepareExtensions(
  io: WebIO,
  json: GLTF.IGLTF,
  loadDraco: (() => Promise<unknown>) | undefined
): Promise<string[]> {
  renameMeshopt(json)
  const { extensionsUsed = [], extensionsRequired = [] } = json
  const lacking = extensionsRequired.filter(isUnknown)
  if (lacking.length > 0) throw new Error(`it requires the unknown extension ${lacking.join(' and ')}`)
  const used = [...new Set([...extensionsUsed, ...extensionsRequired])].filter((name) => OF_GEOMETRY.includes(name))
  json.extensionsUsed = json.extensionsRequired = used
  if (used.length > 0) {
    const { ALL_EXTENSIONS } = await import('@gltf-transform/extensions')
    io.registerExtensions(ALL_EXTENSIONS.filter(({ EXTENSION_NAME }) => used.includes(EXTENSION_NAME)))
  }
  if (used.includes(DRACO)) io.registerDependencies({ 'draco3d.decoder': await loadDraco?.() })
  if (used.includes(MESHOPT)) {
    const { MeshoptDecoder } = await import('meshoptimizer/decoder')
    await MeshoptDecoder.ready
    io.registerDependencies({ 'meshopt.decoder': MeshoptDecoder })
  }
  return extensionsUsed.filter(isUnknown)
}
