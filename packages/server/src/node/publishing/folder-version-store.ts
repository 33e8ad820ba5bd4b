import { HttpError } from '../../http.js'
import { randomUUID } from 'node:crypto'
import { createReadStream, existsSync, readdirSync } from 'node:fs'
import { mkdir, open, readFile, rename, rm, stat } from 'node:fs/promises'
import { dirname, join } from 'node:path'
import pLimit from 'p-limit'
import { retryWhileHeld } from './retry-while-held.js'
import { SCENE_NAME, type VersionStore } from './version-store.js'

const FORMAT = 1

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
    const path = join(this.folder, `${name}.json`)
    const bytes = await ifThere(readFile(path))
    if (!bytes) return []
    try {
      const { format, history } = JSON.parse(String(bytes))
      if (format === FORMAT && Array.isArray(history)) return history
    } catch {
      // Told below.
    }
    throw new HttpError(500, `${path} is not a history of format ${FORMAT}. Upgrade Diorama, or restore the file.`)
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

  private writeHistory(name: string, history: string[]): Promise<void> {
    return writeDurably(join(this.folder, `${name}.json`), JSON.stringify({ format: FORMAT, history }, null, 2))
  }
}
