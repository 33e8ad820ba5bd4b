/** The props of the built-in components. */
import type { BorderRect, Color4Type, PBUiDropdown, PBUiInput, PBUiInputBinding } from '@diorama/ecs'
import type { Key } from '../element.js'

/** Hundredths of the canvas's width, `vw`, or of its height, `vh`. */
export type ScaleUnits = 'vw' | 'vh'
/** Pixels of the virtual screen, or a percentage of the canvas's width or height. */
export type ScaleUnit = `${number}${ScaleUnits}` | number
/** The canvas that `scaleFontSize` measures against. */
export type ScaleContext = {
  /** The canvas's width in pixels, which is 100 `vw`. */
  width: number
  /** The canvas's height in pixels, which is 100 `vh`. */
  height: number
  /** How many of the device's pixels one of the canvas's takes. */
  ratio: number
}

/**
 * A length: pixels of the virtual screen as `10` or `'10px'`, a share of the parent as `'10%'`, or of the canvas as
 * `'10vw'` or `'10vh'`.
 */
export type PositionUnit = `${number}px` | `${number}%` | `${number}` | ScaleUnit
/** As in CSS: all sides; vertical and horizontal; top, horizontal and bottom; or clockwise from the top. */
export type PositionShorthand =
  | PositionUnit
  | `${PositionUnit} ${PositionUnit}`
  | `${PositionUnit} ${PositionUnit} ${PositionUnit}`
  | `${PositionUnit} ${PositionUnit} ${PositionUnit} ${PositionUnit}`

/** A length for each of a box's four sides. */
export interface Position extends Record<'top' | 'right' | 'bottom' | 'left', PositionUnit> {}
/** A radius for each of a box's four corners. */
export interface BorderRadius extends Record<'topLeft' | 'topRight' | 'bottomLeft' | 'bottomRight', PositionUnit> {}

/** Whether an element takes part in the layout, `flex`, or is hidden with its children, `none`. */
export type DisplayType = 'flex' | 'none'
/** Where children go along the direction in which they are laid out. */
export type JustifyType = 'flex-start' | 'center' | 'flex-end' | 'space-between' | 'space-around' | 'space-evenly'
/** Where children go across the direction in which they are laid out. */
export type AlignType = 'auto' | 'stretch' | 'baseline' | Exclude<JustifyType, 'space-evenly'>
/** The direction in which children follow one another. */
export type FlexDirectionType = 'row' | 'column' | 'column-reverse' | 'row-reverse'
/** Whether children that do not fit start a new line. */
export type FlexWrapType = 'wrap' | 'nowrap' | 'wrap-reverse'
/** What becomes of content that reaches beyond its box. */
export type OverflowType = 'hidden' | 'scroll' | 'visible'
/** Whether an element follows its siblings, `relative`, or is placed by itself, `absolute`. */
export type PositionType = 'absolute' | 'relative'
/** Whether the pointer passes through an element, `none`, or stops at it, `block`. */
export type PointerFilterType = 'none' | 'block'

