/** These take the place of their namesakes in `Color4`. Each step is in the order that gives the same bits: see `scripts/codegen/math.ts`. */
import type { Color4Type as Color4 } from '@diorama/ecs'

export function White(): Color4 {
  return { r: 1, g: 1, b: 1, a: 1 }
}

export function Black(): Color4 {
  return { r: 0, g: 0, b: 0, a: 1 }
}

export function lerp({ r, g, b, a }: Color4, to: Color4, share: number): Color4 {
  return { r: r + (to.r - r) * share, g: g + (to.g - g) * share, b: b + (to.b - b) * share, a: a + (to.a - a) * share }
}
