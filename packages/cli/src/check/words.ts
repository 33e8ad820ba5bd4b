/** How findings write numbers, lists and entities. */
import { core, type World } from '@diorama/world'

const MOST_LISTED = 3
const LONGEST_QUOTE = 40

export const formatCount = (count: number): string => count.toLocaleString('en')

export const capitalised = (text: string): string => text.replace(/^./, (letter) => letter.toUpperCase())

/** Such as `a, b, c and 4 more`. */
export function listed(items: string[]): string {
  const shown =
    items.length > MOST_LISTED ? [...items.slice(0, MOST_LISTED), `${items.length - MOST_LISTED} more`] : items
  return [shown.slice(0, -1).join(', '), shown.at(-1)].filter(Boolean).join(' and ')
}

export const quoted = (text: string): string =>
  JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}...` : text)

/** Most entities have no name, so their model tells the author which one is meant. */
export function describeEntity(world: World, entity: number): string {
  const model = world.read(entity, core.GltfContainer)?.src
  return capitalised(world.describe(entity)) + (model ? `, with the model "${model}",` : '')
}
