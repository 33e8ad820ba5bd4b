import type { HostFunctions, LogLevel } from './host-functions.js'

const LEVELS: Record<string, LogLevel> = {
  log: 'log',
  info: 'log',
  debug: 'log',
  trace: 'log',
  warn: 'warn',
  error: 'error'
}
const MAX_DEPTH = 5
const MAX_ITEMS = 100

function inspect(value: unknown, maxLength: number, parents: unknown[] = []): string {
  if (typeof value === 'string') return parents.length > 0 ? JSON.stringify(value.slice(0, maxLength)) : value
  if (typeof value === 'function') return `[Function ${value.name || 'anonymous'}]`
  if (typeof value !== 'object' || value === null || value instanceof Error || value instanceof RegExp)
    return String(value)
  if (value instanceof Date) return String(value.toJSON())
  if (parents.includes(value)) return '[Circular]'
  if (parents.length > MAX_DEPTH) return '[...]'
  const inner = (member: unknown): string => inspect(member, maxLength, [...parents, value])
  if (Symbol.iterator in value && !('next' in value)) {
    const items: string[] = []
    for (const item of value as Iterable<unknown>)
      if (items.push(items.length < MAX_ITEMS ? inner(item) : '...') > MAX_ITEMS) break
    return `${Array.isArray(value) ? '' : `${value.constructor.name} `}[${items.join(', ')}]`
  }
  const fields = Object.entries(value).map(([key, member]) => `${key}: ${inner(member)}`)
  return fields.length > 0 ? `{ ${fields.join(', ')} }` : '{}'
}

/** An error stays one, so that the host can map its stack to the author's files. */
export const printable = (value: unknown, maxLength: number): string | Error =>
  value instanceof Error ? value : inspect(value, maxLength).slice(0, maxLength)

export function createConsole({ log, maxLineLength }: HostFunctions, currentPlayer: () => string | undefined): object {
  function print(level: LogLevel, values: unknown[]): void {
    const parts: (string | Error)[] = []
    for (let i = 0, room = maxLineLength; i < values.length && room > 0; i++) {
      const part = printable(values[i], room)
      parts.push(part)
      room -= 1 + (typeof part === 'string' ? part : String(part.message) + part.stack).length
    }
    log(level, parts, currentPlayer())
  }
  return Object.fromEntries(
    Object.entries(LEVELS).map(([name, level]) => [name, (...values: unknown[]) => print(level, values)])
  )
}
