/** The props of the built-in components. */
import type { BorderRect, Color4Type, PBUiDropdown, PBUiInput, PBUiInputBinding } from '@diorama/ecs'
import type { Key } from '../element.js'

export type ScaleUnits = 'vw' | 'vh'
/** Pixels of the virtual screen, or a percentage of the canvas's width or height. */
export type ScaleUnit = `${number}${ScaleUnits}` | number
export type ScaleContext = { width: number; height: number; ratio: number }

export type PositionUnit = `${number}px` | `${number}%` | `${number}` | ScaleUnit
/** As in CSS: all sides; vertical and horizontal; top, horizontal and bottom; or clockwise from the top. */
export type PositionShorthand =
  | PositionUnit
  | `${PositionUnit} ${PositionUnit}`
  | `${PositionUnit} ${PositionUnit} ${PositionUnit}`
  | `${PositionUnit} ${PositionUnit} ${PositionUnit} ${PositionUnit}`

export interface Position extends Record<'top' | 'right' | 'bottom' | 'left', PositionUnit> {}
export interface BorderRadius extends Record<'topLeft' | 'topRight' | 'bottomLeft' | 'bottomRight', PositionUnit> {}

export type DisplayType = 'flex' | 'none'
export type JustifyType = 'flex-start' | 'center' | 'flex-end' | 'space-between' | 'space-around' | 'space-evenly'
export type AlignType = 'auto' | 'stretch' | 'baseline' | Exclude<JustifyType, 'space-evenly'>
export type FlexDirectionType = 'row' | 'column' | 'column-reverse' | 'row-reverse'
export type FlexWrapType = 'wrap' | 'nowrap' | 'wrap-reverse'
export type OverflowType = 'hidden' | 'scroll' | 'visible'
export type PositionType = 'absolute' | 'relative'
export type PointerFilterType = 'none' | 'block'

/** Flexbox, as Yoga lays it out. */
export interface UiTransformProps {
  width?: PositionUnit | 'auto'
  height?: PositionUnit | 'auto'
  minWidth?: PositionUnit
  minHeight?: PositionUnit
  maxWidth?: PositionUnit
  maxHeight?: PositionUnit
  margin?: Partial<Position> | PositionShorthand
  padding?: Partial<Position> | PositionShorthand
  position?: Partial<Position> | PositionShorthand
  positionType?: PositionType
  display?: DisplayType
  overflow?: OverflowType
  /** `row` by default. */
  flexDirection?: FlexDirectionType
  flexWrap?: FlexWrapType
  flexBasis?: number
  flexGrow?: number
  flexShrink?: number
  /** Has no effect, since the protocol has no such field. Use `flexGrow`. */
  flex?: number
  justifyContent?: JustifyType
  alignContent?: AlignType
  alignItems?: AlignType
  alignSelf?: AlignType
  borderWidth?: Partial<Position> | PositionUnit
  borderRadius?: Partial<BorderRadius> | PositionUnit
  borderColor?: Partial<Record<keyof Position, Color4Type>> | Color4Type
  /** `block` keeps the pointer from whatever lies behind. */
  pointerFilter?: PointerFilterType
  opacity?: number
  zIndex?: number
}

export type TextureWrapType = 'repeat' | 'clamp' | 'mirror'
export type TextureFilterType = 'point' | 'bi-linear' | 'tri-linear'
export type TextureMode = 'nine-slices' | 'center' | 'stretch'
export type UiTexture = { src: string; wrapMode?: TextureWrapType; filterMode?: TextureFilterType }
export interface UiAvatarTexture extends Omit<UiTexture, 'src'> {
  userId: string
}

export interface UiBackgroundProps {
  color?: Color4Type
  texture?: UiTexture
  avatarTexture?: UiAvatarTexture
  /** `center` by default. */
  textureMode?: TextureMode
  textureSlices?: BorderRect
  uvs?: number[]
}

export type Callback = () => void
export type Listeners = {
  onMouseDown?: Callback
  onMouseUp?: Callback
  onMouseEnter?: Callback
  onMouseLeave?: Callback
}

export interface EntityPropTypes extends Listeners {
  uiTransform?: UiTransformProps
  uiBackground?: UiBackgroundProps
  uiInputBinding?: PBUiInputBinding
  key?: Key
}

export type UiFontType = 'sans-serif' | 'serif' | 'monospace'
export type UiTextWrapType = 'wrap' | 'nowrap'
export type TextAlignType = `${'top' | 'middle' | 'bottom'}-${'left' | 'center' | 'right'}`

interface TextStyleProps {
  font?: UiFontType
  fontSize?: ScaleUnit
  textAlign?: TextAlignType
}

export interface UiLabelProps extends TextStyleProps {
  value: string
  color?: Color4Type
  textWrap?: UiTextWrapType
}

export interface UiButtonProps extends UiLabelProps, EntityPropTypes {
  variant?: 'primary' | 'secondary'
  disabled?: boolean
}

export interface UiInputProps extends Omit<PBUiInput, keyof TextStyleProps>, TextStyleProps {
  onChange?(value: string): void
  /** Is followed by `onChange`. */
  onSubmit?(value: string): void
}

export interface UiDropdownProps
  extends EntityPropTypes, Omit<Partial<PBUiDropdown>, keyof TextStyleProps>, TextStyleProps {
  /** Takes the index of the chosen option. */
  onChange?(value: number): void
}

export type UiScreenInsetAreaProps = Omit<EntityPropTypes, 'uiTransform'> & {
  uiTransform?: Omit<UiTransformProps, 'positionType' | 'position'>
}
export type UiInteractableAreaProps = UiScreenInsetAreaProps
