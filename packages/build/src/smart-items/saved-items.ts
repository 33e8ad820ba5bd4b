/** What a scene's composites ask of the smart items' library. */
import type { IEngine, LastWriteWinElementSetComponentDefinition } from '@diorama/ecs'

export interface SavedItems {
  /** The components that some entity has, with no version in their names. The editor's own values on the root do not count. */
  components: Set<string>
  /** The types of all actions and triggers. */
  types: Set<string>
}

type TypedList = LastWriteWinElementSetComponentDefinition<{ value: { type: string }[] }>

const EDITORS_OWN = /^asset-packs::(ActionTypes|Counter)$/
const HAS_TYPES = /^asset-packs::(Actions|Triggers)$/

export function savedItemsIn(engine: IEngine): SavedItems {
  const items: SavedItems = { components: new Set(), types: new Set() }
  for (const component of engine.componentsIter()) {
    const name = component.componentName.replace(/-v\d+$/, '')
    for (const [entity, saved] of engine.getEntitiesWith(component as TypedList)) {
      if (entity !== engine.RootEntity || !EDITORS_OWN.test(name)) items.components.add(name)
      if (HAS_TYPES.test(name)) for (const { type } of saved.value ?? []) items.types.add(type)
    }
  }
  return items
}
