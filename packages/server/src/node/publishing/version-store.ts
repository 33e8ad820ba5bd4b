/**
 * Where published scenes are kept.
 *
 * A version is a manifest that names its files. Every file, and every manifest, is kept under the SHA-256 of its bytes, so
 * versions share what they have in common. A scene's history lists its manifests, the current one first.
 */
import { createHash } from 'node:crypto'
import { HttpError } from '../../http.js'
import { fileKeyOf } from '@diorama/host'
import type { SceneSource, ServerSceneJson } from '../../scene-source.js'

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
  /** The content id of the source map of the server's bundle, which players are not told either. */
  sourceMap?: string
  /** The ids of the players' bundles whose maps that source map holds too. */
  playerBundles?: string[]
}

export interface Version extends Manifest {
  /** The start of the manifest's content id. The whole would lead anyone to the source map. */
  id: string
}

export interface ListedVersion {
  id: string
  /** When it was first published, as an ISO date. A cluster of an earlier release did not note that. */
  publishedAt: string | null
  isCurrent: boolean
  /** The rooms that run it. They are unknown while a part of a cluster does not answer. */
  rooms: { name: string; players: number; state: string }[] | null
}

/** The answer of `GET /scenes/NAME/versions`, in the order of the scene's history. */
export interface VersionList {
  versions: ListedVersion[]
}

export interface VersionStore {
  /** Returns the content ids, among these, for which the store has no file. */
  missing(ids: string[]): Promise<string[]>
  content(id: string): Promise<Uint8Array | undefined>
  /** Nothing if it has no such file. */
  sizeOf(id: string): Promise<number | undefined>
  /** The bytes from `start` up to `end`, in small pieces that are fetched as they are asked for. */
  read(id: string, start: number, end: number): AsyncIterable<Uint8Array>
  addContent(id: string, bytes: Uint8Array): Promise<void>
  removeContents(ids: string[]): Promise<void>
  /** The names of the scenes that have a history. */
  names(): Promise<string[]>
  /** The content ids of a scene's manifests, the current one first. */
  history(name: string): Promise<string[]>
  /** When each manifest entered a scene's history, as an ISO date by content id, as far as that is known. */
  publishedTimes(name: string): Promise<Map<string, string>>
  makeCurrent(name: string, manifestId: string): Promise<void>
  /** Takes these out of a scene's history. */
  forget(name: string, manifestIds: string[]): Promise<void>
  /** Runs `work`, on the store that it is given, while no other such work runs on any server. */
  exclusively<T>(work: (versions: VersionStore) => Promise<T>): Promise<T>
}

export const CONTENT_ID = /^[0-9a-f]{64}$/
export const VERSION_ID = /^[0-9a-f]{12}$/
export const SCENE_NAME = /^[a-z0-9_-]{1,64}$/

export const contentIdOf = (bytes: Uint8Array | string): string => createHash('sha256').update(bytes).digest('hex')

export const versionIdOf = (manifestId: string): string => manifestId.slice(0, 12)

async function textOf(versions: VersionStore, id: string): Promise<string> {
  const bytes = await versions.content(id)
  if (!bytes) throw new HttpError(500, `The published file ${id} is missing. Publish the scene again.`)
  return new TextDecoder().decode(bytes)
}

export const contentIdsOf = ({ files, serverBundle, sourceMap }: Manifest): string[] => [
  ...new Set([...Object.values(files), ...[serverBundle, sourceMap].filter((id) => id !== undefined)])
]

async function readManifest(versions: VersionStore, id: string): Promise<Manifest> {
  const manifest: Manifest = JSON.parse(await textOf(versions, id))
  if (MANIFEST_FORMATS.includes(manifest.format)) return manifest
  throw new HttpError(
    500,
    `The version ${versionIdOf(id)} was published in format ${manifest.format}, which is newer than this server. Upgrade Diorama.`
  )
}

/** Every join and every page asks for a manifest. One id always has the same bytes, so the last few are kept. */
const manifests = new Map<string, Promise<Manifest>>()
const KEPT_MANIFESTS = 64

export function manifestOf(versions: VersionStore, id: string): Promise<Manifest> {
  const manifest = manifests.get(id) ?? readManifest(versions, id)
  manifest.catch(() => manifests.delete(id))
  manifests.delete(id)
  manifests.set(id, manifest)
  if (manifests.size > KEPT_MANIFESTS) manifests.delete(manifests.keys().next().value!)
  return manifest
}

/** A scene's current version. */
export async function versionOf(versions: VersionStore, name: string): Promise<Version | undefined> {
  const [id] = await versions.history(name)
  return id === undefined ? undefined : { ...(await manifestOf(versions, id)), id: versionIdOf(id) }
}

export async function sourceOf(
  versions: VersionStore,
  { sceneJson, files, serverBundle, sourceMap }: Version
): Promise<SceneSource> {
  const ids = new Map(Object.entries(files).map(([path, id]) => [fileKeyOf(path), id]))
  const read = async (path: string): Promise<Uint8Array | undefined> =>
    ids.has(fileKeyOf(path)) ? versions.content(ids.get(fileKeyOf(path))!) : undefined
  const initialState = await read('main.crdt')
  return {
    sceneJson,
    bundle: {
      path: sceneJson.main,
      code: await textOf(versions, serverBundle ?? files[sceneJson.main]),
      sourceMap: sourceMap && (await textOf(versions, sourceMap))
    },
    initialState: initialState?.length ? initialState : undefined,
    files: { list: () => Object.keys(files), read },
    variables: {}
  }
}
