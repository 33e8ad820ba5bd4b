import * as ecs from '@diorama/sdk/ecs'
import { Color4 } from 'ecs-math-classes'
import { toColor4 } from '../components/materials.js'
import { type Font, inFont, textAlignOf } from '../components/text.js'
import { warnOfFields } from '../core/reports.js'
import { blocking, fill, fitting, PaddedShape } from './containers.js'
import { PAINT, STYLE, type Style } from './shape.js'

const PLAIN = { outlineWidth: 0, shadowBlur: 0, shadowOffsetX: 0, shadowOffsetY: 0 }
const NO_EFFECTS = 'UiText has no outline or shadow; put a second Label behind it'

abstract class UITextBase extends PaddedShape {
  value = ''
  color = Color4.White()
  font?: Font = undefined
  fontSize = 10
  fontWeight = 'normal'
  hTextAlign = 'left'
  vTextAlign = 'bottom'
  textWrapping = false
  outlineWidth = 0
  outlineColor = Color4.White()
  shadowBlur = 0
  shadowOffsetX = 0
  shadowOffsetY = 0
  shadowColor = Color4.Black()
}

function write(box: ecs.Entity, text: UITextBase, value: string): void {
  warnOfFields<UITextBase>('UIText', text, PLAIN, NO_EFFECTS)
  ecs.UiText.createOrReplace(box, {
    value: inFont(value, text),
    color: toColor4(text.color),
    fontSize: text.fontSize,
    textAlign: textAlignOf(text),
    textWrap: text.textWrapping ? ecs.TextWrap.TW_WRAP : ecs.TextWrap.TW_NO_WRAP
  })
}

export class UIText extends UITextBase {
  adaptWidth = false
  adaptHeight = false
  fontAutoSize = false
  lineSpacing = 0
  lineCount = 0;

  override [STYLE](): Style {
    return { ...super[STYLE](), ...fitting(this) }
  }

  override [PAINT](box: ecs.Entity): void {
    warnOfFields<UIText>(
      'UIText',
      this,
      { fontAutoSize: false, lineSpacing: 0, lineCount: 0 },
      'a Label has only a fontSize'
    )
    write(box, this, this.value)
  }
}

/** As before, it takes no clicks: those are a UIImage's. */
export class UIButton extends UITextBase {
  text = 'button'
  background = Color4.White()
  thickness = 0
  cornerRadius = 0
  override hTextAlign = 'center'
  override vTextAlign = 'center';

  override [PAINT](box: ecs.Entity): void {
    warnOfFields<UIButton>('UIButton', this, { thickness: 0, cornerRadius: 0 }, 'use a Button')
    fill(box, this.background)
    write(box, this, this.text)
  }
}

export class OnTextSubmit {
  constructor(public callback: (event: { text: string }) => void) {}
}

export class OnChanged {
  constructor(public callback: (event: { value: string; pointerId?: number }) => void) {}
}

const listening = new Set<ecs.Entity>()

export class UIInputText extends UITextBase {
  placeholder = ''
  placeholderColor?: Color4 = undefined
  margin = 10
  focusedBackground = Color4.Black()
  override color = Color4.Clear()
  onTextSubmit: OnTextSubmit | null = null
  onChanged: OnChanged | null = null
  onFocus: unknown = null
  onBlur: unknown = null;

  override [STYLE](): Style {
    return { ...super[STYLE](), ...blocking(true) }
  }

  override [PAINT](box: ecs.Entity): void {
    const { placeholder, placeholderColor, value, fontSize, color } = this
    warnOfFields<UITextBase>('UIInputText', this, PLAIN, NO_EFFECTS)
    const ink = color.a === 0 ? undefined : toColor4(color)
    ecs.UiInput.createOrReplace(box, {
      placeholder,
      placeholderColor,
      value,
      fontSize,
      color: ink,
      textAlign: textAlignOf(this),
      disabled: false
    })
    if (listening.has(box)) return
    listening.add(box)
    ecs.UiInputResult.onChange(box, (result) => {
      if (!result) return
      this.value = result.isSubmit ? '' : result.value
      if (result.isSubmit) this.onTextSubmit?.callback({ text: result.value })
      else this.onChanged?.callback({ value: result.value })
    })
  }
}
