/** What text in the world and text on the screen have in common. */
import type { PBColor3 } from '@diorama/ecs'

const FONTS = ['Inter, "Helvetica Neue", Arial, sans-serif', 'Georgia, serif', 'ui-monospace, Menlo, monospace']

export const fontOf = (font = 0): string => FONTS[font] ?? FONTS[0]

export const cssColor = ({ r, g, b, a = 1 }: PBColor3 & { a?: number }): string =>
  `rgb(${r * 255} ${g * 255} ${b * 255} / ${a})`

/** From a TextAlignMode: 0 at the left or the top, and 1 at the right or the bottom. */
export const anchorOf = (align = 4): { x: number; y: number } => ({ x: (align % 3) / 2, y: Math.floor(align / 3) / 2 })
