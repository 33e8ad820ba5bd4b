/** Names an entity as a test would: by what it is called or shows, so that the name outlasts changes to the scene. */
import { core } from '@diorama/world'
import { formatVector, scale, vector } from '@diorama/world/internal'
import type { Query } from '../find.js'
import type { TestEntity } from '../test-entity.js'
import type { TestScene } from '../test-scene.js'
import { literal, quoted } from './step.js'

export interface Locator {
  /** Throws, as `find` does, if the scene has no such entity now. */
  findIn(scene: TestScene): TestEntity
  /** `scene` is the code that names the scene. */
  code(scene: string): string
  words: string
}

const KINDS = [
  'UiInput',
  'UiDropdown',
  'TriggerArea',
  'PointerEvents',
  'UiInputBinding',
  'TextShape',
  'UiText'
] as const

/** An entity's name, or else what it shows. */
export function labelOf(entity: TestEntity): Pick<Query, 'name' | 'text'> & { label: string } {
  const name = entity.getOrNull(core.Name)?.value
  const hoverText = entity.simulation.world.pointer.entriesOf(entity.id).find(({ eventInfo }) => eventInfo?.hoverText)
    ?.eventInfo?.hoverText
  const text = entity.getOrNull(core.UiInput)?.placeholder || entity.getOrNull(core.UiText)?.value || hoverText
  return { label: name || text || '', ...(name ? { name } : text ? { text } : {}) }
}

/** Says what an entity is, in words that tell it from its like. */
export function wordsFor(entity: TestEntity, isUnique = false): string {
  const { label } = labelOf(entity)
  if (label && isUnique) return quoted(label)
  const { rect } = entity
  const { x, y, z } = scale(entity.position, 10)
  const place = rect
    ? `at (${Math.round(rect.x)}, ${Math.round(rect.y)}) on the screen`
    : `at ${formatVector(scale(vector(Math.round(x), Math.round(y), Math.round(z)), 0.1))}`
  const model = entity.getOrNull(core.GltfContainer)?.src
  const kind = rect ? 'the element' : entity.has(core.TriggerArea) ? 'the trigger area' : 'the entity'
  return `${label ? quoted(label) : model ? quoted(model) : kind} ${place}`
}

export function locate(scene: TestScene, entity: TestEntity): Locator {
  const { label, ...byLabel } = labelOf(entity)
  const kind = KINDS.find((name) => entity.has(core[name]))
  // A text with a number in it, such as a price, is another text once the steps before it have changed.
  const isSteady = label && (byLabel.name || !/\d/.test(label) || !kind)
  const query: Query = isSteady ? byLabel : { component: kind }
  if (!isSteady && !kind)
    return {
      findIn: (other) => other.entity(entity.id),
      code: (other) => `${other}.entity(${entity.id})`,
      words: wordsFor(entity)
    }
  const found = scene.findAll(query)
  const words = wordsFor(entity, !isSteady || found.length === 1)
  if (found.length === 1)
    return { findIn: (other) => other.find(query), code: (other) => `${other}.find(${literal(query)})`, words }
  const index = found.findIndex(({ id }) => id === entity.id)
  return {
    findIn(other) {
      const match = other.findAll(query)[index]
      if (!match) throw new Error(`Cannot find ${words}.`)
      return match
    },
    code: (other) => `${other}.findAll(${literal(query)})[${index}]`,
    words
  }
}
