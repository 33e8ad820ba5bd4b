/** The files of a release, with their sizes. */
import { createHash } from 'node:crypto'
import { statSync } from 'node:fs'
import { join } from 'node:path'
import { createSceneFiles, type Project, ProjectError, type Release, type SceneFiles } from '@diorama/build'
import { FileIndex } from './file-index.js'

export interface Download {
  index: FileIndex
  /** In bytes, the largest first. */
  sizes: Map<string, number>
  /** Files with the same bytes count once, as they do on a server. */
  totalBytes: number
  /** Nothing if the file is missing, or too large for a server. */
  read(path: string): Promise<Buffer | undefined>
}

async function readOrNothing(folder: SceneFiles, path: string): Promise<Buffer | undefined> {
  try {
    const bytes = await folder.read(path)
    return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  } catch (error) {
    if (!(error instanceof ProjectError)) throw error
  }
}

async function distinctBytes(sizes: Download['sizes'], read: Download['read']): Promise<number> {
  const filesOfSize = new Map<number, number>()
  for (const size of sizes.values()) filesOfSize.set(size, (filesOfSize.get(size) ?? 0) + 1)
  const distinct = new Map<string, number>()
  for (const [path, size] of sizes) {
    const bytes = filesOfSize.get(size)! > 1 ? await read(path) : undefined
    distinct.set(bytes ? createHash('sha256').update(bytes).digest('hex') : path, size)
  }
  return [...distinct.values()].reduce((sum, size) => sum + size, 0)
}

export async function downloadOf({ dir, sceneJson, initialState }: Project, { files }: Release): Promise<Download> {
  const folder = createSceneFiles(dir)
  // These two are built in memory, and those on disk may be outdated.
  const built = new Map<string, number | undefined>([
    [sceneJson.main, (await files.get(sceneJson.main)!()).length],
    ['main.crdt', initialState?.length]
  ])
  const paths = [...files.keys()]
  const entries = paths.map((path): [string, number] => [path, built.get(path) ?? statSync(join(dir, path)).size])
  const sizes = new Map(entries.sort(([, a], [, b]) => b - a))
  const read = (path: string): Promise<Buffer | undefined> => readOrNothing(folder, path)
  return { index: new FileIndex(paths, folder), sizes, totalBytes: await distinctBytes(sizes, read), read }
}
