/** A store that lasts as long as its process. It keeps the rules and the quota of a file, and needs no SQLite. */
import {
  BATCH_BYTES,
  checkPageBytes,
  checkQuota,
  conflict,
  type Entry,
  type Page,
  PLAYER_SCOPE,
  quotaFor,
  type Range,
  type Scanned,
  type Scope,
  sizeOf,
  StorageError,
  type Store
} from './store.js'

/** No scope has a space in it, so no two entries share an id. */
const idOf = (scope: Scope, key: string): string => `${scope} ${key}`

const bytesOf = (entry: Entry | undefined): number => (entry ? sizeOf(entry) : 0)

/** The order of UTF-8 bytes is that of code points, which JavaScript's order of strings is not. */
export const byCodePoints = (a: string, b: string): number => Buffer.compare(Buffer.from(a), Buffer.from(b))

export class MemoryStore implements Store {
  private readonly entries = new Map<string, Entry>()
  private usedBytes = 0
  private isClosed = false

  constructor(private readonly options: { quotaBytes?: number } = {}) {}

  async get(scope: Scope, key: string): Promise<string | undefined> {
    this.checkOpen()
    return this.read(scope, key)
  }

  async list(scope: Scope, { prefix, limit, offset }: Page): Promise<{ entries: Entry[]; total: number }> {
    this.checkOpen()
    const found = [...this.entries.values()]
      .filter((entry) => entry.scope === scope && entry.key.startsWith(prefix))
      .sort((a, b) => byCodePoints(a.key, b.key))
    const entries = found.slice(offset, offset + limit)
    checkPageBytes(entries.reduce((sum, { json }) => sum + Buffer.byteLength(json), 0))
    return { entries, total: found.length }
  }

  async scan(range: Range): Promise<Scanned> {
    this.checkOpen()
    const values = new Map<string, string | undefined>()
    for (const { scope, key, json } of this.entries.values()) {
      if (range.scope !== 'players') {
        if (scope === range.scope && key.startsWith(range.prefix)) values.set(key, json)
      } else if (scope.startsWith(PLAYER_SCOPE) && key === (range.key ?? key)) {
        values.set(scope.slice(PLAYER_SCOPE.length), range.key === undefined ? undefined : json)
      }
    }
    const names = [...values.keys()].filter((name) => byCodePoints(name, range.after) > 0).sort(byCodePoints)
    const found: Scanned['found'] = []
    let bytes = 0
    for (const name of names.slice(0, range.limit)) {
      const json = values.get(name)
      found.push({ name, json })
      if ((bytes += Buffer.byteLength(json ?? '')) >= BATCH_BYTES) break
    }
    return { found, mayHaveMore: found.length < names.length }
  }

  async put(entries: Entry[], { keepsOthers = false } = {}): Promise<void> {
    this.checkOpen()
    const other = keepsOthers && entries.find(({ scope, key, json }) => (this.read(scope, key) ?? json) !== json)
    if (other) throw conflict(other)
    this.write(entries)
  }

  async swap(entry: Entry, expected: string | undefined): Promise<boolean> {
    this.checkOpen()
    if (this.read(entry.scope, entry.key) !== expected) return false
    this.write([entry])
    return true
  }

  async delete(scope: Scope, key: string): Promise<void> {
    this.checkOpen()
    this.remove(idOf(scope, key))
  }

  async clear(scope: Scope | 'players'): Promise<number> {
    this.checkOpen()
    const before = this.entries.size
    for (const [id, entry] of this.entries)
      if (scope === 'players' ? entry.scope.startsWith(PLAYER_SCOPE) : entry.scope === scope) this.remove(id)
    return before - this.entries.size
  }

  async close(): Promise<void> {
    this.isClosed = true
  }

  private checkOpen(): void {
    if (this.isClosed) throw new StorageError(503, 'The storage is closed.')
  }

  private read(scope: Scope, key: string): string | undefined {
    return this.entries.get(idOf(scope, key))?.json
  }

  private write(entries: Entry[]): void {
    const changes = new Map(entries.map((entry) => [idOf(entry.scope, entry.key), entry]))
    let bytes = this.usedBytes
    for (const [id, entry] of changes) bytes += sizeOf(entry) - bytesOf(this.entries.get(id))
    checkQuota(this.usedBytes, bytes, quotaFor(entries, this.options.quotaBytes))
    for (const [id, entry] of changes) this.entries.set(id, entry)
    this.usedBytes = bytes
  }

  private remove(id: string): void {
    this.usedBytes -= bytesOf(this.entries.get(id))
    this.entries.delete(id)
  }
}
