import { colliderNodesOf } from '@diorama/world/internal'
import { LoadingManager, type Material, type Mesh, type Object3D, type Texture, type WebGLRenderer } from 'three'
import { MeshoptDecoder } from 'three/addons/libs/meshopt_decoder.module.js'
import { DRACOLoader } from 'three/addons/loaders/DRACOLoader.js'
import { type GLTF, GLTFLoader } from 'three/addons/loaders/GLTFLoader.js'
import { KTX2Loader } from 'three/addons/loaders/KTX2Loader.js'
import type { Assets } from './assets.js'

/** Marks the paths that a model gives, which count from its own folder. */
const IN_SCENE = 'scene:'
const draco = new DRACOLoader().setDecoderPath('/diorama/draco/')

/** As the file has it: three.js drops some characters. */
export const nameOf = (node: Object3D): string => node.userData.name ?? ''

export function meshesOf(root: Object3D): Mesh<Mesh['geometry'], Material>[] {
  return root.getObjectsByProperty('isMesh', true) as Mesh<Mesh['geometry'], Material>[]
}

const texturesOf = (material: Material): Texture[] => Object.values(material).filter((value) => value?.isTexture)

/** Only a collider's own meshes go. Being on no layer, unlike being invisible, leaves what hangs below them. */
async function hideColliders({ scene, parser }: GLTF): Promise<void> {
  const nodes: Object3D[] = await parser.getDependencies('node')
  const indices = new Map<Object3D | null, number>(nodes.map((node, index) => [node, index]))
  const colliders = colliderNodesOf(parser.json)
  for (const mesh of meshesOf(scene))
    if (colliders.has(indices.get(mesh) ?? indices.get(mesh.parent) ?? -1)) mesh.layers.disableAll()
}

export async function loadModel(path: string, url: string, assets: Assets, renderer: WebGLRenderer): Promise<GLTF> {
  const manager = new LoadingManager().setURLModifier((wanted) =>
    wanted.startsWith(IN_SCENE)
      ? (assets.urlInAnySpelling(decodeURIComponent(wanted.slice(IN_SCENE.length))) ?? 'data:,')
      : wanted
  )
  const compressedTextures = new KTX2Loader(manager).setTranscoderPath('/diorama/basis/').detectSupport(renderer)
  const model = await new GLTFLoader(manager)
    .setKTX2Loader(compressedTextures)
    .setDRACOLoader(draco)
    .setMeshoptDecoder(MeshoptDecoder)
    .setResourcePath(IN_SCENE + encodeURIComponent(path.replace(/[^\\/]*$/, '')))
    .loadAsync(url)
    .finally(() => compressedTextures.dispose())
  await hideColliders(model)
  model.scene.traverse((node) => {
    // Explorers leave out a model's lights too.
    if ('isLight' in node) node.visible = false
    node.castShadow = node.receiveShadow = true
    // A skin's bounds are those of its first pose.
    node.frustumCulled = !('isSkinnedMesh' in node)
  })
  for (const { material } of meshesOf(model.scene)) material.toneMapped = !('isMeshBasicMaterial' in material)
  return model
}

export function disposeModel(model: GLTF | undefined): void {
  for (const { geometry, material } of model ? meshesOf(model.scene) : [])
    for (const each of [geometry, material, ...texturesOf(material)]) each.dispose()
}
