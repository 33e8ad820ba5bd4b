/** Writes the doc comments of generated code from our own tables. The comments in the .proto files are not used. */
import { COMPONENTS } from './descriptions/components.js'
import { ENUMS } from './descriptions/enums.js'
import { FAMILIES } from './descriptions/families.js'
import { MESSAGES } from './descriptions/messages.js'

const TEXTS: Record<string, string | undefined> = { ...ENUMS, ...MESSAGES }
const unused = new Set([...Object.keys(TEXTS), ...Object.keys(COMPONENTS)])

/** With no text there is no comment, so that a newer protocol still builds. Lint then names what is missing. */
export const comment = (text: string | undefined): string => (text ? `/** ${text} */\n` : '')

function textOf(name: string): string | undefined {
  if (TEXTS[name]) return TEXTS[name]
  if (name.startsWith('PB') && COMPONENTS[name.slice(2)]) return `The value of the \`${name.slice(2)}\` component.`
  for (const [pattern, describe] of FAMILIES) {
    const match = pattern.exec(name)
    if (match) return describe(...match.slice(1))
  }
}

/** `name` is a message or an enum, or one of their members as `Type.member`. */
export function typeComment(name: string): string {
  if (TEXTS[name]) unused.delete(name)
  return comment(textOf(name))
}

export function componentComment(name: string): string {
  unused.delete(name)
  const { text, example } = COMPONENTS[name] ?? {}
  if (!example) return comment(text)
  const lines = [text, '', '@example', '```ts', ...example.trim().split('\n'), '```']
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join('\n')}\n */\n`
}

/** Call it last. It throws if the tables describe something that the protocol does not have. */
export function checkDescriptionsUsed(): void {
  if (unused.size > 0)
    throw new Error(`The protocol has no ${[...unused].join(', ')}. Correct scripts/codegen/descriptions.`)
}
