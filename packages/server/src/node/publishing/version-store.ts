/** Published scenes. Every file, and every version's manifest, is kept under the SHA-256 of its bytes. */
import { createHash } from 'node:crypto'
import { fileKeyOf } from '@diorama/host'
import type { SceneSource, ServerSceneJson } from '../../scene-source.js'
import { StorageError } from '../../storage/store.js'

/** Format 2 has `serverBundle`. A server that knew only format 1 would run the players' bundle in its place. */
export const MANIFEST_FORMAT = 2
export const MANIFEST_FORMATS = [1, MANIFEST_FORMAT]

export interface Manifest {
  format: number
  sceneJson: ServerSceneJson & { main: string }
  /** Content ids, by path. */
  files: Record<string, string>
  /** The content id of the bundle that the server runs, which players are not told. Without it, it runs theirs. */
  serverBundle?: string
  /** That of the source map of the server's bundle, which players are not told either. */
  sourceMap?: string
}

export interface Version extends Manifest {
  /** The start of the manifest's content id. The whole would lead anyone to the source map. */
  id: string
}

export interface Shelf {
  /** Those of these that it does not have. */
  missing(ids: string[]): Promise<string[]>
  content(id: string): Promise<Uint8Array | undefined>
  /** Nothing if it has no such file. */
  sizeOf(id: string): Promise<number | undefined>
  /** The bytes from `start` up to `end`, in small pieces that are fetched as they are asked for. */
  read(id: string, start: number, end: number): AsyncIterable<Uint8Array>
  addContent(id: string, bytes: Uint8Array): Promise<void>
  removeContents(ids: string[]): Promise<void>
  /** Of the scenes that have a history. */
  names(): Promise<string[]>
  /** The content ids of a scene's manifests, the current one first. */
  history(name: string): Promise<string[]>
  makeCurrent(name: string, manifestId: string): Promise<void>
  /** Takes these out of a scene's history. */
  forget(name: string, manifestIds: string[]): Promise<void>
  /** Runs `work`, on the shelf that it is given, while no other such work runs on any server. */
  exclusively<T>(work: (shelf: Shelf) => Promise<T>): Promise<T>
}

export const CONTENT_ID = /^[0-9a-f]{64}$/
export const SCENE_NAME = /^[a-z0-9_-]{1,64}$/

export const contentIdOf = (bytes: Uint8Array | string): string => createHash('sha256').update(bytes).digest('hex')

export const versionIdOf = (manifestId: string): string => manifestId.slice(0, 12)

async function textOf(shelf: Shelf, id: string): Promise<string> {
  const bytes = await shelf.content(id)
  if (!bytes) throw new StorageError(500, `The published file ${id} is missing. Publish the scene again.`)
  return new TextDecoder().decode(bytes)
}

export const contentIdsOf = ({ files, serverBundle, sourceMap }: Manifest): string[] => [
  ...new Set([...Object.values(files), ...[serverBundle, sourceMap].filter((id) => id !== undefined)])
]

async function readManifest(shelf: Shelf, id: string): Promise<Manifest> {
  const manifest: Manifest = JSON.parse(await textOf(shelf, id))
  if (MANIFEST_FORMATS.includes(manifest.format)) return manifest
  throw new StorageError(
    500,
    `The version ${versionIdOf(id)} was published in format ${manifest.format}, which is newer than this server. Upgrade Diorama.`
  )
}

/** Every join and every page asks for a manifest. One id always has the same bytes, so the last few are kept. */
const manifests = new Map<string, Promise<Manifest>>()
const KEPT_MANIFESTS = 64

export function manifestOf(shelf: Shelf, id: string): Promise<Manifest> {
  const manifest = manifests.get(id) ?? readManifest(shelf, id)
  manifest.catch(() => manifests.delete(id))
  manifests.delete(id)
  manifests.set(id, manifest)
  if (manifests.size > KEPT_MANIFESTS) manifests.delete(manifests.keys().next().value!)
  return manifest
}

/** A scene's current version. */
export async function versionOf(shelf: Shelf, name: string): Promise<Version | undefined> {
  const [id] = await shelf.history(name)
  return id === undefined ? undefined : { ...(await manifestOf(shelf, id)), id: versionIdOf(id) }
}

export async function sourceOf(
  shelf: Shelf,
  { sceneJson, files, serverBundle, sourceMap }: Version
): Promise<SceneSource> {
  const ids = new Map(Object.entries(files).map(([path, id]) => [fileKeyOf(path), id]))
  const read = async (path: string): Promise<Uint8Array | undefined> =>
    ids.has(fileKeyOf(path)) ? shelf.content(ids.get(fileKeyOf(path))!) : undefined
  const initialState = await read('main.crdt')
  return {
    sceneJson,
    bundle: {
      path: sceneJson.main,
      code: await textOf(shelf, serverBundle ?? files[sceneJson.main]),
      sourceMap: sourceMap && (await textOf(shelf, sourceMap))
    },
    initialState: initialState?.length ? initialState : undefined,
    files: { list: () => Object.keys(files), read },
    variables: {}
  }
}
