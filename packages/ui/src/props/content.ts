/** From props to the components that give an element its look. */
import type { Color4Type, PBUiBackground, PBUiDropdown, PBUiInput, PBUiText, TextureUnion } from '@diorama/ecs'
import { parseLength, type Screen } from '../screen.js'
import type {
  UiBackgroundProps,
  UiButtonProps,
  UiDropdownProps,
  UiInputProps,
  UiLabelProps,
  UiTexture
} from './types.js'

// Each keyword's index is its number in the protocol.
const FONTS = ['sans-serif', 'serif', 'monospace']
const TEXT_ALIGNMENTS = /* @__PURE__ */ ['top', 'middle', 'bottom'].flatMap((row) =>
  ['left', 'center', 'right'].map((column) => `${row}-${column}`)
)
const TEXTURE_MODES = ['nine-slices', 'center', 'stretch']
const WRAP_MODES = ['repeat', 'clamp', 'mirror']
const FILTER_MODES = ['point', 'bi-linear', 'tri-linear']

function numberOf(keywords: string[], keyword: string | undefined): number | undefined {
  const index = keyword === undefined ? -1 : keywords.indexOf(keyword)
  return index < 0 ? undefined : index
}

type TextStyle = 'font' | 'fontSize' | 'textAlign' | 'color'

function textStyle(props: Pick<UiLabelProps, TextStyle>, screen: Screen): Pick<PBUiText, TextStyle> {
  return {
    color: props.color,
    font: numberOf(FONTS, props.font),
    // The official SDK leaves out a size of 0, so that the renderer uses its default.
    fontSize: parseLength(props.fontSize || undefined, screen)?.[0],
    textAlign: numberOf(TEXT_ALIGNMENTS, props.textAlign)
  }
}

export function toUiText(props: UiLabelProps, screen: Screen): PBUiText {
  const text = textStyle(props, screen) as PBUiText
  text.value = `${props.value ?? ''}`
  text.textWrap = props.textWrap === 'nowrap' ? 1 : 0
  return text
}

/** For the `uiText` prop of a UiEntity, which is the only place where the official SDK writes a size of 0. */
export function toEntityText(props: UiLabelProps, screen: Screen): PBUiText {
  const text = toUiText(props, screen)
  if (props.fontSize === 0) text.fontSize = 0
  return text
}

/** Without its `value`, which has rules of its own. */
export function toUiInput(props: Partial<UiInputProps>, screen: Screen): PBUiInput {
  const { placeholder = '', placeholderColor, disabled = false } = props
  return { ...textStyle(props, screen), placeholder, placeholderColor, disabled }
}

export function toUiDropdown(props: UiDropdownProps, screen: Screen): PBUiDropdown {
  const { acceptEmpty = false, emptyLabel, options = [], selectedIndex, disabled = false } = props
  return {
    ...textStyle(props, screen),
    acceptEmpty,
    emptyLabel,
    options,
    selectedIndex: selectedIndex ?? (acceptEmpty ? -1 : 0),
    disabled
  }
}

const sampling = ({
  wrapMode,
  filterMode
}: Omit<UiTexture, 'src'>): Record<'wrapMode' | 'filterMode', number | undefined> => ({
  wrapMode: numberOf(WRAP_MODES, wrapMode),
  filterMode: numberOf(FILTER_MODES, filterMode)
})

function toTexture({ texture, avatarTexture }: UiBackgroundProps): TextureUnion | undefined {
  if (texture) return { tex: { $case: 'texture', texture: { ...texture, ...sampling(texture) } } }
  if (!avatarTexture) return
  return { tex: { $case: 'avatarTexture', avatarTexture: { ...avatarTexture, ...sampling(avatarTexture) } } }
}

export function toUiBackground(props: UiBackgroundProps | undefined): PBUiBackground | undefined {
  if (!props || Object.keys(props).length === 0) return
  return {
    color: props.color,
    texture: toTexture(props),
    textureMode: numberOf(TEXTURE_MODES, props.textureMode) ?? 1,
    textureSlices: props.textureSlices,
    uvs: props.uvs ?? []
  }
}

const ACCENT = { r: 0.98, g: 0.17, b: 0.33, a: 1 }
const WHITE = { r: 1, g: 1, b: 1, a: 1 }
const BUTTON_HEIGHT = 36

/** A button is a label with these props. */
export function buttonAsLabel(props: UiButtonProps): UiButtonProps {
  const [fill, ink] = props.variant === 'secondary' ? [WHITE, ACCENT] : [ACCENT, WHITE]
  const dimmed = (color: Color4Type): Color4Type => (props.disabled ? { ...color, a: color.a / 2 } : color)
  return {
    ...props,
    ...(props.disabled && { onMouseDown: undefined, onMouseUp: undefined }),
    color: dimmed(props.color ?? ink),
    uiTransform: { height: BUTTON_HEIGHT, ...props.uiTransform },
    uiBackground: { ...props.uiBackground, color: dimmed(props.uiBackground?.color ?? fill) }
  }
}
