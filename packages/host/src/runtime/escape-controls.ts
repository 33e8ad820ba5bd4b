const CONTROLS = /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu

/** Spells out, as JSON would, each character that could end a line, turn text round or command a terminal. */
export const escapeControls = (text: string): string =>
  text.replace(CONTROLS, (control) =>
    control === '\n' ? '\\n' : `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`
  )
