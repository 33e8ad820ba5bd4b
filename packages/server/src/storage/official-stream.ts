/**
 * Reads an official `server-storage.json` of any size. It follows the objects that hold the keys by itself, and gives
 * each key and each value to `JSON.parse`.
 */
import { inBatches, playerScope, shown, toEntry, unknownSection } from './entries.js'
import { type Entry, MAX_VALUE_BYTES, type Scope, StorageError } from './store.js'
import { type Bytes, textOf } from './text-stream.js'

/** An indented value takes more text than the JSON that is stored. */
const MAX_VALUE_LENGTH = 32 * MAX_VALUE_BYTES

class OfficialReader {
  /** The names of the members that lead to the object that is being read, the file's own first. */
  private readonly path: string[] = []
  private stage: 'object' | 'name' | 'value' | 'comma' | 'ended' = 'object'
  private name = ''
  /** The text so far of the name or the value that is being read. */
  private pending = ''
  private depth = 0
  private isInString = false
  private isEscaped = false
  private line = 1

  take(text: string): Entry[] {
    const entries: Entry[] = []
    let start = 0
    for (let i = 0; i < text.length; i++) {
      const character = text[i]
      if (character === '\n') this.line++
      if (this.isContent(character)) continue
      const entry = this.takeMark(character, (this.pending + text.slice(start, i)).trim())
      if (entry) entries.push(entry)
      this.pending = ''
      start = i + 1
    }
    this.pending += text.slice(start)
    if (this.pending.length > MAX_VALUE_LENGTH) throw this.fault('a value is too long, or is never closed')
    return entries
  }

  end(): void {
    if (this.stage !== 'ended') throw this.fault('the file is cut off')
    if (this.pending.trim() !== '') throw this.fault('text follows the end')
  }

  /** Whether the character belongs to a name or a value, and not to the objects around them. */
  private isContent(character: string): boolean {
    if (this.isEscaped) this.isEscaped = false
    else if (character === '"') this.isInString = !this.isInString
    else if (this.isInString) this.isEscaped = character === '\\'
    else if (this.stage === 'value' && (character === '{' || character === '[')) this.depth++
    else if (this.depth === 0) return !'{}:,'.includes(character)
    else if (character === '}' || character === ']') this.depth--
    return true
  }

  /** Takes a brace, a colon or a comma, with the text before it. */
  private takeMark(mark: string, text: string): Entry | undefined {
    const { stage, path } = this
    const entry = stage === 'value' ? toEntry(this.scope()!, this.name, this.parse(text)) : undefined
    if (stage === 'name' && mark === ':') this.takeName(this.parse(text))
    else if (text !== '' && !entry) throw this.fault(`${shown(text)} is out of place`)
    else if (stage === 'object' && mark === '{') this.enterObject()
    else if ((stage === 'value' || stage === 'comma') && mark === ',') this.stage = 'name'
    else if (stage !== 'object' && path.length > 0 && mark === '}') this.leaveObject()
    else throw this.fault(`"${mark}" is out of place`)
    return entry
  }

  private takeName(name: unknown): void {
    if (typeof name !== 'string') throw this.fault('a name is not in quotes')
    if (this.path.length === 1 && !['env', 'world', 'players'].includes(name)) throw unknownSection(name)
    this.name = name
    this.stage = this.scope() ? 'value' : 'object'
  }

  private enterObject(): void {
    this.path.push(this.name)
    this.stage = 'name'
  }

  private leaveObject(): void {
    this.path.pop()
    this.stage = this.path.length > 0 ? 'comma' : 'ended'
  }

  /** Whose values the present object holds, if it holds values. */
  private scope(): Scope | undefined {
    const [, section, address] = this.path
    if (section === 'env' || section === 'world') return section
    return address === undefined ? undefined : playerScope(address)
  }

  private parse(text: string): unknown {
    try {
      return JSON.parse(text)
    } catch {
      throw this.fault('a name or a value is malformed')
    }
  }

  private fault(cause: string): StorageError {
    return new StorageError(
      400,
      `Line ${this.line} is not that of a server-storage.json: ${cause}. Check the quotes, commas and brackets, and take out any comments.`
    )
  }
}

export function readOfficialFile(bytes: Bytes): AsyncGenerator<Entry[]> {
  async function* groups(): AsyncGenerator<Entry[]> {
    const reader = new OfficialReader()
    for await (const text of textOf(bytes)) yield reader.take(text)
    reader.end()
  }
  return inBatches(groups())
}
