/** Writes a built scene as content that any file server can serve. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { join, resolve } from 'node:path'
import hashing from '@dcl/hashing'
import { displayPath, ProjectError, readSceneJson, realPath, releaseAsBuilt } from '@diorama/build'
import { aboutOf, entityOf } from './entity.js'

export interface ExportOptions {
  destination: string
  /** In milliseconds. With the same one, the same files give the same ids. */
  timestamp: number
  realm?: { name: string; baseUrl: string; commsAdapter: string }
}

/** Explorers take a static realm's avatars and wearables from here. */
const PUBLIC_CATALYST = 'https://peer.decentraland.org'

function write(path: string, contents: Uint8Array | string): void {
  try {
    mkdirSync(join(path, '..'), { recursive: true })
    writeFileSync(path, contents)
  } catch (error) {
    throw new ProjectError(`Cannot write ${path}: ${(error as Error).message}. Choose another --destination.`)
  }
}

async function exportScene(dir: string, { destination, timestamp }: ExportOptions): Promise<string> {
  const sceneJson = readSceneJson(dir)
  const { files } = await releaseAsBuilt(dir)
  const own = `${displayPath(realPath(dir), realPath(destination))}/`
  // An earlier export is no part of the scene.
  const paths = [...files.keys()].filter((path) => !path.startsWith(own))
  if (!paths.includes(sceneJson.main))
    throw new ProjectError(
      `${sceneJson.main} is missing, or .dclignore leaves it out. Run "diorama build --production" first.`
    )
  const store = async (bytes: Uint8Array): Promise<string> => {
    const id = await hashing.hashV1(bytes)
    write(resolve(destination, id), bytes)
    return id
  }
  // Reading a file refuses one that holds a secret, and then nothing must have been written.
  for (const path of paths) await files.get(path)!()
  const ids: [string, string][] = []
  for (const path of paths) ids.push([path, await store(await files.get(path)!())])
  return store(Buffer.from(JSON.stringify(entityOf(sceneJson, Object.fromEntries(ids), timestamp))))
}

/** Resolves to the entity id of each scene. */
export async function exportStatic(dirs: string[], options: ExportOptions): Promise<string[]> {
  const ids: string[] = []
  for (const dir of dirs) ids.push(await exportScene(dir, options))
  const { realm, destination } = options
  if (!realm) return ids
  const scenesUrn = ids.map((id) => `urn:decentraland:entity:${id}?=&baseUrl=${realm.baseUrl.replace(/\/?$/, '/')}`)
  const about = aboutOf({ ...realm, scenesUrn, baseUrl: PUBLIC_CATALYST })
  write(resolve(destination, realm.name, 'about'), JSON.stringify(about, null, 2))
  return ids
}
