import { join, resolve } from 'node:path'
import { bundle, createSceneFiles, isFile, loadProject, ProjectError, typeCheck } from '@diorama/build'
import { serverUrl } from '@diorama/server/connect'
import { contentIdOf, type Manifest, MANIFEST_FORMAT, SCENE_NAME } from '@diorama/server/publishing'
import { adminToken, asUsage, UsageError } from '../usage-error.js'
import { checkAuthoritative, nameOf } from './served-scene.js'

interface Options {
  dir: string
  target: string
  name?: string
  restore?: boolean
  restart?: boolean
  keep?: number
  skipTypeCheck?: boolean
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
const INLINE_MAP = '//# sourceMappingURL=data:application/json;base64,'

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
  skipTypeCheck
}: Options): Promise<{ manifest: Manifest; contents: Map<string, () => Promise<Uint8Array | undefined>> }> {
  const project = loadProject(dir)
  const { sceneJson, initialState } = project
  checkAuthoritative(sceneJson, dir)
  const { code: built, inputs } = await bundle(project, { production: true, sourceMap: true })
  if (!skipTypeCheck) await typeCheck(project)
  const at = built.lastIndexOf(INLINE_MAP)
  const serverCode = built.slice(0, at)
  const { code: playersCode } = await bundle(project, { production: true, forPlayersOf: { code: serverCode } })
  const contents = new Map<string, () => Promise<Uint8Array | undefined>>()
  async function add(read: () => Promise<Uint8Array | undefined>): Promise<string> {
    const id = contentIdOf((await read())!)
    contents.set(id, read)
    return id
  }
  const sceneFiles = createSceneFiles(dir)
  const files = new Map([[sceneJson.main, await add(async () => Buffer.from(playersCode))]])
  if (initialState) files.set('main.crdt', await add(async () => initialState))
  // A source in JavaScript would otherwise be handed out, with the server's code in it.
  const isSource = (path: string): boolean =>
    /\.([cm]?[jt]s|jsx)$/.test(path) && inputs.includes(resolve(project.dir, path))
  for (const path of sceneFiles.list())
    if (!files.has(path) && !isSource(path)) files.set(path, await add(() => sceneFiles.read(path)))
  const serverBundle = await add(async () => Buffer.from(serverCode))
  const sourceMap = await add(async () => Buffer.from(built.slice(at + INLINE_MAP.length), 'base64'))
  return {
    manifest: { format: MANIFEST_FORMAT, sceneJson, files: Object.fromEntries(files), serverBundle, sourceMap },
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
