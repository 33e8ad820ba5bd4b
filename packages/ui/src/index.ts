/** The API of `@dcl/sdk/react-ecs`, less the scene's own renderer. */
export { isListener } from './box.js'
export { Button, Dropdown, Input, InteractableArea, Label, ScreenInsetArea, UiEntity } from './components.js'
export type { JSXElementConstructor, Key, ReactElement } from './element.js'
export type * from './props/types.js'
export * from './react-ecs.js'
export { scaleFontSize } from './screen.js'
export * from './system.js'
