import type { Inspection } from '../../frames.js'
import { element, show } from './dom.js'

type Entry = Inspection['entities'][number]
type Row = Entry & { depth: number }

const MAX_ROWS = 400

/** Parents before their children. An entity whose parent is gone, or is its own descendant, stands at the top. */
function rowsOf(entities: Entry[]): Row[] {
  const children = new Map<number, Entry[]>(entities.map(({ id }) => [id, []]))
  for (const entry of entities) children.get(entry.parent)?.push(entry)
  const rows = new Map<number, Row>()
  for (const top of [...entities.filter(({ id, parent }) => id === 0 || !children.has(parent)), ...entities]) {
    const stack = [{ ...top, depth: 0 }]
    for (let row = stack.pop(); row; row = stack.pop()) {
      if (rows.has(row.id)) continue
      rows.set(row.id, row)
      for (const child of children.get(row.id)!.toReversed()) stack.push({ ...child, depth: row.depth + 1 })
    }
  }
  return [...rows.values()]
}

/** An entity and those above it. */
function lineOf(entities: Entry[], selected: number | undefined): Set<number> {
  const parents = new Map(entities.map(({ id, parent }) => [id, parent]))
  const line = new Set<number>()
  for (let id = selected; id !== undefined && !line.has(id); id = parents.get(id)) line.add(id)
  return line
}

export function showTree(parent: HTMLElement, entities: Entry[], filter: string, selected: number | undefined): void {
  const rows = rowsOf(entities).filter(({ id, name }) => `${id} ${name}`.toLowerCase().includes(filter.toLowerCase()))
  const line = lineOf(entities, selected)
  const listed = rows.filter(({ id }, i) => i < MAX_ROWS || line.has(id))
  const focused = parent.querySelector<HTMLButtonElement>(':focus')?.value
  show(parent, [listed, rows.length, selected], () => [
    ...listed.map(({ id, name, depth, isOutOfBounds }) => {
      const className = `${id === selected ? 'selected' : ''} ${isOutOfBounds ? 'bad' : ''}`
      const row = element('button', { className, value: String(id) }, element('small', {}, String(id)), ` ${name}`)
      row.style.paddingLeft = `${Math.min(depth, 12)}em`
      return row
    }),
    rows.length > listed.length ? `and ${rows.length - listed.length} more: use the filter` : ''
  ])
  // The rows may have been replaced, and someone who uses the keys would lose their place.
  if (focused) parent.querySelector<HTMLElement>(`[value="${focused}"]`)?.focus({ preventScroll: true })
}
