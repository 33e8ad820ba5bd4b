/** `@dcl/sdk/react-ecs`: screen UI in JSX. */
import { engine, pointerEventsSystem } from '@diorama/ecs'
import { createReactBasedUiSystem, type ReactBasedUiSystem } from '@diorama/ui'
import { device } from '@diorama/ui/internal'
import { isMobile } from './platform.js'

export * from '@diorama/ui'
export { ReactEcs as default } from '@diorama/ui'

device.isMobile = isMobile

/**
 * Shows the scene's screen UI. It calls the UI's function on every tick, so plain variables show as soon as they
 * change.
 *
 * @example
 * ```tsx
 * import { Label, ReactEcs, ReactEcsRenderer } from '@dcl/sdk/react-ecs'
 *
 * ReactEcsRenderer.setUiRenderer(() => <Label value="Hello" fontSize={32} />)
 * ```
 */
export const ReactEcsRenderer: ReactBasedUiSystem = /* @__PURE__ */ createReactBasedUiSystem(
  engine,
  pointerEventsSystem
)
