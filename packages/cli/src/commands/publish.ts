import { join } from 'node:path'
import { buildRelease, isFile, loadProject, ProjectError, typeCheck } from '@diorama/build'
import { serverUrl } from '@diorama/server/connect'
import { contentIdOf, type Manifest, MANIFEST_FORMAT, SCENE_NAME } from '@diorama/server/publishing'
import { adminToken, asUsage, UsageError } from '../usage-error.js'
import { checkAuthoritative, nameOf } from './served-scene.js'
import { mapsToPublish } from './source-maps.js'

interface Options {
  dir: string
  target: string
  name?: string
  restore?: boolean
  restart?: boolean
  keep?: number
  skipTypeCheck?: boolean
  optimise: boolean
}

interface Answer {
  version?: string
  missing?: string[]
  error?: string
  /** How many were pruned. */
  versions?: number
  files?: number
}

const TIMEOUT_MS = 300_000

async function ask(url: string, method: string, body?: Uint8Array | string): Promise<Answer> {
  const headers = { authorization: `Bearer ${adminToken()}` }
  const response = await fetch(url, {
    method,
    body,
    headers,
    redirect: 'error',
    signal: AbortSignal.timeout(TIMEOUT_MS)
  }).catch((error: Error) => {
    throw new ProjectError(
      `Cannot reach ${url}: ${(error.cause as Error | undefined)?.message || error.message}. Check --target, and that the server runs.`
    )
  })
  const answer = (await response.json().catch(() => undefined)) as Answer | undefined
  if (response.ok && answer) return answer
  throw new ProjectError(answer?.error ?? `The target answered ${response.status}, and is no Diorama server.`)
}

/** Builds in memory. `contents` reads each file by its content id. */
async function pack({
  dir,
  skipTypeCheck,
  optimise
}: Options): Promise<{ manifest: Manifest; contents: Map<string, () => Promise<Uint8Array | undefined>> }> {
  const project = loadProject(dir)
  const { sceneJson } = project
  checkAuthoritative(sceneJson, dir)
  const release = await buildRelease(project, { splits: true, optimise })
  for (const warning of release.warnings) console.error('%s', warning.trimEnd())
  if (!skipTypeCheck) await typeCheck(project)

  const contents = new Map<string, () => Promise<Uint8Array | undefined>>()
  async function add(read: () => Promise<Uint8Array | undefined>): Promise<string> {
    const id = contentIdOf((await read())!)
    contents.set(id, read)
    return id
  }
  const files = new Map<string, string>()
  for (const [path, read] of release.files) files.set(path, await add(read))
  const serverBundle = await add(async () => Buffer.from(release.server!.code))
  const { playerBundles, ...maps } = mapsToPublish(dir, release)
  const sourceMap = await add(async () => Buffer.from(maps.sourceMap))
  return {
    manifest: {
      format: MANIFEST_FORMAT,
      sceneJson,
      files: Object.fromEntries(files),
      serverBundle,
      sourceMap,
      playerBundles
    },
    contents
  }
}

async function send(base: string, route: string, options: Options): Promise<Answer> {
  const { manifest, contents } = await pack(options)
  const answer = await ask(route, 'POST', JSON.stringify(manifest))
  for (const id of answer.missing ?? []) await ask(`${base}/content/contents/${id}`, 'PUT', await contents.get(id)?.())
  console.log('Sent %d of %d files.', answer.missing?.length ?? 0, contents.size)
  if (isFile(join(options.dir, '.env')))
    console.error('.env is never published. Set its variables with "diorama deploy-env".')
  return answer.missing ? ask(route, 'POST', JSON.stringify(manifest)) : answer
}

export async function publish(options: Options): Promise<void> {
  const [, base, nameInTarget] = /^(.*?)(?:\/scenes\/([^/]+))?\/?$/.exec(
    asUsage(() => serverUrl(options.target, 'http')).href
  )!
  const { name = nameInTarget ?? nameOf(options.dir), restore, restart } = options
  if (!SCENE_NAME.test(name))
    throw new UsageError(
      "A scene's name has up to 64 small letters, digits, dashes and underscores. Give one with --name."
    )
  if (!adminToken()) throw new UsageError("Publishing needs the server's admin token. Set DIORAMA_ADMIN_TOKEN to it.")
  const route = `${base}/scenes/${name}/${restore ? 'restore' : 'publish'}${restart ? '?restart' : ''}`
  const { version } = await (restore ? ask(route, 'POST') : send(base, route, options))
  if (!version) throw new ProjectError('The server did not keep the files. Its log may say why.')
  console.log('%s version %s at %s.', restore ? 'Restored' : 'Published', version, `${base}/scenes/${name}`)
  if (!restart)
    console.log('A room that has players keeps its version until they have left. --restart changes it at once.')
  if (options.keep === undefined) return
  const pruned = await ask(`${base}/scenes/${name}/prune?keep=${options.keep}`, 'POST')
  console.log('Deleted %d old versions, and %d files.', pruned.versions, pruned.files)
}
