/** The state that a hook set last, by which a text field learns what its `onChange` made of the text. */
export const lastState: { value: unknown } = { value: undefined }

/**
 * Decides when a text field's `value` is sent. Both the scene and the player change the text, and a write overwrites
 * whatever the player has typed since, so the scene's text is sent only when the field would otherwise be wrong.
 */
export class FieldText {
  /** The `value` prop of the last render. */
  private given: string | undefined = undefined
  /** The last text that was typed or sent. */
  private shown: string | undefined = undefined
  /** Explorers empty a field when the player presses Enter. */
  private wasEmptied = false
  private hasText = false
  /** Whether `value` has been seen to follow the typing. Many scenes pass a constant, which must not undo it. */
  private followsTyping = false
  /** What the player has done since the last render. */
  private news: 'typed' | 'entered' | 'submitted' | undefined = undefined
  /** The state that `onChange` stored for it, if any. */
  private stored: unknown = undefined

  /** `entered` is a press of Enter that the scene has no `onSubmit` for. */
  hear(text: string, news: FieldText['news'], stored: unknown): void {
    Object.assign(this, { shown: text, wasEmptied: news !== 'typed', news, stored })
  }

  /** Takes the `value` prop of a render, and tells whether the field must be sent its text. */
  render(value: string | undefined): boolean {
    const { news } = this
    const hasChanged = value !== this.given
    // Scenes empty a field by passing a space for one tick, which may coincide with a keystroke.
    if (news === 'typed' && hasChanged && value?.trim()) this.followsTyping = true
    const isRefused = news === 'typed' && value !== undefined && (this.followsTyping || value === this.stored)
    const isNew = (hasChanged || isRefused) && value !== this.shown
    if (isNew) Object.assign(this, { shown: value, hasText: value !== undefined })
    else this.hasText ||= value !== undefined || news === 'entered'
    this.given = value
    this.news = undefined
    const mustSend = isNew || news === 'entered'
    if (mustSend) this.wasEmptied = false
    return mustSend
  }

  /** What a write of the field must carry, so that one which only restyles it leaves its text alone. */
  get value(): string | undefined {
    if (!this.hasText) return undefined
    return this.wasEmptied ? '' : this.shown
  }
}
