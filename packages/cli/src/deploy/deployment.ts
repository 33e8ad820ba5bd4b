/**
 * `diorama deploy`: sends scenes to Decentraland's content servers.
 *
 * A deployment is a scene's files, each under its content id, and an entity (ADR-45) that lists them. The author signs
 * the entity's id. Every scene is built and checked before anything is signed or sent. This file builds one;
 * `commands/deploy.ts` has the order of the steps, and `world-update.ts` that of the changes to a World.
 */
import hashing from '@dcl/hashing'
import {
  buildRelease,
  entityMetadataOf,
  hasOwnServer,
  isObject,
  keepMaps,
  loadProject,
  ProjectError,
  readSceneJson,
  type Release,
  releaseAsBuilt,
  type SceneJson,
  typeCheck
} from '@diorama/build'
import { mapBesideBundle } from '../commands/source-maps.js'
import { developmentBuildWarnings } from '../development-build.js'

export interface DeployedFile {
  path: string
  /** Its content id: an IPFS CID of version 1. */
  id: string
  bytes: Uint8Array
}

interface ListedFile {
  file: string
  hash: string
}

export interface Deployment {
  dir: string
  sceneJson: SceneJson
  /** The World's name in lower case; nothing for Genesis City. */
  world: string | undefined
  metadata: Record<string, unknown>
  files: DeployedFile[]
  /** An earlier deployment that is sent again has no `files`. It lists these, which the server still has. */
  storedFiles?: ListedFile[]
  warnings: string[]
}

export interface Entity {
  id: string
  bytes: Uint8Array
  timestamp: number
}

/** An entity as a server gives it, in which any field may be missing. */
export interface EntityJson {
  id?: string
  timestamp?: number
  pointers?: string[]
  content?: ListedFile[]
  metadata?: { display?: { title?: string }; scene?: { base?: string; parcels?: string[] } }
}

export function worldOf({ worldConfiguration }: SceneJson): string | undefined {
  if (worldConfiguration) return String(isObject(worldConfiguration) ? worldConfiguration.name : '').toLowerCase()
}

function metadataOf(sceneJson: SceneJson): Deployment['metadata'] {
  // A catalyst fails on a scene that has no `display`.
  const metadata: Deployment['metadata'] = { ...entityMetadataOf(sceneJson), display: sceneJson.display ?? {} }
  // With it, the hosted service would start a second server for a scene that has its own.
  if (hasOwnServer(sceneJson)) delete metadata.authoritativeMultiplayer
  return metadata
}

export interface BuildFlags {
  dryRun?: boolean
  skipBuild?: boolean
  skipTypeCheck?: boolean
  optimise?: boolean
}

async function built(dir: string, { skipTypeCheck, optimise }: BuildFlags): Promise<Release> {
  const project = loadProject(dir)
  const release = await buildRelease(project, { splits: hasOwnServer(project.sceneJson), optimise })
  if (!skipTypeCheck) await typeCheck(project)
  return release
}

/** The files are read once and kept, so what is checked and signed is what is sent. */
export async function prepareDeployment(dir: string, flags: BuildFlags): Promise<Deployment> {
  const sceneJson = readSceneJson(dir)
  const { files: readers, players, warnings } = await (flags.skipBuild ? releaseAsBuilt(dir) : built(dir, flags))
  const files: DeployedFile[] = []
  for (const [path, read] of readers) {
    const bytes = await read()
    files.push({ path, bytes, id: await hashing.hashV1(bytes) })
  }
  const main = files.find(({ path }) => path.toLowerCase() === sceneJson.main.toLowerCase())
  if (!main)
    throw new ProjectError(`${sceneJson.main} is missing, or .dclignore leaves it out. Deploy without --skip-build.`)
  if (flags.skipBuild) warnings.push(...developmentBuildWarnings(main.path, main.bytes, 'Deploy without --skip-build.'))
  if (!flags.dryRun) warnings.push(...keepMaps(dir, 'deployed', [players?.sourceMap ?? mapBesideBundle(dir)]))
  return { dir, sceneJson, world: worldOf(sceneJson), metadata: metadataOf(sceneJson), files, warnings }
}

/** The deployment that puts an earlier entity back. Nothing if that is no scene, or one for another World. */
export function deploymentOfEntity(entity: EntityJson | undefined, world: string | undefined): Deployment | undefined {
  const { content, metadata } = entity ?? {}
  if (!Array.isArray(content) || !Array.isArray(metadata?.scene?.parcels)) return
  const sceneJson = metadata as SceneJson
  if (worldOf(sceneJson) === world)
    return { dir: '', sceneJson, world, metadata, files: [], storedFiles: content, warnings: [] }
}

/** Servers refuse an entity that is some minutes old, so it is made just before it is signed. */
export async function createEntity(
  { sceneJson, files, storedFiles, metadata }: Deployment,
  timestamp = Date.now()
): Promise<Entity> {
  const content = storedFiles ?? files.map(({ path, id }) => ({ file: path, hash: id }))
  const entity = { version: 'v3', type: 'scene', pointers: sceneJson.scene.parcels, timestamp, content, metadata }
  const bytes = Buffer.from(JSON.stringify(entity))
  return { id: await hashing.hashV1(bytes), bytes, timestamp }
}

/** Two files with the same bytes are stored and counted once. */
export const distinctFiles = (files: DeployedFile[]): DeployedFile[] => [
  ...new Map(files.map((file) => [file.id, file])).values()
]

export const sizeOf = (files: DeployedFile[]): number => files.reduce((sum, { bytes }) => sum + bytes.length, 0)
