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

/** A box, which may have a background, text and children. */
export const UiEntity = /* @__PURE__ */ builtIn<EntityPropTypes & { uiText?: UiLabelProps }>(Kind.Entity)
export const Label = /* @__PURE__ */ builtIn<EntityPropTypes & UiLabelProps>(Kind.Label)
export const Button = /* @__PURE__ */ builtIn<UiButtonProps>(Kind.Button)
/** A text field. */
export const Input = /* @__PURE__ */ builtIn<EntityPropTypes & Partial<UiInputProps>>(Kind.Input)
export const Dropdown = /* @__PURE__ */ builtIn<UiDropdownProps>(Kind.Dropdown)
/** Fills the screen, less the device's notches and bars. */
export const ScreenInsetArea = /* @__PURE__ */ builtIn<UiScreenInsetAreaProps>(Kind.ScreenInsetArea)
/** Fills the screen, less the explorer's own interface. */
export const InteractableArea = /* @__PURE__ */ builtIn<UiInteractableAreaProps>(Kind.InteractableArea)
