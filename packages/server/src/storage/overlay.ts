/**
 * A scene's storage as a trial sees it: the stored values, under the trial's own writes, which stay in memory.
 *
 * The real storage is reached through one function, which can only send a GET.
 */
import pLimit from 'p-limit'
import type { HttpResponse } from '../http.js'
import { byCodePoints, MemoryStore } from './memory.js'
import { createStorageService, type StorageService } from './routes.js'
import {
  checkPageBytes,
  type Entry,
  MAX_PAGE_BYTES,
  MAX_VALUE_BYTES,
  type Page,
  PLAYER_SCOPE,
  type Range,
  type Scanned,
  type Scope,
  StorageError
} from './store.js'

type Listing = { entries: Entry[]; total: number }

/** A list of this many values is never too large. */
const SAFE_PAGE = MAX_PAGE_BYTES / MAX_VALUE_BYTES

function pathOf(scope: Scope | 'players'): string {
  if (scope.startsWith(PLAYER_SCOPE)) return `/players/${encodeURIComponent(scope.slice(PLAYER_SCOPE.length))}/values`
  return scope === 'world' ? '/values' : scope === 'ban' ? '/bans' : `/${scope}`
}

/** An item as the routes show it: a value with its key or its player's address, or a ban. */
interface Shown {
  key?: string
  address?: string
  value?: unknown
  reason?: string
  since?: string
}

const jsonOf = (scope: Scope | 'players', { value, reason, since }: Shown): string | undefined =>
  JSON.stringify(scope === 'ban' ? { reason, since } : value)

/** The memory that it extends holds the trial's writes, within a quota of their own. */
class OverlayStore extends MemoryStore {
  /** The stored keys that the trial has replaced or deleted. */
  private readonly hidden = new Map<Scope, Set<string>>()
  private readonly inTurn = pLimit(1)

  constructor(
    private readonly readReal: (path: string) => Promise<HttpResponse>,
    quotaBytes: number | undefined
  ) {
    super({ quotaBytes })
  }

  override get(scope: Scope, key: string): Promise<string | undefined> {
    return this.inTurn(() => this.seen(scope, key))
  }

  override list(scope: Scope, page: Page): Promise<Listing> {
    return this.inTurn(() => this.merged(scope, page))
  }

  override scan(range: Range): Promise<Scanned> {
    return this.inTurn(() => this.mergedScan(range))
  }

  override put(entries: Entry[]): Promise<void> {
    return this.inTurn(() => this.replace(entries, () => super.put(entries)))
  }

  override swap(entry: Entry, expected: string | undefined): Promise<boolean> {
    return this.inTurn(async () => {
      if ((await this.seen(entry.scope, entry.key)) !== expected) return false
      await this.replace([entry], () => super.put([entry]))
      return true
    })
  }

  override delete(scope: Scope, key: string): Promise<void> {
    return this.inTurn(() => this.replace([{ scope, key }], () => super.delete(scope, key)))
  }

  private async seen(scope: Scope, key: string): Promise<string | undefined> {
    const written = await super.get(scope, key)
    return written !== undefined || this.hidden.get(scope)?.has(key) ? written : this.stored(scope, key)
  }

  /** Hides the stored values at these places, but only once `change` has succeeded. */
  private async replace(places: Omit<Entry, 'json'>[], change: () => Promise<void>): Promise<void> {
    const stored = await Promise.all(places.map(({ scope, key }) => this.stored(scope, key)))
    await change()
    for (const [i, { scope, key }] of places.entries())
      if (stored[i] !== undefined) this.hidden.set(scope, (this.hidden.get(scope) ?? new Set<string>()).add(key))
  }

  /** Reads only as far around the page as the trial's changes can have moved it. */
  private async merged(scope: Scope, { prefix, limit, offset }: Page): Promise<Listing> {
    const hidden = new Set([...(this.hidden.get(scope) ?? [])].filter((key) => key.startsWith(prefix)))
    const written = await everyPage((page) => super.list(scope, page), { prefix, offset: 0, limit: Infinity })
    const skipped = Math.max(0, offset - written.total)
    const around = { prefix, offset: skipped, limit: offset - skipped + limit + hidden.size }
    const stored = await everyPage((page) => this.storedPage(scope, page), around)
    const total = stored.total - hidden.size + written.total
    if (skipped > 0 && stored.entries.length === 0) return { entries: [], total }

    const hiddenAndSkipped =
      skipped === 0 ? [] : [...hidden].filter((key) => byCodePoints(key, stored.entries[0].key) < 0)
    const start = offset - (skipped - hiddenAndSkipped.length)
    const writtenKeys = new Set(written.entries.map(({ key }) => key))
    const entries = [
      ...stored.entries.filter(({ key }) => !hidden.has(key) && !writtenKeys.has(key)),
      ...written.entries
    ]
      .sort((a, b) => byCodePoints(a.key, b.key))
      .slice(start, start + limit)
    checkPageBytes(entries.reduce((sum, { json }) => sum + Buffer.byteLength(json), 0))
    return { entries, total }
  }

