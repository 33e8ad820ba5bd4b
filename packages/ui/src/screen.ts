/** How lengths in props become the canvas's pixels. */
import { type BorderRect, YGUnit } from '@diorama/ecs'
import type { ScaleContext, ScaleUnit } from './props/types.js'

export interface Screen {
  /** Absent until the renderer has told its size. */
  canvas: ScaleContext | undefined
  /** Canvas pixels for each pixel of the virtual screen. */
  scale: number
  insets: { device?: BorderRect; interactable?: BorderRect }
}

/** That of the UI system which rendered last. `scaleFontSize` has no other way to know it. */
export const active: { screen: Screen } = { screen: { canvas: undefined, scale: 1, insets: {} } }

/** Whether the explorer runs on a phone. The SDK, which can ask the host, sets this. */
export const device = { isMobile: (): boolean => false }

const LENGTH = /^([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(px|%|vw|vh)?$/

/** Undefined for anything that is not a length. */
export function parseLength(length: unknown, { canvas, scale }: Screen): [value: number, unit: YGUnit] | undefined {
  if (typeof length === 'number') return [length * scale, YGUnit.YGU_POINT]
  if (length === 'auto') return [0, YGUnit.YGU_AUTO]
  const match = typeof length === 'string' && LENGTH.exec(length.trim())
  if (!match) return
  const value = Number(match[1])
  if (match[2] === '%') return [value, YGUnit.YGU_PERCENT]
  if (match[2] !== 'vw' && match[2] !== 'vh') return [value * scale, YGUnit.YGU_POINT]
  return [canvas ? (value / 100) * (match[2] === 'vw' ? canvas.width : canvas.height) : value, YGUnit.YGU_POINT]
}

/** `fontSize` plus a share of the canvas: `scaleUnit` is in `vw` unless it says `vh`. */
export function scaleFontSize(
  fontSize: number,
  scaleUnit: ScaleUnit = 0.39,
  canvas: ScaleContext | undefined = active.screen.canvas
): number {
  if (!canvas) return fontSize
  const length = typeof scaleUnit === 'number' ? `${scaleUnit}vw` : scaleUnit
  return fontSize + (parseLength(length, { canvas, scale: 1, insets: {} })?.[0] ?? 0)
}
