/** Text and controls of the screen UI that a phone cuts off, or covers with its own. */
import type { Evidence } from '../evidence.js'
import type { Finding } from '../finding.js'
import { canvasOf, coversOf, isOffScreen, shareIn, type UiContent, uiContentsOf } from '../phone-screen.js'
import { quoted } from '../words.js'

/** An element is reported once it has lost this share of its area. */
const LOST_SHARE = 1 / 3

function describe({ entity, rect }: UiContent, text: string | undefined): string {
  const [x, y, width, height] = [rect.x, rect.y, rect.width, rect.height].map(Math.round)
  const name = text ? `The UI element ${quoted(text)} (entity ${entity})` : `The UI's entity ${entity}`
  return `${name}, of ${width} by ${height} pixels at ${x}, ${y},`
}

export function* phoneUi({ desktop, phone: { world } }: Evidence): Iterable<Finding> {
  const [canvas, covers, contents] = [canvasOf(world), coversOf(world), uiContentsOf(world)]
  const screen = `a phone's screen of ${canvas.width} by ${canvas.height}`
  const labels = new Map(contents.flatMap(({ above, text }) => (text ? above.map((holder) => [holder, text]) : [])))
  const offDesktop = desktop ? uiContentsOf(desktop.world).filter(({ rect }) => isOffScreen(desktop.world, rect)) : []
  // A scene may keep a panel beside every screen, to slide it in later.
  const parked = new Set(offDesktop.map(({ entity }) => entity))
  const reported = new Set<number>()
  for (const content of contents) {
    const { entity, rect, above, text = labels.get(entity) } = content
    const isCut = shareIn(rect, canvas) <= 1 - LOST_SHARE
    const cover = covers.find((each) => shareIn(rect, each.rect) >= LOST_SHARE)
    if ((!isCut && !cover) || above.some((holder) => reported.has(holder))) continue
    reported.add(entity)
    const isGone = isOffScreen(world, rect)
    const isParked = isGone && parked.has(entity)
    yield isCut
      ? {
          code: 'ui-off-screen',
          severity: isParked ? 'note' : 'warning',
          entity,
          message: `${describe(content, text)} is ${isGone ? '' : 'partly '}off ${screen}${isParked ? ", and off a desktop's too" : ''}.`,
          remedy: 'Place it from the nearest edge, or in percentages, and keep panels within 720 pixels of height.'
        }
      : {
          code: 'ui-under-controls',
          severity: 'warning',
          entity,
          message: `${describe(content, text)} is under ${cover!.name} on ${screen}.`,
          remedy: 'Move it towards the middle or the top, at least when isMobile() is true.'
        }
  }
}
