import { HttpError } from '../../http.js'
import { randomUUID } from 'node:crypto'
import { createReadStream, existsSync, readdirSync } from 'node:fs'
import { mkdir, open, readFile, rename, rm, stat } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import pLimit from 'p-limit'
import { retryWhileHeld } from './retry-while-held.js'
import { CONTENT_ID, SCENE_NAME, type VersionStore } from './version-store.js'

/** Format 2 has `publishedAt`. A file of format 1 is replaced by one of format 2, in one step, when it next changes. */
const FORMAT = 2

interface HistoryFile {
  history: string[]
  /** ISO dates, by the content id of a manifest. */
  publishedAt: Record<string, string>
}

const isId = (id: unknown): boolean => typeof id === 'string' && CONTENT_ID.test(id)

function parseHistory(bytes: Buffer): HistoryFile | undefined {
  try {
    const { format, history, publishedAt = {} } = JSON.parse(new TextDecoder().decode(bytes))
    const isWhole = history.every(isId) && Object.values(publishedAt).every((time) => typeof time === 'string')
    if ((format === 1 || format === FORMAT) && isWhole) return { history, publishedAt }
  } catch {
    // The caller names the file in its error.
  }
}

async function writeDurably(path: string, contents: Uint8Array | string): Promise<void> {
  await mkdir(dirname(path), { recursive: true })
  const draft = `${path}.${randomUUID()}.tmp`
  const file = await open(draft, 'w')
  try {
    await file.writeFile(contents)
    await file.sync()
  } finally {
    await file.close()
  }
  await retryWhileHeld(() => rename(draft, path))
}

const ifThere = <T>(result: Promise<T>): Promise<T | undefined> =>
  result.catch((error: NodeJS.ErrnoException) => (error.code === 'ENOENT' ? undefined : Promise.reject(error)))

/** A single server's published scenes, in a folder: `contents/ID` for the files, and `NAME.json` for each scene's history. */
export class FolderVersionStore implements VersionStore {
  private readonly inTurn = pLimit(1)

  constructor(readonly folder: string) {}

  async names(): Promise<string[]> {
    const files = existsSync(this.folder) ? readdirSync(this.folder) : []
    return files
      .map((file) => file.replace(/\.json$/, ''))
      .filter((name) => SCENE_NAME.test(name) && files.includes(`${name}.json`))
  }

  async missing(ids: string[]): Promise<string[]> {
    return ids.filter((id) => !existsSync(this.pathOf(id)))
  }

  content(id: string): Promise<Uint8Array | undefined> {
    return ifThere(readFile(this.pathOf(id)))
  }

  async sizeOf(id: string): Promise<number | undefined> {
    return (await ifThere(stat(this.pathOf(id))))?.size
  }

  read(id: string, start: number, end: number): AsyncIterable<Uint8Array> {
    return createReadStream(this.pathOf(id), { start, end: end - 1 })
  }

  async removeContents(ids: string[]): Promise<void> {
    for (const id of ids) await retryWhileHeld(() => rm(this.pathOf(id), { force: true }))
  }

  addContent(id: string, bytes: Uint8Array): Promise<void> {
    return writeDurably(this.pathOf(id), bytes)
  }

  async history(name: string): Promise<string[]> {
    return (await this.readHistory(name)).history
  }

  /** Format 1 has no times, so there a manifest's file tells when it was written. */
  async publishedTimes(name: string): Promise<Map<string, string>> {
    const { history, publishedAt } = await this.readHistory(name)
    const times = new Map<string, string>()
    for (const id of history) {
      const time = publishedAt[id] ?? (await ifThere(stat(this.pathOf(id))))?.mtime.toISOString()
      if (time) times.set(id, time)
    }
    return times
  }

  async makeCurrent(name: string, manifestId: string): Promise<void> {
    await this.writeHistory(name, [...new Set([manifestId, ...(await this.history(name))])])
  }

  async forget(name: string, manifestIds: string[]): Promise<void> {
    await this.writeHistory(
      name,
      (await this.history(name)).filter((id) => !manifestIds.includes(id))
    )
  }

  exclusively<T>(work: (versions: VersionStore) => Promise<T>): Promise<T> {
    return this.inTurn(work, this)
  }

  private pathOf(id: string): string {
    return join(this.folder, 'contents', id)
  }

  private async readHistory(name: string): Promise<HistoryFile> {
    const path = join(this.folder, `${name}.json`)
    const bytes = await ifThere(readFile(path))
    const file = bytes ? parseHistory(bytes) : { history: [], publishedAt: {} }
    if (file) return file
    throw new HttpError(500, `${path} is not a history of format 1 or ${FORMAT}. Upgrade Diorama, or restore the file.`)
  }

  private async writeHistory(name: string, history: string[]): Promise<void> {
    const times = await this.publishedTimes(name)
    const publishedAt = Object.fromEntries(history.map((id) => [id, times.get(id) ?? new Date().toISOString()]))
    await writeDurably(
      join(this.folder, `${name}.json`),
      JSON.stringify({ format: FORMAT, history, publishedAt }, null, 2)
    )
  }
}
