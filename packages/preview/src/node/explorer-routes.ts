/** The realm and content routes that official explorers use. They hold only what would be deployed, so any origin may read them. */
import type { IncomingMessage, ServerResponse } from 'node:http'
import { json } from 'node:stream/consumers'
import { type SceneJson, withDefaultSpawn } from '@diorama/build'
import { type Call, createRouter, type Route } from '@diorama/server/serve'
import send from 'send'
import { renderSVG } from 'uqr'
import type { Content } from './content.js'
import { aboutOf, entityOf } from './entity.js'
import { mobileLink } from './mobile-link.js'

export interface ExplorerContext {
  dir: string
  /** Where the preview listens. */
  address: string
  content: Content
  sceneJson: SceneJson | undefined
  builtAt: number
}

/** What an explorer needs besides the scene, such as wearables, it is sent on to fetch from here. */
const PUBLIC_CATALYST = 'https://peer.decentraland.org'
const EXPLORER_PATH = /^\/(about|scenes|scene\.json|preview-wearables|mobile-preview|(content|lambdas|explorer)\/.*)$/
const PARCEL = /^-?\d+,-?\d+$/
const MAX_BODY_BYTES = 1024 * 1024

export function reply(response: ServerResponse, status: number, value: unknown): void {
  response
    .writeHead(status, { 'content-type': 'application/json', 'cache-control': 'no-store' })
    .end(JSON.stringify(value))
}

/** With ranges, and validators for caches. */
export function sendFile(request: IncomingMessage, response: ServerResponse, root: string, path: string): void {
  send(request, encodeURIComponent(path).replaceAll('%2F', '/'), { root, index: false }).pipe(response)
}

type BuiltScene = ExplorerContext & { sceneJson: SceneJson }
/** The first scene, and `all` of its workspace that have been built. */
type Built = BuiltScene & { all: BuiltScene[] }

const originOf = ({ request }: Call): string => `http://${request.headers.host}`
const describeScene = ({ content, sceneJson, builtAt }: BuiltScene): object => ({
  id: content.sceneId,
  ...entityOf(sceneJson, content.ids, builtAt)
})

function sendOn(_: Built, { request, response }: Call): void {
  const { pathname, search } = new URL(request.url!, PUBLIC_CATALYST)
  response.writeHead(307, { location: PUBLIC_CATALYST + pathname + search }).end()
}

function sendAbout({ all }: Built, call: Call): void {
  const commsAdapter = `ws-room:ws://${call.request.headers.host}/mini-comms/room-1`
  const localSceneParcels = all.flatMap(({ sceneJson }) => sceneJson.scene.parcels)
  reply(call.response, 200, aboutOf({ name: 'LocalPreview', baseUrl: originOf(call), commsAdapter, localSceneParcels }))
}

function sendMobileLink({ address, sceneJson }: Built, { response }: Call): void {
  const url = mobileLink(address, sceneJson.scene.base)
  const qr = `data:image/svg+xml;base64,${Buffer.from(renderSVG(url)).toString('base64')}`
  reply(response, 200, { ok: true, data: { url, qr } })
}

async function pointersIn({ request, query }: Call): Promise<unknown> {
  if (request.method !== 'POST') return query.getAll('pointer')
  if (!(Number(request.headers['content-length']) <= MAX_BODY_BYTES)) return
  return Object(await json(request).catch(() => undefined)).pointers
}

async function sendEntities(context: Built, call: Call): Promise<void> {
  const pointers = await pointersIn(call)
  if (!Array.isArray(pointers)) return reply(call.response, 400, { error: 'Give { "pointers": ["x,y"] }.' })
  if (pointers.length > 0 && !pointers.some((each) => PARCEL.test(each))) return sendOn(context, call)
  const wanted = context.all.filter(({ sceneJson }) => pointers.some((each) => sceneJson.scene.parcels.includes(each)))
  reply(call.response, 200, wanted.map(describeScene))
}

function sendContent(context: Built, call: Call): void {
  const { request, response, parts } = call
  const id = decodeURIComponent(parts.path!)
  for (const scene of id.startsWith('b64-') ? context.all : []) {
    if (id === scene.content.sceneId) return reply(response, 200, describeScene(scene))
    const file = scene.content.pathOf(id)
    if (file !== undefined) return sendFile(request, response, scene.dir, file)
  }
  if (/^(Qm|baf)\w{44,}$/.test(id)) sendOn(context, call)
  else reply(response, 404, { error: "That is none of the scene's deployable files." })
}

export const EXPLORER_ROUTES: Route<Built>[] = [
  ['* /about', sendAbout],
  // Bevy asks every realm for a World's list of scenes, and gives the realm up at any answer but that list or 404.
  ['* /scenes', (_, { response }) => reply(response, 404, { error: 'A preview names its scenes in /about.' })],
  ['* /scene.json', ({ sceneJson }, { response }) => reply(response, 200, withDefaultSpawn(sceneJson))],
  ['* /preview-wearables', (_, { response }) => reply(response, 200, { ok: true, data: [] })],
  ['* /mobile-preview', sendMobileLink],
  ['* /content/entities/active', sendEntities],
  ['* /content/entities/scene', sendEntities],
  ['* /content/contents/PATH', sendContent],
  [
    '* /lambdas/explore/realms',
    (_, call) =>
      reply(call.response, 200, [{ serverName: 'LocalPreview', url: originOf(call), usersCount: 0, userParcels: [] }])
  ],
  [
    '* /lambdas/contracts/servers',
    (_, call) => reply(call.response, 200, [{ address: originOf(call), owner: '', id: '' }])
  ],
  ...['content', 'lambdas', 'explorer'].map((root): Route<Built> => [`* /${root}/PATH`, sendOn])
]

const route = createRouter(EXPLORER_ROUTES)

/** False if the request is for another route. `address` is the one that a phone is told to dial. */
export async function serveExplorer(
  scenes: ExplorerContext[],
  request: IncomingMessage,
  response: ServerResponse,
  address: string
): Promise<boolean> {
  if (!EXPLORER_PATH.test(request.url!.split('?')[0])) return false
  response.setHeader('access-control-allow-origin', '*')
  response.setHeader('access-control-allow-headers', '*')
  response.setHeader('access-control-expose-headers', '*')
  response.setHeader('access-control-allow-private-network', 'true')
  // A scene's .html or .svg must not run as a page of this origin.
  response.setHeader('content-security-policy', 'sandbox')

  const all = scenes.filter((scene): scene is BuiltScene => scene.sceneJson !== undefined)
  if (request.method === 'OPTIONS') response.writeHead(204).end()
  else if (all.length === 0) reply(response, 503, { error: 'The scene has not been built yet. The terminal says why.' })
  else await route({ ...all[0], all, address }, request, response)
  return true
}
