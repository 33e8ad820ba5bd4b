/** How an admin publishes a scene, and how a browser gets it. */
import { HttpError, answer, isSwitchedOn } from '../../http.js'
import sendFile from 'send'
import { isObject } from '../../storage/entries.js'
import { adminBody, send } from '../http/requests.js'
import type { Call, Route } from '../http/route.js'
import { sendContent } from './downloads.js'
import { prune } from './prune.js'
import type { Publisher } from './publisher.js'
import { type Change, type Outcome, publishVersion, restoreVersion } from './take-over.js'
import { listVersions } from './version-list.js'
import {
  CONTENT_ID,
  contentIdOf,
  contentIdsOf,
  type Manifest,
  MANIFEST_FORMAT,
  MANIFEST_FORMATS,
  manifestOf,
  SCENE_NAME,
  VERSION_ID,
  versionIdOf
} from './version-store.js'

interface Context {
  publisher: Publisher
  adminToken: string | undefined
}

const PAGE_POLICY = [
  "default-src 'self' blob: data: http: https: ws: wss:",
  "script-src 'self' blob: 'unsafe-eval'",
  "style-src 'self'",
  "object-src 'none'"
].join('; ')

function checkedManifest(body: Buffer): Manifest {
  let given: Partial<Manifest> = {}
  try {
    given = Object(JSON.parse(String(body)))
  } catch {
    // Told below.
  }
  const { format, sceneJson, files } = given
  const isWhole =
    MANIFEST_FORMATS.includes(format!) &&
    isObject(files) &&
    Object.hasOwn(files, String(sceneJson?.main)) &&
    Array.isArray(sceneJson?.scene?.parcels) &&
    contentIdsOf(given as Manifest).every((id) => typeof id === 'string' && CONTENT_ID.test(id))
  if (isWhole) return given as Manifest
  throw new HttpError(
    400,
    `This is not a manifest of format ${MANIFEST_FORMAT}. Use the "diorama publish" of the server's version.`
  )
}

function checkedName({ parts: { name = '' } }: Call): string {
  if (SCENE_NAME.test(name)) return name
  throw new HttpError(400, "A scene's name has up to 64 small letters, digits, dashes and underscores.")
}

/** Resolves to the request's body, and the name of the scene that the admin may change. */
async function adminCall({ publisher, adminToken }: Context, call: Call): Promise<{ name: string; body: Buffer }> {
  const name = checkedName(call)
  const body = await adminBody(call.request, adminToken)
  publisher.checkName?.(name)
  return { name, body }
}

const changeOf = (name: string, { query }: Call): Change => ({
  name,
  skipsTrial: isSwitchedOn(query, 'skip-trial'),
  restarts: isSwitchedOn(query, 'restart')
})

/** A refusal is all in the error's text, which the command of any release prints. */
function sendOutcome({ response }: Call, { version, trial }: Outcome): void {
  if (trial?.failure === undefined) return send(response, answer({ version, trial: trial && { notes: trial.notes } }))
  const printed =
    trial.lines.length > 0 ? ['Its last lines were:', ...trial.lines.map((line) => line.replace(/^/gm, '  '))] : []
  const parts = [
    `Version ${version} failed its trial, so nothing has changed on the server.`,
    trial.failure,
    ...printed,
    'Mend that and publish again. To let the version take over all the same, add --skip-trial.'
  ]
  throw new HttpError(422, parts.join('\n'))
}

async function publish(context: Context, call: Call): Promise<void> {
  const { name, body } = await adminCall(context, call)
  const result = await publishVersion(context.publisher, changeOf(name, call), checkedManifest(body), body)
  if ('missing' in result) send(call.response, answer(result))
  else sendOutcome(call, result)
}

async function restore(context: Context, call: Call): Promise<void> {
  const { name } = await adminCall(context, call)
  const { id } = call.parts
  if (id !== undefined && !VERSION_ID.test(id))
    throw new HttpError(400, `A version's id has 12 hexadecimal digits. "diorama versions" lists them.`)
  sendOutcome(call, await restoreVersion(context.publisher, changeOf(name, call), id))
}

async function sendVersions(context: Context, call: Call): Promise<void> {
  const { name } = await adminCall(context, call)
  send(call.response, answer(await listVersions(context.publisher, name)))
}

async function pruneVersions(context: Context, call: Call): Promise<void> {
  const { name } = await adminCall(context, call)
  const keep = call.query.get('keep') ?? ''
  if (!/^[1-9]\d*$/.test(keep)) throw new HttpError(400, 'Say how many versions to keep, as ?keep=3.')
  const running = (await context.publisher.runningRooms(name)).map(({ version }) => version)
  send(
    call.response,
    answer(await context.publisher.versions.exclusively((versions) => prune(versions, name, Number(keep), running)))
  )
}

async function upload({ publisher, adminToken }: Context, { request, response, parts }: Call): Promise<void> {
  const bytes = await adminBody(request, adminToken)
  if (contentIdOf(bytes) !== parts.id)
    throw new HttpError(400, 'The file is not the one that its id names. Send it again.')
  await publisher.versions.addContent(parts.id, bytes)
  send(response, answer({}))
}

function sendPage({ publisher }: Context, { request, response }: Call, path: string): void {
  response.setHeader('content-security-policy', PAGE_POLICY)
  sendFile(request, path, { root: publisher.pageFolder, index: false }).pipe(response)
}

/** The version that the query names, or else the current one. */
async function askedManifestId({ publisher }: Context, call: Call): Promise<string | undefined> {
  const version = call.query.get('version')
  return (await publisher.versions.history(checkedName(call))).find((id) => !version || versionIdOf(id) === version)
}

/** All who are reading one version's list of files share one copy of it. */
const buildAnswers = new WeakMap<Manifest, Buffer>()

async function sendBuild(context: Context, call: Call): Promise<void | false> {
  const id = await askedManifestId(context, call)
  if (!id) return false
  const manifest = await manifestOf(context.publisher.versions, id)
  const { sceneJson, files } = manifest
  if (!buildAnswers.has(manifest))
    buildAnswers.set(manifest, Buffer.from(JSON.stringify({ version: versionIdOf(id), sceneJson, files })))
  send(call.response, { status: 200, body: buildAnswers.get(manifest)! })
}

export const PUBLISHING_ROUTES: Route<Context>[] = [
  ['* /diorama/PATH', (context, call) => sendPage(context, call, `/${call.parts.path}`)],
  ['PUT /content/contents/ID', upload],
  [
    '* /content/contents/ID',
    ({ publisher }, { parts, request, response }) => sendContent(publisher.versions, parts.id!, request, response)
  ],
  ['POST /scenes/NAME/publish', publish],
  ['POST /scenes/NAME/restore', restore],
  ['GET /scenes/NAME/versions', sendVersions],
  ['POST /scenes/NAME/versions/ID/restore', restore],
  ['POST /scenes/NAME/prune', pruneVersions],
  ['GET /scenes/NAME/build', sendBuild],
  [
    'GET /scenes/NAME[/]',
    async (context, call) =>
      (await askedManifestId(context, call)) !== undefined && sendPage(context, call, '/index.html')
  ]
]
