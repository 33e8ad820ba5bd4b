/** The canvas that a scene is told of. On a touch screen it is scaled to hold 1600 by 720 pixels, as the mobile app's is. */
import type { Resize } from '../frames.js'
import { byId } from './hud/dom.js'
import { explorer, isTouchScreen } from './page-settings.js'

const MOBILE_CANVAS = { width: 1600, height: 720 }

const isPhone = (): boolean => isTouchScreen() || explorer === 'mobile'

/** The canvas's pixels for each of the window's. */
export const canvasScale = (): number =>
  isPhone() ? Math.max(MOBILE_CANVAS.width / (innerWidth || 1), MOBILE_CANVAS.height / (innerHeight || 1)) : 1

export function measureCanvas(): Resize {
  const scale = canvasScale()
  const [width, height] = [innerWidth, innerHeight].map((side) => Math.max(1, Math.round(side * scale)))
  if (!isPhone()) return { type: 'resize', width, height, scale }
  // Only CSS is told the safe area, so it is read from an element that keeps to it.
  const safe = getComputedStyle(byId('safe-area'))
  const [top, left, right, bottom] = [safe.top, safe.left, safe.right, safe.bottom].map(
    (side) => parseFloat(side) * scale
  )
  const display = { pixelRatio: devicePixelRatio / scale, insets: { top, left, right, bottom } }
  return { type: 'resize', width, height, scale, display }
}
