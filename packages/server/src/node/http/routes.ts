/**
 * A server's routes.
 *
 * `ROUTES` pairs each method and path with the function that answers it, and `route.ts` finds the first that matches. A
 * function refuses a request by throwing an `HttpError`. No route allows another origin, and none relies on a cookie.
 */
import type { IncomingMessage, ServerResponse } from 'node:http'
import { failure, type HttpResponse } from '../../http.js'
import { type StorageService } from '../../storage/routes.js'
import type { BulkStore } from '../../storage/store.js'
import type { SupervisedScene } from '../scenes/supervised-scene.js'
import { checkSceneExists } from './known-scenes.js'
import { sendLog } from './logs-route.js'
import type { Metrics } from '../metrics.js'
import type { Publisher } from '../publishing/publisher.js'
import { PUBLISHING_ROUTES } from '../publishing/routes.js'
import { adminBody, send } from './requests.js'
import { type Call, createRouter, type Route } from './route.js'
import { TRANSFER_ROUTES } from './transfer-routes.js'

export interface Health {
  healthy: boolean
  /** What is wrong with the server besides its scenes. */
  fault: string | undefined
  /** The rooms whose start failed, on a cluster's node, which stays healthy with them. */
  failedStarts?: string[]
}

export interface HttpContext {
  readonly scenes: ReadonlyMap<string, SupervisedScene>
  /** The name of a scene that is at `/` too. */
  readonly soleScene?: string
  readonly metrics: Metrics
  readonly options: { adminToken?: string }
  readonly publisher: Publisher | undefined
  /** The hosts by which players know this server. */
  hostsFor(request: IncomingMessage): string[]
  storageOf(name: string): StorageService | undefined
  bulkStoreOf(name: string): BulkStore | undefined
  health(): Health
}

/** `/scenes/NAME/rest`; or, where there is only one scene, `/rest`. */
export function locate(url: string, soleScene = ''): { name: string; rest: string } {
  const [, name = soleScene, rest = url] = /^\/scenes\/([^/?]*)(.*)$/.exec(url) ?? []
  return { name, rest }
}

function health(context: HttpContext, { response }: Call): void {
  const verdict = context.health()
  const scenes = Object.fromEntries(
    Array.from(context.scenes, ([name, { shownState: state, players, source }]) => [
      name,
      { state, players, version: source?.version }
    ])
  )
  send(response, { status: verdict.healthy ? 200 : 503, body: JSON.stringify({ ...verdict, scenes }) })
}

async function metrics({ scenes, metrics: { registry } }: HttpContext, { response }: Call): Promise<void> {
  await Promise.all(Array.from(scenes.values(), (scene) => scene.measure()))
  send(response, { status: 200, body: await registry.metrics() }, registry.contentType)
}

function logs(context: HttpContext, { request, response }: Call): Promise<void> | false {
  const scene = context.scenes.get(locate(request.url!, context.soleScene).name)
  return scene ? sendLog(request, response, scene, context.hostsFor(request), context.options.adminToken) : false
}

async function storage(context: HttpContext, { request, response }: Call): Promise<void | false> {
  const { name, rest } = locate(request.url!, context.soleScene)
  const service = context.storageOf(name)
  if (!service) return false
  const body = String(await adminBody(request, context.options.adminToken))
  if (/^(PUT \/bans|POST \/kick)\//.test(`${request.method} ${rest}`)) await checkSceneExists(context, name)
  send(response, await service({ method: request.method!, path: rest, body, isAdmin: true }))
}

const STORAGE_PATHS = [
  '/values[/KEY]',
  '/env[/KEY]',
  '/players/ADDRESS/values[/KEY]',
  '/players',
  '/import',
  '/bans[/ADDRESS]',
  '/kick/ADDRESS'
]

export const ROUTES: Route<HttpContext>[] = [
  ['* /health', health],
  ['* /metrics', metrics],
  ...PUBLISHING_ROUTES.map(([form, answer]): Route<HttpContext> => [
    form,
    ({ publisher, options }, call) => (publisher ? answer({ publisher, adminToken: options.adminToken }, call) : false)
  ]),
  ['GET [/scenes/NAME]/logs', logs],
  ...TRANSFER_ROUTES,
  ...STORAGE_PATHS.map((path): Route<HttpContext> => [`* [/scenes/NAME]${path}`, storage])
]

const route = createRouter(ROUTES)

/** Says whether the scene or the route is the missing part. */
function refusalOf({ scenes, soleScene }: HttpContext, { method, url }: IncomingMessage): HttpResponse {
  const { name, rest } = locate(url!.split('?')[0], soleScene)
  const places = Array.from(scenes.keys(), (each) => `/scenes/${each}`).join(', ') || 'none'
  const running = `The scenes that run on this server are: ${places}.`
  if (name === '') return failure(421, `There is no such route. ${running}`)
  if (!scenes.has(name))
    return failure(
      421,
      `"${name}" does not run here. Check the name, publish it, or in a cluster ask the node that has its room. ${running}`
    )
  if (method === 'GET' && (rest === '' || rest === '/'))
    return failure(405, `This address takes WebSockets. Only a published scene has a page, at /scenes/${name}.`)
  return failure(405, `There is no such route. ${running}`)
}

export async function handle(context: HttpContext, request: IncomingMessage, response: ServerResponse): Promise<void> {
  if (!(await route(context, request, response))) send(response, refusalOf(context, request))
}