/** Flexbox, as Yoga lays it out. */
export interface UiTransformProps {
  /** The box's width: pixels as a number, or text such as `'50%'` of the parent. It is `auto` by default. */
  width?: PositionUnit | 'auto'
  /** The box's height: pixels as a number, or text such as `'50%'` of the parent. Without it, the layout decides. */
  height?: PositionUnit | 'auto'
  /** The box is never narrower than this, even if it then overflows. */
  minWidth?: PositionUnit
  /** The box is never lower than this, even if it then overflows. */
  minHeight?: PositionUnit
  /** The box is never wider than this, whatever `width` and `flexGrow` say. */
  maxWidth?: PositionUnit
  /** The box is never taller than this, whatever `height` and `flexGrow` say. */
  maxHeight?: PositionUnit
  /** The space outside the box: one length, up to four as in CSS such as `'8px 16px'`, or an object of sides. */
  margin?: Partial<Position> | PositionShorthand
  /** The space between the box's edge and its children: one length, up to four as in CSS, or an object of sides. */
  padding?: Partial<Position> | PositionShorthand
  /**
   * Distances from the parent's edges if `positionType` is `absolute`. Otherwise it shifts the box from its usual
   * place.
   */
  position?: Partial<Position> | PositionShorthand
  /** `absolute` takes the box out of its siblings' flow, to be placed by `position`. It is `relative` by default. */
  positionType?: PositionType
  /** `none` hides the box and its children, and frees their space. Their state is kept. */
  display?: DisplayType
  /** Whether children that reach beyond the box are shown, which is the default, cut off, or scrolled to. */
  overflow?: OverflowType
  /** The direction in which children follow one another. It is `row` by default. */
  flexDirection?: FlexDirectionType
  /** Whether children that do not fit start a new line. */
  flexWrap?: FlexWrapType
  /** The size to grow or shrink from. It is sent with no unit, so prefer `width` or `height`. */
  flexBasis?: number
  /** The box's share of its parent's spare room, against its siblings'. It is 0 by default. */
  flexGrow?: number
  /** How readily the box gives way when its parent is too small. It is 1 by default, and 0 keeps its size. */
  flexShrink?: number
  /** Has no effect, since the protocol has no such field. Use `flexGrow`. */
  flex?: number
  /** Where the children go along `flexDirection`. They are at the start by default. */
  justifyContent?: JustifyType
  /** Where the lines of wrapped children go, across `flexDirection`. */
  alignContent?: AlignType
  /** Where each child goes across `flexDirection`. Those with no size that way are stretched by default. */
  alignItems?: AlignType
  /** Overrides the parent's `alignItems` for this box. */
  alignSelf?: AlignType
  /** How thick the border is, on all sides or on each. Give it a `borderColor` too. */
  borderWidth?: Partial<Position> | PositionUnit
  /** Rounds all corners, or each by its own radius. */
  borderRadius?: Partial<BorderRadius> | PositionUnit
  /** The border's colour, on all sides or on each. It shows only with a `borderWidth`. */
  borderColor?: Partial<Record<keyof Position, Color4Type>> | Color4Type
  /** `block` keeps the pointer from whatever lies behind. */
  pointerFilter?: PointerFilterType
  /** Fades the box and its children, from 0 for invisible to 1, which is the default. */
  opacity?: number
  /** A higher one is drawn in front of its siblings. It is 0 by default. */
  zIndex?: number
}

/** What is drawn beyond an image's edges: the image again, its edge, or its mirror image. */
export type TextureWrapType = 'repeat' | 'clamp' | 'mirror'
/** How a scaled image's pixels are blended. `point` keeps pixel art sharp. */
export type TextureFilterType = 'point' | 'bi-linear' | 'tri-linear'
/** How an image fills its box: with its corners kept, at its own size in the middle, or stretched. */
export type TextureMode = 'nine-slices' | 'center' | 'stretch'
/** An image for a background. */
export type UiTexture = {
  /** The image's path in the scene, or its URL. */
  src: string
  /** What is drawn where `uvs` reach beyond the image. */
  wrapMode?: TextureWrapType
  /** How pixels are blended when the image is scaled. `point` keeps pixel art sharp. */
  filterMode?: TextureFilterType
}
/** A player's portrait, for a background. */
export interface UiAvatarTexture extends Omit<UiTexture, 'src'> {
  /** The address of the player to show. */
  userId: string
}

/** What is drawn behind an element's text and children. */
export interface UiBackgroundProps {
  /** Fills the box, or tints its image. An alpha below 1 lets the scene show through. */
  color?: Color4Type
  /** An image to draw. It keeps its own size unless `textureMode` says otherwise. */
  texture?: UiTexture
  /** A player's portrait to draw. It is ignored if `texture` is given. */
  avatarTexture?: UiAvatarTexture
  /** How the image fills the box. The default, `center`, keeps its size and cuts it off, so use `stretch` to fit it. */
  textureMode?: TextureMode
  /** For `nine-slices`: the share of the image, from 0 to 1, that each edge takes. Each is a third by default. */
  textureSlices?: BorderRect
  /** For `stretch`: the part of the image to show, as four pairs of u and v, clockwise from the bottom left. */
  uvs?: number[]
}

