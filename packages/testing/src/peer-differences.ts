import { comparePayloads } from '@diorama/crdt'
import { core } from '@diorama/world'
import { firstDifference } from './compare.js'
import { isRenderersOwn, syncedIn } from './differences.js'
import type { TestScene } from './test-scene.js'

/** Players see these, so they must agree on them even if the scene does not sync them. */
const SEEN_IDS = [
  core.Transform,
  core.Material,
  core.TextShape,
  core.VisibilityComponent,
  core.GltfContainer,
  core.MeshRenderer
].map(({ componentId }) => componentId)

/** Says in which field two players' values first differ. Nothing if they differ only by rounding, or in a parent's id. */
export function contrastOf(name: string, value: unknown, otherName: string, otherValue: unknown): string | undefined {
  const [own, others] = [value, otherValue].map((each) =>
    each ? Object.fromEntries(Object.entries(each).filter(([key]) => key !== 'parent')) : undefined
  )
  const [forOther, forOwn] = [firstDifference(own, others), firstDifference(others, own)]
  return forOther
    ? `for ${otherName} ${forOther} as for ${name}`
    : forOwn && `for ${name} ${forOwn} as for ${otherName}`
}

/** How two peers' synced entities differ, in what they sync and in what players see of them. */
export function peerDifferences(first: TestScene, second: TestScene): string[] {
  const [one, other] = [first.session.simulation, second.session.simulation]
  const [ones, others] = [syncedIn(one), syncedIn(other)]
  const [name, otherName] = [first.session.title, second.session.title]
  const found = [...others]
    .filter(([identity]) => !ones.has(identity))
    .map(([, entity]) => `${otherName} has ${other.world.describe(entity)}, which ${name} lacks.`)

  for (const [identity, entity] of ones) {
    const [subject, twin] = [one.world.describe(entity), others.get(identity)]
    if (twin === undefined) {
      found.push(`${name} has ${subject}, which ${otherName} lacks.`)
      continue
    }
    const listed = first.entity(entity).getOrNull(core.SyncComponents)?.componentIds ?? []
    // Each renderer writes the Transform of an entity with a tween, on its own clock.
    const hasTween = first.entity(entity).has(core.Tween) || second.entity(twin).has(core.Tween)
    for (const id of new Set([...listed, ...SEEN_IDS])) {
      const isTransform = id === core.Transform.componentId
      const [bytes, twinBytes] = [one.world.state.get(entity, id), other.world.state.get(twin, id)]
      if (comparePayloads(bytes, twinBytes) === 0) continue
      if ((isTransform && hasTween) || isRenderersOwn(one, entity, other, twin, id)) continue
      const value = one.catalog.readComponent(one.world.state, entity, id)
      const twinValue = other.catalog.readComponent(other.world.state, twin, id)
      const contrast = contrastOf(name, value, otherName, twinValue)
      const remark = listed.includes(id) ? '' : ' It is not among the components that syncEntity was given.'
      if (contrast) found.push(`The ${one.catalog.nameOf(id) ?? id} of ${subject} differs: ${contrast}.${remark}`)
    }
  }
  return found
}
