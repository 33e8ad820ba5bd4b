/** The one counter of what a scene gives an explorer to hold. `check`, `run`, the inspector and the kit all ask here. */
import type { PBMaterial, PBMeshRenderer } from '@diorama/ecs'
import { fileKeyOf } from '@diorama/ecs/internal'
import { core, FIRST_SCENE_ENTITY } from '../components.js'
import { siblingPath } from '../models/models.js'
import { forEachPath } from '../path-spellings.js'
import type { World } from '../world.js'

/** What a scene holds at one moment. A hidden entity adds only itself and its colliders. */
export interface Usage {
  /** Those of every shape and model that is shown. A model's collider meshes have none. */
  triangles: number
  /** The scene's own, with the elements of its UI. */
  entities: number
  /** One for each shape, and for each node of a model that is drawn. */
  meshes: number
  /** The different meshes. Copies of a shape or a model share theirs. */
  geometries: number
  /** The different materials, of shapes and inside models. */
  materials: number
  /** The different images of those materials. */
  textures: number
  /** The shapes and the meshes of models that collide on any layer. */
  colliders: number
}

/** What all the entities that show one model, or one kind of shape, add to the counts. */
export interface AssetUsage extends Omit<Usage, 'entities'> {
  /** A model's path, or a name such as `MeshRenderer sphere`. */
  name: string
  isFile: boolean
  /** How many entities show it. */
  entities: number
}

export interface Counts {
  total: Usage
  assets: AssetUsage[]
}

type Shape = NonNullable<PBMeshRenderer['mesh']>['$case']

/** As the preview draws them. Explorers' round shapes differ a little. */
const SHAPE_TRIANGLES: Record<Shape, number> = { box: 12, plane: 4, sphere: 960, cylinder: 128 }

const nothing = (): Usage => ({
  triangles: 0,
  entities: 0,
  meshes: 0,
  geometries: 0,
  materials: 0,
  textures: 0,
  colliders: 0
})

/** What several assets share counts for the first of them. */
class Counter {
  readonly total = nothing()
  readonly assets = new Map<string, AssetUsage>()
  private readonly seen = new Set<string>()

  constructor(private readonly world: World) {}

  addEntity(entity: number): void {
    const { world, total } = this
    const colliders = world.collidersOf(entity).filter(({ layers }) => layers !== 0).length
    const isShown = !world.isHidden(entity)
    const model = this.addModel(entity, isShown)
    const shape = isShown ? this.addShape(entity) : undefined
    total.entities++
    if (colliders > 0) this.add(model ?? shape ?? this.use('MeshCollider', false), 'colliders', colliders)
  }

  private addShape(entity: number): AssetUsage | undefined {
    const mesh = this.world.read(entity, core.MeshRenderer)?.mesh
    if (!mesh) return
    const asset = this.use(`MeshRenderer ${mesh.$case}`, false)
    this.add(asset, 'triangles', SHAPE_TRIANGLES[mesh.$case])
    this.add(asset, 'meshes', 1)
    this.addOnce(asset, 'geometries', JSON.stringify(mesh))
    this.addMaterial(asset, this.world.read(entity, core.Material))
    return asset
  }

  private addModel(entity: number, isShown: boolean): AssetUsage | undefined {
    const { world } = this
    const contents = world.contentsOf(entity)
    if (!contents) return
    const { src } = world.read(entity, core.GltfContainer)!
    const asset = this.use(src, true)
    if (!isShown) return asset
    const key = fileKeyOf(src)
    this.add(asset, 'triangles', contents.triangles)
    this.add(asset, 'meshes', contents.meshes)
    this.addOnce(asset, 'geometries', key, contents.geometries)
    this.addOnce(asset, 'materials', key, contents.materials)
    this.addOnce(asset, 'textures', key, contents.innerTextures)
    for (const uri of contents.outerTextures) this.addOnce(asset, 'textures', fileKeyOf(siblingPath(src, uri)))
    for (const { material } of world.read(entity, core.GltfNodeModifiers)?.modifiers ?? [])
      if (material) this.addMaterial(asset, material)
    return asset
  }

  private addMaterial(asset: AssetUsage, material: PBMaterial = {}): void {
    this.addOnce(asset, 'materials', JSON.stringify(material))
    forEachPath(material, (path) => path && this.addOnce(asset, 'textures', fileKeyOf(path)))
  }

  private use(name: string, isFile: boolean): AssetUsage {
    const key = isFile ? fileKeyOf(name) : name
    const asset = this.assets.get(key) ?? { name, isFile, ...nothing() }
    this.assets.set(key, asset)
    asset.entities++
    return asset
  }

  private add(asset: AssetUsage, kind: keyof Usage, count: number): void {
    asset[kind] += count
    this.total[kind] += count
  }

  private addOnce(asset: AssetUsage, kind: keyof Usage, key: string, count = 1): void {
    if (this.seen.size < this.seen.add(`${kind} ${key}`).size) this.add(asset, kind, count)
  }
}

export function countUsage(world: World): Counts {
  const counter = new Counter(world)
  for (const entity of world.state.entities()) if ((entity & 0xffff) >= FIRST_SCENE_ENTITY) counter.addEntity(entity)
  return { total: counter.total, assets: [...counter.assets.values()] }
}
