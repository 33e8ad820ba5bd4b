/** Finds where the mouse reaches an element of the screen UI, or says why it cannot. */
import type { Point, World } from '@diorama/world'
import type { TestEntity } from './test-entity.js'

const SAMPLES = [0.5, 0.1, 0.9]

/** An element, and then its ancestors. */
function chainOf(element: TestEntity): number[] {
  const { catalog, world } = element.simulation
  const chain: number[] = []
  for (let entity: number = element.id; entity && !chain.includes(entity);) {
    chain.push(entity)
    entity =
      (catalog.readComponent(world.state, entity, catalog.idOf('UiTransform')) as { parent: number } | undefined)
        ?.parent ?? 0
  }
  return chain
}

/** Scrolls each element round this one, the innermost first, by as little as shows it. */
export function scrollIntoView({ screen }: World, element: TestEntity): void {
  for (const ancestor of chainOf(element).slice(1)) {
    const [own, frame] = [element.rect, screen.elements.find(({ entity }) => entity === ancestor)]
    if (!own || !frame?.scroll) continue
    const overhang = (start: 'x' | 'y', size: 'width' | 'height'): number =>
      Math.min(
        own[start] - frame.rect[start],
        Math.max(0, own[start] + own[size] - frame.rect[start] - frame.rect[size])
      )
    screen.scrollBy(ancestor, { x: overhang('x', 'width'), y: overhang('y', 'height') })
  }
}

/** A label inside a button counts as that button, so the result names who would hear. */
export function aimAtElement(
  world: World,
  element: TestEntity
): { point: Point; listener: number } | { reason: string } {
  const { rect, shown } = element.placed ?? {}
  if (!rect || !shown) return { reason: 'it is not displayed, or neither is an element above it' }
  if (rect.width * rect.height === 0)
    return { reason: `it is ${rect.width} by ${rect.height} pixels. Give it a width and a height` }
  if (shown.width * shown.height === 0)
    return { reason: `at (${rect.x}, ${rect.y}) it is off the screen, or cut off by an element above it` }

  const chain = chainOf(element)
  let cover: number | undefined
  for (const point of SAMPLES.flatMap((x) =>
    SAMPLES.map((y) => ({ x: shown.x + shown.width * x, y: shown.y + shown.height * y }))
  )) {
    const listener = world.screen.elementAt(point)
    if (listener !== undefined && chain.includes(listener)) return { point, listener }
    cover ??= listener
  }
  return { reason: cover === undefined ? DEAF : `${world.describe(cover)} takes the pointer there` }
}

export const DEAF = 'it does not listen to the mouse. Give it onMouseDown, or enable it'
