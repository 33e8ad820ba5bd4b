/**
 * Decides how much of the smart items' library a release needs.
 *
 * The library acts only on its own components. So unless some code can give an entity those at run time, the composites
 * say all that it will ever do. Whatever is not understood here keeps the whole library.
 */
import type { SceneFacts } from '../analysis/scene-facts.js'
import type { Project } from '../project/project.js'
import { isSmartItemFile } from './library.js'
import { asksForComponents, mayMakeItems } from './scene-code.js'
import { trimLibrary } from './trim.js'

export interface SmartItemPlan {
  /** With `none`, the entry does not start the library. A scene may still import its enums. */
  start: 'whole' | 'trimmed' | 'none'
  /** The text that stands in for some of the library's files, by their paths. */
  sources: ReadonlyMap<string, string>
}

export const WHOLE_LIBRARY: SmartItemPlan = { start: 'whole', sources: new Map() }
export const NO_LIBRARY: SmartItemPlan = { start: 'none', sources: new Map() }

/** The build runs scripts itself, and placeholders show only in the editor. */
const IDLE_COMPONENT = /^asset-packs::(Script|Placeholder)$/
/** The others belong to the admin panel, which can run any action, or to a later version of the library. */
const PLAIN_COMPONENT = /^asset-packs::(Actions|Triggers|States|Counter|CounterBar|Rewards|VideoScreen)$/
const NETWORK_COMPONENT = /^core-schema::(Network-Entity|Network-Parent|Sync-Components)$/
/** These copy or load entities with any components. */
const CREATING_ACTIONS = ['clone_entity', 'spawn_entity']

export const hasSyncedItems = ({ composites }: Project): boolean =>
  [...composites.items.components].some((name) => NETWORK_COMPONENT.test(name))

/** `facts` are those of the scene's own code, scanned with an entry that does not start the library. */
export function planSmartItems(project: Project, facts: SceneFacts): SmartItemPlan {
  const { items } = project.composites
  const own = [...items.components].filter((name) => name.startsWith('asset-packs::') && !IDLE_COMPONENT.test(name))
  const isUnderstood =
    own.every((name) => PLAIN_COMPONENT.test(name)) && !CREATING_ACTIONS.some((type) => items.types.has(type))
  if (!isUnderstood || facts.looksUpComponents || facts.files.some(mayMakeItems)) return WHOLE_LIBRARY
  // A script's parameter can name an action, and asks the library for it.
  const isAsked = items.components.has('asset-packs::Script') || facts.files.some(asksForComponents)
  const isNeeded = own.length > 0 || hasSyncedItems(project) || isAsked
  if (!isNeeded && !facts.files.some(({ path }) => isSmartItemFile(path))) return NO_LIBRARY
  return { start: isNeeded ? 'trimmed' : 'none', sources: trimLibrary(project, items) }
}

/** The editor's own components are in every composite, and no scene reads them. */
export const isEditorComponent = (name: string): boolean => /^(inspector|editor)::/.test(name)

/** The saved schemas that a bundle needs. Those of the editor's own components are only for code that looks them up. */
export function schemasFor({ composites: { schemas } }: Project, { start }: SmartItemPlan): typeof schemas {
  if (start === 'whole') return schemas
  return schemas.filter(
    ({ name }) => !isEditorComponent(name) && !(start === 'none' && name.startsWith('asset-packs::'))
  )
}
