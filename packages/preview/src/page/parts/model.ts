import type { PBMaterial } from '@diorama/ecs'
import type { Material, Mesh, Object3D, SkinnedMesh } from 'three'
import type { GLTF } from 'three/addons/loaders/GLTFLoader.js'
import { clone } from 'three/addons/utils/SkeletonUtils.js'
import type { Looks } from '../../frames.js'
import { loadModel, meshesOf, nameOf } from '../stage/model-files.js'
import type { Lease } from '../stage/pool.js'
import { OUT_OF_BOUNDS, recipeOf, Surface } from '../stage/surface.js'
import type { EntityView, Part, Workshop } from '../stage/entity-view.js'
import { Clips } from './clips.js'

/** Such as `/Tree/Trunk`. The pieces of a node with several materials have no names, and so share its path. */
const pathOf = (node: Object3D | null): string =>
  node ? pathOf(node.parent) + (nameOf(node) && `/${nameOf(node)}`) : ''

/** A GltfContainer, with its GltfNodeModifiers. The world plays its Animator, and the status says where the clips are. */
export class Model implements Part {
  private source: string | undefined
  private file: Lease<Promise<GLTF | undefined>> | undefined
  private root: Object3D | undefined
  private clips: Clips | undefined
  private readonly originals = new Map<Mesh, Material>()
  private surfaces: Surface[] = []
  private isRed = false

  constructor(
    private readonly view: EntityView,
    private readonly workshop: Workshop
  ) {}

  update(written: Looks): void {
    const { looks, status } = this.view
    if (looks.GltfContainer!.src !== this.source) return void this.load(looks.GltfContainer!.src)
    if ('GltfNodeModifiers' in written || status.isOutOfBounds !== this.isRed) this.dress()
    for (const surface of this.surfaces) surface.moveTextures(status.textureMotion)
  }

  animate(): void {
    this.clips?.pose(this.view.status.clips, this.workshop.seconds)
  }

  dispose(): void {
    for (const mesh of this.originals.keys()) (mesh as SkinnedMesh).skeleton?.dispose()
    for (const surface of this.surfaces.splice(0)) surface.dispose()
    this.originals.clear()
    this.root?.removeFromParent()
    this.file?.release()
    this.file = this.root = this.clips = undefined
  }

  private async load(source: string): Promise<void> {
    const { view } = this
    const { assets, models, renderer } = this.workshop
    this.dispose()
    this.source = source
    const url = assets.urlOf(source)
    if (!url) return
    const file = models.lease(`${assets.revision} ${url}`, () =>
      assets.load(source, loadModel(source, url, assets, renderer))
    )
    this.file = file
    const model = await file.value
    if (!model || file !== this.file) return
    this.root = clone(model.scene)
    for (const mesh of meshesOf(this.root)) this.originals.set(mesh, mesh.material)
    this.clips = new Clips(this.root, model.animations)
    view.group.add(this.root).visible = !view.status.isHidden
    this.dress()
  }

  private dress(): void {
    const { looks, status } = this.view
    const { assets } = this.workshop
    const old = this.surfaces
    this.surfaces = []
    this.isRed = status.isOutOfBounds
    const materialOf = (material: PBMaterial): Material => {
      this.surfaces.push(new Surface({ ...recipeOf(material, assets), isForModel: true }, assets))
      return this.surfaces.at(-1)!.material
    }
    for (const [mesh, material] of this.originals) Object.assign(mesh, { material, castShadow: true })
    const modifiers = this.isRed ? [{ path: '', material: OUT_OF_BOUNDS }] : (looks.GltfNodeModifiers?.modifiers ?? [])
    for (const { path, material, castShadows = true } of this.root ? modifiers : []) {
      const meshes = [...this.originals.keys()].filter((mesh) => !path || `${pathOf(mesh)}/`.includes(`/${path}/`))
      if (meshes.length === 0 && path) assets.warn(`"${this.source}" has no mesh at the path "${path}".`)
      const replacement = material && materialOf(material)
      for (const mesh of meshes)
        Object.assign(mesh, { material: replacement ?? mesh.material, castShadow: castShadows })
    }
    // Last, so that a picture which both use stays loaded.
    for (const surface of old) surface.dispose()
  }
}
