/** Lists what a player has before them: what listens, and what is shown. */
import { core, FIRST_SCENE_ENTITY } from '@diorama/world'
import type { TestEntity } from '../test-entity.js'
import type { TestScene } from '../test-scene.js'

export interface View {
  /** The entities that the scene has made. */
  entities: TestEntity[]
  /** Entities with `PointerEvents`, in the world. */
  listeners: TestEntity[]
  areas: TestEntity[]
  /** The displayed elements of the screen UI that take the mouse. */
  buttons: TestEntity[]
  fields: TestEntity[]
  dropdowns: TestEntity[]
  texts: { entity: TestEntity; text: string }[]
  /** The bytes of each value of a component that the scene defined itself. */
  values: { componentId: number; bytes: Uint8Array }[]
}

const CORE_IDS = new Set(Object.values(core).map(({ componentId }) => componentId))

export function survey(scene: TestScene): View {
  const { world } = scene
  const { state, screen } = world
  const view: View = {
    entities: [],
    listeners: [],
    areas: [],
    buttons: [],
    fields: [],
    dropdowns: [],
    texts: [],
    values: []
  }
  const displayed = new Set(screen.elements.flatMap(({ entity, rect }) => (rect.width * rect.height > 0 ? entity : [])))
  for (const id of state.entities()) {
    if ((id & 0xffff) < FIRST_SCENE_ENTITY) continue
    const entity = scene.entity(id)
    const ids = state.componentIds(id)
    const has = ({ componentId }: { componentId: number }): boolean => ids.includes(componentId)
    const listens = world.pointer.entriesOf(id).length > 0
    view.entities.push(entity)
    for (const componentId of ids) {
      const bytes = !CORE_IDS.has(componentId) && state.get(id, componentId)
      if (bytes) view.values.push({ componentId, bytes })
    }
    if (!has(core.UiTransform)) {
      if (listens) view.listeners.push(entity)
      if (has(core.TriggerArea)) view.areas.push(entity)
      if (has(core.TextShape) && entity.isVisible) view.texts.push({ entity, text: entity.get(core.TextShape).text })
    } else if (displayed.has(id)) {
      if (listens || screen.buttonsOf(id).length > 0) view.buttons.push(entity)
      if (has(core.UiInput) && !entity.get(core.UiInput).disabled) view.fields.push(entity)
      if (has(core.UiDropdown) && !entity.get(core.UiDropdown).disabled) view.dropdowns.push(entity)
      if (has(core.UiText)) view.texts.push({ entity, text: screen.textOf(id)?.value ?? '' })
    }
  }
  return view
}
