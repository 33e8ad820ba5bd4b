import { FIRST_SCENE_ENTITY } from '@diorama/world'
import { show } from './compare.js'

/** What a snapshot reads of an entity. */
interface Listed {
  readonly id: number
  readonly parent: Listed
  readonly components: Record<string, unknown>
}

/** Histories of events, which would make every snapshot depend on how the test got there. */
const LEFT_OUT = [
  'Name',
  'PointerEventsResult',
  'TriggerAreaResult',
  'AudioEvent',
  'VideoEvent',
  'AssetLoadLoadingState'
]
const TRANSFORM_DEFAULTS: Record<string, object> = {
  position: { x: 0, y: 0, z: 0 },
  rotation: { x: 0, y: 0, z: 0, w: 1 },
  scale: { x: 1, y: 1, z: 1 }
}
/** Deeper levels are not indented further. */
const MAX_INDENT = 20

export function rounded(value: unknown): unknown {
  if (typeof value === 'number') return Number(value.toFixed(4)) + 0
  if (typeof value !== 'object' || value === null) return value
  return Array.isArray(value)
    ? value.map(rounded)
    : Object.fromEntries(Object.entries(value).map(([key, member]) => [key, rounded(member)]))
}

function describeTransform(transform: Record<string, object>): string {
  const parts = Object.keys(TRANSFORM_DEFAULTS).filter(
    (part) => show(transform[part]) !== show(TRANSFORM_DEFAULTS[part])
  )
  return parts.map((part) => `${part} (${Object.values(transform[part]).join(', ')})`).join(' ') || 'identity'
}

function linesOf(entity: Listed): string[] {
  return Object.entries(rounded(entity.components) as object)
    .filter(([name]) => !LEFT_OUT.includes(name))
    .map(
      ([name, value]) =>
        `${name} ${name === 'Transform' && 'position' in value ? describeTransform(value) : show(value)}`
    )
}

/** Entities as an indented tree under `top`, or under the root, with numbers to four decimals. */
export function snapshotOf(entities: Listed[], top?: Listed): string {
  const own = entities.filter(({ id }) => (id & 0xffff) >= FIRST_SCENE_ENTITY)
  const children = new Map<number, Listed[]>()
  const tops = new Map<number, Listed>()
  const ids = new Set(own.map(({ id }) => id))
  for (const entity of own) {
    const { parent } = entity
    if (parent.id === 0) tops.set(entity.id, entity)
    else if (!ids.has(parent.id)) tops.set(parent.id, parent)
    if (!children.has(parent.id)) children.set(parent.id, [])
    children.get(parent.id)!.push(entity)
  }

  const lines: string[] = []
  const waiting = (top ? [top] : [...tops.values()]).map((entity) => ({ entity, depth: 0 })).reverse()
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const { entity, depth } = next
    const indent = '  '.repeat(Math.min(depth, MAX_INDENT))
    const name = (entity.components.Name as { value: string } | undefined)?.value
    lines.push(indent + (name ? JSON.stringify(name) : String(entity)))
    if (ids.has(entity.id)) lines.push(...linesOf(entity).map((line) => `${indent}  ${line}`))
    for (const child of children.get(entity.id)?.toReversed() ?? []) waiting.push({ entity: child, depth: depth + 1 })
  }
  return lines.join('\n')
}
