import { core, FIRST_SCENE_ENTITY } from '@diorama/world'
import { isPattern, mentions, show } from './compare.js'
import { type ComponentKey, componentLabel, TestEntity } from './test-entity.js'

/** An entity must meet every part. A string must be equal; a pattern need only match. */
export interface Query {
  /** Its `Name`. */
  name?: string | RegExp
  /** One of its `Tags`. */
  tag?: string | RegExp
  /** The text that it shows, its placeholder, or what shows when the pointer is over it. */
  text?: string | RegExp
  /** A component that it has, by its definition or its name. */
  component?: ComponentKey
  /** An entity that it is below, at any depth: in the scene, or in the screen UI. */
  within?: TestEntity
}

type Text = Exclude<keyof Query, 'component' | 'within'>
const MAX_LISTED = 12

const TEXTS: Record<Text, (entity: TestEntity) => (string | undefined)[]> = {
  name: (entity) => [entity.getOrNull(core.Name)?.value],
  tag: (entity) => entity.getOrNull(core.Tags)?.tags ?? [],
  text: (entity) => [
    entity.getOrNull(core.TextShape)?.text,
    entity.getOrNull(core.UiText)?.value,
    entity.getOrNull(core.UiInput)?.placeholder,
    entity.value,
    ...(entity.getOrNull(core.PointerEvents)?.pointerEvents ?? []).map((entry) => entry.eventInfo?.hoverText)
  ]
}

const textKeys = (query: Query): Text[] => (Object.keys(TEXTS) as Text[]).filter((key) => query[key] !== undefined)

function isBelow(entity: TestEntity, top: number): boolean {
  // Elements of the screen UI can name each other as parents in a circle.
  const passed = new Set<number>()
  for (let at = entity; !passed.has(at.id) && at.id !== top;) {
    passed.add(at.id)
    const parent = at.getOrNull(core.UiTransform)?.parent ?? at.parent.id
    if (parent === top) return true
    at = new TestEntity(at.simulation, parent)
  }
  return false
}

/** The entities that a query looks among. */
export function scopeOf(entities: TestEntity[], query: Query): TestEntity[] {
  const { within } = query
  if (within === undefined) return entities
  if (!(within instanceof TestEntity))
    throw new Error(`Cannot find within ${show(within)}. Give an entity from scene.find.`)
  return entities.filter((entity) => isBelow(entity, within.id))
}

export function matching(entities: TestEntity[], query: Query): TestEntity[] {
  const unknown = Object.keys(query).find((key) => !(key in TEXTS) && key !== 'component' && key !== 'within')
  if (unknown || typeof query !== 'object')
    throw new Error(`Cannot find by ${show(query)}. Use { name }, { tag }, { text } or { component }.`)
  const fits = (text: string | undefined, wanted: string | RegExp): boolean =>
    text !== undefined && (isPattern(wanted) ? mentions(text, wanted) : text === wanted)
  return scopeOf(entities, query).filter(
    (entity) =>
      (query.component ? entity.has(query.component) : entity.id >= FIRST_SCENE_ENTITY) &&
      textKeys(query).every((key) => TEXTS[key](entity).some((text) => fits(text, query[key]!)))
  )
}

function listed(items: string[]): string {
  return (
    items.slice(0, MAX_LISTED).join(', ') + (items.length > MAX_LISTED ? ` and ${items.length - MAX_LISTED} more` : '')
  )
}

/** Why a query has not exactly one answer. */
export function explainMatches(entities: TestEntity[], query: Query, found: TestEntity[]): string {
  const wanted = show({
    ...query,
    component: query.component && componentLabel(query.component),
    within: query.within?.toString()
  })
  if (found.length > 1)
    return `${found.length} entities match ${wanted}: ${listed(found.map(String))}. Narrow the query, or use findAll.`
  const known = textKeys(query).map((key) => {
    const texts = [...new Set(entities.flatMap(TEXTS[key]))].filter((text) => text !== undefined)
    return texts.length > 0
      ? ` The ${query.within ? `${key}s within it` : `scene's ${key}s`} are: ${listed(texts.map((text) => JSON.stringify(text)))}.`
      : ` No entity${query.within ? ' within it' : ''} has a ${key}.`
  })
  return `No entity matches ${wanted}.${known.join('')}`
}

/** The components behind the parts of a query that `syncEntity` leaves out unless it is told otherwise. */
const LABELS = { name: 'Name', tag: 'Tags' } as const

/** A further sentence, if a server or a peer has a synced entity by a name or a tag that it does not send. */
export function explainUnsynced(elsewhere: TestEntity[], query: Query): string {
  for (const [key, label] of Object.entries(LABELS)) {
    const wanted = query[key as Text]
    const isLeftOut = (entity: TestEntity): boolean =>
      entity.getOrNull(core.SyncComponents)?.componentIds.includes(core[label].componentId) === false
    if (wanted !== undefined && matching(elsewhere, { [key]: wanted }).some(isLeftOut))
      return ` Another machine has a synced entity with that ${key}, but its ${label} is not synced. Add ${label}.componentId to its syncEntity call, or find it by a synced component.`
  }
  return ''
}
