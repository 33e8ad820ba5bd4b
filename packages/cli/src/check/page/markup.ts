/** Builds HTML in which every value is text, unless it was itself built here. */

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' }

class Markup {
  constructor(readonly source: string) {}
}
export type { Markup }

type Value = Markup | string | number | false | undefined | Value[]

function sourceOf(value: Value): string {
  if (value instanceof Markup) return value.source
  if (Array.isArray(value)) return value.map(sourceOf).join('')
  if (value === false || value === undefined) return ''
  // A control character, or one that turns the direction of writing, could disguise the text round it.
  return String(value)
    .replace(/[&<>"']/g, (character) => ENTITIES[character])
    .replace(/(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu, '\ufffd')
}

/** A tag for templates. A value may stand between elements, or inside an attribute's double quotes. */
export const markup = (parts: TemplateStringsArray, ...values: Value[]): Markup =>
  new Markup(parts.map((part, i) => part + sourceOf(values[i])).join(''))
