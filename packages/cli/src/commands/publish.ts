import { join } from 'node:path'
import { buildRelease, isFile, loadProject, ProjectError, typeCheck } from '@diorama/build'
import { contentIdOf, type Manifest, MANIFEST_FORMAT, VERSION_ID } from '@diorama/server/publishing'
import { UsageError } from '../usage-error.js'
import { ask, plainLines, type TargetFlags, targetOf } from './publishing-target.js'
import { checkAuthoritative } from './served-scene.js'
import { mapsToPublish } from './source-maps.js'

interface Options extends TargetFlags {
  /** A version's id, or `true` for the version before. */
  restore?: string | true
  restart?: boolean
  keep?: number
  skipTrial?: boolean
  skipTypeCheck?: boolean
  optimise: boolean
}

interface Answer {
  version?: string
  missing?: string[]
  /** A server of an earlier release makes no trial. */
  trial?: { notes: string[] }
}

/** Files that were sent may be deleted again before their version takes over, by someone else's prune or refusal. */
const MAX_UPLOAD_ROUNDS = 3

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

async function send(serverUrl: string, route: string, options: Options): Promise<Answer> {
  const { manifest, contents } = await pack(options)
  if (isFile(join(options.dir, '.env')))
    console.error('.env is never published. Set its variables with "diorama deploy-env".')
  const offer = (): Promise<Answer> => ask(route, 'POST', JSON.stringify(manifest))
  let answer = await offer()
  if (!answer.missing) console.log('Sent 0 of %d files.', contents.size)
  for (let round = 0; answer.missing && round < MAX_UPLOAD_ROUNDS; round++) {
    for (const id of answer.missing) await ask(`${serverUrl}/content/contents/${id}`, 'PUT', await contents.get(id)?.())
    console.log('Sent %d of %d files.', answer.missing.length, contents.size)
    answer = await offer()
  }
  return answer
}

function routeOf({ restore, restart, skipTrial }: Options): string {
  if (typeof restore === 'string' && !VERSION_ID.test(restore))
    throw new UsageError(`--restore takes a version's id, of 12 hexadecimal digits. "diorama versions" lists them.`)
  const action = restore === undefined ? 'publish' : restore === true ? 'restore' : `versions/${restore}/restore`
  const query = [restart && 'restart', skipTrial && 'skip-trial'].filter(Boolean).join('&')
  return query ? `${action}?${query}` : action
}

export async function publish(options: Options): Promise<void> {
  const { serverUrl, sceneUrl } = targetOf(options)
  const { restore, restart } = options
  const route = `${sceneUrl}/${routeOf(options)}`
  const { version, trial } = await (restore ? ask<Answer>(route, 'POST') : send(serverUrl, route, options))
  if (!version) throw new ProjectError('The server did not keep the files. Its log may say why.')
  if (!trial && !options.skipTrial) console.error('The server did not try the version first. Upgrade its Diorama.')
  for (const note of trial?.notes ?? []) console.error('%s', plainLines(note))
  console.log('%s version %s at %s.', restore ? 'Restored' : 'Published', version, sceneUrl)
  if (!restart)
    console.log('A room that has players keeps its version until they have left. --restart changes it at once.')
  if (options.keep === undefined) return
  const pruned = await ask<{ versions: number; files: number }>(`${sceneUrl}/prune?keep=${options.keep}`, 'POST')
  console.log('Deleted %d old versions, and %d files.', pruned.versions, pruned.files)
}
