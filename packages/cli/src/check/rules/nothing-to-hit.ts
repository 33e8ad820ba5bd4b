/** Entities that listen for the pointer, and have no collider that it could meet. */
import { core, FIRST_SCENE_ENTITY, type World } from '@diorama/world'
import { isProximity, POINTER_LAYER } from '@diorama/world/internal'
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'
import { describeEntity, quoted } from '../words.js'

/** Nothing if the entity is switched off on purpose, or for a cause that has a finding of its own. */
function remedyFor(world: World, entity: number): string | undefined {
  const { scale } = world.poseOf(entity)
  if (!world.isOn(entity) || world.isHidden(entity) || scale.x * scale.y * scale.z === 0) return
  if (world.read(entity, core.MeshCollider)) return 'Add ColliderLayer.CL_POINTER to the layers of its MeshCollider.'
  if (!world.read(entity, core.GltfContainer))
    return 'Give it a MeshCollider, or put the handler on the entity that has the collider.'
  if (world.contentsOf(entity))
    return 'Add ColliderLayer.CL_POINTER to its visibleMeshesCollisionMask, or give it a MeshCollider.'
}

export function* nothingToHit({ visit: { world } }: Evidence): Iterable<Finding> {
  for (const entity of world.state.entities()) {
    const entries = world.pointer.entriesOf(entity).filter((entry) => !isProximity(entry))
    if (entries.length === 0 || (entity & 0xffff) < FIRST_SCENE_ENTITY) continue
    // An element of the screen needs no collider, and explorers give an avatar one.
    if (world.read(entity, core.UiTransform) || world.read(entity, core.AvatarShape)) continue
    const remedy = !world.collidersOf(entity).some(({ layers }) => layers & POINTER_LAYER) && remedyFor(world, entity)
    if (!remedy) continue
    const hint = entries[0].eventInfo?.hoverText
    const handler = hint ? `the pointer handler ${quoted(hint)}` : 'a pointer handler'
    yield {
      code: 'nothing-to-hit',
      severity: 'warning',
      entity,
      message: `${describeEntity(world, entity)} has ${handler} and no collider for the pointer, so nobody can click it.`,
      remedy
    }
  }
}
