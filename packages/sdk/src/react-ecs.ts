/** `@dcl/sdk/react-ecs`: screen UI in JSX. */
import { engine, pointerEventsSystem } from '@diorama/ecs'
import { createReactBasedUiSystem, type ReactBasedUiSystem } from '@diorama/ui'
import { device } from '@diorama/ui/internal'
import { isMobile } from './platform.js'

export * from '@diorama/ui'
export { ReactEcs as default } from '@diorama/ui'

device.isMobile = isMobile

export const ReactEcsRenderer: ReactBasedUiSystem = /* @__PURE__ */ createReactBasedUiSystem(
  engine,
  pointerEventsSystem
)
