/** The built-in components. The reconciler knows them by their `kind`, and never calls them. */
import type { ReactElement } from './element.js'
import type {
  EntityPropTypes,
  UiButtonProps,
  UiDropdownProps,
  UiInputProps,
  UiInteractableAreaProps,
  UiLabelProps,
  UiScreenInsetAreaProps
} from './props/types.js'

export enum Kind {
  /** `<entity>`, whose props are components as the protocol has them. */
  Raw = 1,
  Entity,
  Label,
  Button,
  Input,
  Dropdown,
  ScreenInsetArea,
  InteractableArea
}

function builtIn<P extends object>(kind: Kind): (props: P) => ReactElement {
  const component = (props: P): ReactElement => ({ type: component, props, key: null })
  component.kind = kind
  return component
}

/**
 * A box of the screen UI, which may have a background, text and children. It lays its children out by flexbox, in a row
 * by default.
 *
 * @example
 * ```tsx
 * import { Color4 } from '@dcl/sdk/math'
 * import { Label, ReactEcs, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
 *
 * ReactEcsRenderer.setUiRenderer(() => (
 *   <UiEntity
 *     uiTransform={{ width: 300, height: 80, padding: 10, flexDirection: 'column' }}
 *     uiBackground={{ color: Color4.create(0, 0, 0, 0.6) }}
 *   >
 *     <Label value="Find the key" fontSize={24} />
 *   </UiEntity>
 * ))
 * ```
 */
export const UiEntity = /* @__PURE__ */ builtIn<
  EntityPropTypes & {
    /** Text to draw in the box itself. It takes the props of a Label. */
    uiText?: UiLabelProps
  }
>(Kind.Entity)
/**
 * Shows text on the screen. The text goes in `value`, and not between the tags.
 *
 * @example
 * ```tsx
 * import { Color4 } from '@dcl/sdk/math'
 * import { Label, ReactEcs, ReactEcsRenderer } from '@dcl/sdk/react-ecs'
 *
 * let score = 0
 * ReactEcsRenderer.setUiRenderer(() => (
 *   <Label
 *     value={`Score: ${score}`}
 *     fontSize={24}
 *     color={Color4.Yellow()}
 *     uiTransform={{ width: 200, height: 40 }}
 *   />
 * ))
 * ```
 */
export const Label = /* @__PURE__ */ builtIn<EntityPropTypes & UiLabelProps>(Kind.Label)
/**
 * A Label on a coloured background, to be clicked. It is 36 pixels tall by default. Its callback is `onMouseDown`, and
 * there is no `onClick`.
 *
 * @example
 * ```tsx
 * import { Button, ReactEcs, ReactEcsRenderer } from '@dcl/sdk/react-ecs'
 *
 * ReactEcsRenderer.setUiRenderer(() => (
 *   <Button value="Start" uiTransform={{ width: 120 }} onMouseDown={() => console.log('Started.')} />
 * ))
 * ```
 */
export const Button = /* @__PURE__ */ builtIn<UiButtonProps>(Kind.Button)
/**
 * A field in which the player types one line. `onChange` hears of each edit, and `onSubmit` of Enter.
 *
 * @example
 * ```tsx
 * import { Input, ReactEcs, ReactEcsRenderer } from '@dcl/sdk/react-ecs'
 *
 * ReactEcsRenderer.setUiRenderer(() => (
 *   <Input
 *     placeholder="Your answer"
 *     uiTransform={{ width: 300, height: 40 }}
 *     onSubmit={(text) => console.log(text)}
 *   />
 * ))
 * ```
 */
export const Input = /* @__PURE__ */ builtIn<EntityPropTypes & Partial<UiInputProps>>(Kind.Input)
/**
 * A list from which the player picks one option. `onChange` is given its index, and not its text.
 *
 * @example
 * ```tsx
 * import { Dropdown, ReactEcs, ReactEcsRenderer } from '@dcl/sdk/react-ecs'
 *
 * const teams = ['Red', 'Blue']
 * ReactEcsRenderer.setUiRenderer(() => (
 *   <Dropdown
 *     options={teams}
 *     uiTransform={{ width: 200, height: 40 }}
 *     onChange={(index) => console.log(teams[index])}
 *   />
 * ))
 * ```
 */
export const Dropdown = /* @__PURE__ */ builtIn<UiDropdownProps>(Kind.Dropdown)
/** Fills the screen, less the device's notches and bars. */
export const ScreenInsetArea = /* @__PURE__ */ builtIn<UiScreenInsetAreaProps>(Kind.ScreenInsetArea)
/** Fills the screen, less the explorer's own interface. */
export const InteractableArea = /* @__PURE__ */ builtIn<UiInteractableAreaProps>(Kind.InteractableArea)
