import { Batch, type Instance } from '../stage/batch.js'
import { createGeometry } from '../stage/geometries.js'
import { toColor } from '../stage/handedness.js'
import type { Lease } from '../stage/pool.js'
import { OUT_OF_BOUNDS, recipeOf, Surface } from '../stage/surface.js'
import type { EntityView, Part, Workshop } from '../stage/entity-view.js'

const WHITE = { r: 1, g: 1, b: 1 }

/** A MeshRenderer. Those that differ only in an opaque colour share a batch. */
export class Primitive implements Part, Instance {
  readonly entity: number
  slot = 0
  private batch: Lease<Batch> | undefined

  constructor(
    private readonly view: EntityView,
    private readonly workshop: Workshop
  ) {
    this.entity = view.entity
  }

  update(): void {
    const { looks, status, matrix } = this.view
    const { scene, assets, batches, geometries } = this.workshop
    const mesh = looks.MeshRenderer?.mesh
    this.dispose()
    if (!mesh || status.isHidden) return

    const recipe = recipeOf(status.isOutOfBounds ? OUT_OF_BOUNDS : (looks.Material ?? {}), assets)
    // A batch is sorted as one, so blended shapes share only with those whose order among themselves cannot show.
    const [shared, tint] = recipe.isBlended ? [recipe, WHITE] : [{ ...recipe, color: WHITE }, recipe.color]
    const shape = JSON.stringify(mesh)
    const isMirrored = matrix.determinant() < 0
    this.batch = batches.lease(JSON.stringify([shape, shared, isMirrored, status.textureMotion && this.entity]), () => {
      const geometry = geometries.lease(shape, () => createGeometry(mesh))
      return new Batch(scene, geometry, new Surface(shared, assets), isMirrored)
    })
    const batch = this.batch.value
    batch.add(this)
    batch.place(this, matrix)
    batch.paint(this, toColor(tint))
    batch.surface.moveTextures(status.textureMotion)
  }

  move(): void {
    const batch = this.batch?.value
    const { matrix } = this.view
    if (batch?.isMirrored === matrix.determinant() < 0) batch.place(this, matrix)
    else if (batch) this.update()
  }

  dispose(): void {
    this.batch?.value.remove(this)
    this.batch = void this.batch?.release()
  }
}
