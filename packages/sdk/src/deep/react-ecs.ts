/** Answers paths into `@dcl/react-ecs/dist`: the whole public API, and the helpers that UI libraries take from there. */
import type { PBUiTransform } from '@diorama/ecs'
import type { UiTransformProps } from '@diorama/ui'
import { active, device, toUiTransform } from '@diorama/ui/internal'

export * from '../react-ecs.js'
export { default } from '../react-ecs.js'
export { toUiBackground as parseUiBackground } from '@diorama/ui/internal'

export const parseUiTransform = (props?: UiTransformProps): PBUiTransform => toUiTransform(props, active.screen)

/** Whether the UI is laid out for a phone. */
export const isMobile = (): boolean => device.isMobile()

export function setIsMobileProvider(provider: () => boolean): void {
  device.isMobile = provider
}