  /** Merges a stored page with a written one, as far as both reach, and goes on while all of that is hidden. */
  private async mergedScan(range: Range): Promise<Scanned> {
    for (let { after } = range; ;) {
      const [stored, written] = [await this.storedScan({ ...range, after }), await super.scan({ ...range, after })]
      const ends = [stored, written].flatMap(({ found, mayHaveMore }) => (mayHaveMore ? [found.at(-1)!.name] : []))
      const [end] = ends.sort(byCodePoints)
      const byName = new Map(written.found.map((item) => [item.name, item]))
      for (const item of stored.found)
        if (!byName.has(item.name) && !(await this.isHidden(range, item.name))) byName.set(item.name, item)
      const found = [...byName.values()]
        .filter(({ name }) => end === undefined || byCodePoints(name, end) <= 0)
        .sort((a, b) => byCodePoints(a.name, b.name))
      if (found.length > 0 || end === undefined)
        return { found: found.slice(0, range.limit), mayHaveMore: end !== undefined || found.length > range.limit }
      after = end
    }
  }

  private async isHidden(range: Range, name: string): Promise<boolean> {
    if (range.scope !== 'players') return this.hidden.get(range.scope)?.has(name) ?? false
    const scope: Scope = `${PLAYER_SCOPE}${name}`
    const hidden = this.hidden.get(scope)
    if (!hidden) return false
    if (range.key !== undefined) return hidden.has(range.key)
    return (await this.storedPage(scope, { prefix: '', limit: 0, offset: 0 })).total <= hidden.size
  }

  private async storedScan({ scope, limit, ...filters }: Range): Promise<Scanned> {
    const given = Object.entries({ ...filters, limit: String(limit) }).filter(([, value]) => value !== undefined)
    const response = await this.readReal(`${pathOf(scope)}?${new URLSearchParams(given as [string, string][])}`)
    const { data, next } = bodyOf<{ data: Shown[]; next: string | null }>(response)
    return {
      found: data.map((item) => ({ name: item.key ?? item.address!, json: jsonOf(scope, item) })),
      mayHaveMore: next !== null
    }
  }

  private async stored(scope: Scope, key: string): Promise<string | undefined> {
    const response = await this.readReal(`${pathOf(scope)}/${encodeURIComponent(key)}`)
    return response.status === 404 ? undefined : jsonOf(scope, bodyOf<Shown>(response))
  }

  private async storedPage(scope: Scope, { prefix, limit, offset }: Page): Promise<Listing> {
    const query = `prefix=${encodeURIComponent(prefix)}&limit=${limit}&offset=${offset}`
    const { data, pagination } = bodyOf<{ data: { key: string; value: unknown }[]; pagination: { total: number } }>(
      await this.readReal(`${pathOf(scope)}?${query}`)
    )
    return {
      entries: data.map(({ key, value }) => ({ scope, key, json: JSON.stringify(value) })),
      total: pagination.total
    }
  }
}

function bodyOf<Body>({ status, body }: HttpResponse): Body {
  if (status !== 200) throw new StorageError(status, JSON.parse(body).error)
  return JSON.parse(body)
}

/** Lists a range of any length, in pages that a store allows. */
async function everyPage(list: (page: Page) => Promise<Listing>, { prefix, limit, offset }: Page): Promise<Listing> {
  const entries: Entry[] = []
  for (;;) {
    const page = await list({
      prefix,
      offset: offset + entries.length,
      limit: Math.min(SAFE_PAGE, limit - entries.length)
    })
    entries.push(...page.entries)
    if (page.entries.length < SAFE_PAGE || entries.length === limit) return { entries, total: page.total }
  }
}

/** Answers a scene's calls as `real` would, and changes nothing in it. Every call has the rights of a scene. */
export function createStorageOverlay(real: StorageService, quotaBytes?: number): StorageService {
  const readReal = (path: string): Promise<HttpResponse> => real({ method: 'GET', path, isAdmin: false })
  const overlay = createStorageService(new OverlayStore(readReal, quotaBytes))
  return (request) => overlay({ ...request, isAdmin: false })
}