/** A handler of a mouse event on the screen UI. It is given no event. */
export type Callback = () => void
/** The mouse callbacks that every element takes. */
export type Listeners = {
  /** Is called when the player presses the pointer's button on the element. */
  onMouseDown?: Callback
  /** Is called when the player releases the pointer's button on the element. */
  onMouseUp?: Callback
  /** Is called once when the pointer comes on to the element. */
  onMouseEnter?: Callback
  /** Is called once when the pointer goes off the element. */
  onMouseLeave?: Callback
}

/** The props that every built-in element takes. */
export interface EntityPropTypes extends Listeners {
  /**
   * The element's size and place, and how it lays out its children, by flexbox. Numbers are pixels of the virtual
   * screen.
   */
  uiTransform?: UiTransformProps
  /** A colour or an image behind the element's content. */
  uiBackground?: UiBackgroundProps
  /** Input actions that count as held while the element is pressed, as for a touch screen's own buttons. */
  uiInputBinding?: PBUiInputBinding
  /** Tells the element from its siblings, so that it keeps its entity when a list changes. */
  key?: Key
}

/** The typefaces that explorers have. */
export type UiFontType = 'sans-serif' | 'serif' | 'monospace'
/** Whether long text breaks into lines. */
export type UiTextWrapType = 'wrap' | 'nowrap'
/** Where text sits in its box, vertically and then horizontally, such as `top-left`. */
export type TextAlignType = `${'top' | 'middle' | 'bottom'}-${'left' | 'center' | 'right'}`

interface TextStyleProps {
  /** The typeface, which is `sans-serif` by default. */
  font?: UiFontType
  /** The text's size in pixels of the virtual screen, or as text such as `'2vw'`. Explorers use 10 by default. */
  fontSize?: ScaleUnit
  /** Where the text sits in its box. It is in the middle by default. */
  textAlign?: TextAlignType
}

/** The props of a Label's text. */
export interface UiLabelProps extends TextStyleProps {
  /** The text to show. `<b>` and `<i>` tags make parts of it bold or italic. */
  value: string
  /** The text's colour. A Label's is white by default. */
  color?: Color4Type
  /** `nowrap` keeps long text on one line. By default it breaks at the box's width. */
  textWrap?: UiTextWrapType
}

/** The props of a Button. */
export interface UiButtonProps extends UiLabelProps, EntityPropTypes {
  /** `primary`, the default, is white on red, and `secondary` is red on white. */
  variant?: 'primary' | 'secondary'
  /** Fades the button, and stops its `onMouseDown` and `onMouseUp`. */
  disabled?: boolean
}

/** The props of an Input. */
export interface UiInputProps extends Omit<PBUiInput, keyof TextStyleProps>, TextStyleProps {
  /** Is given the field's whole text after each edit. */
  onChange?(value: string): void
  /** Is given the field's text when the player presses Enter. `onChange` is called after it. */
  onSubmit?(value: string): void
}

/** The props of a Dropdown. */
export interface UiDropdownProps
  extends EntityPropTypes, Omit<Partial<PBUiDropdown>, keyof TextStyleProps>, TextStyleProps {
  /** Takes the index of the chosen option. */
  onChange?(value: number): void
}

/** The props of a ScreenInsetArea, which sets its own position. */
export type UiScreenInsetAreaProps = Omit<EntityPropTypes, 'uiTransform'> & {
  /** How the area lays out its children. Its own position cannot be set. */
  uiTransform?: Omit<UiTransformProps, 'positionType' | 'position'>
}
/** The props of an InteractableArea, which sets its own position. */
export type UiInteractableAreaProps = UiScreenInsetAreaProps
