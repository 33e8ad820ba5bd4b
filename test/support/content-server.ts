/**
 * A catalyst and a Worlds server on loopback. The real `@dcl/content-validator` judges each deployment, and only its
 * look-ups on the blockchain are stood in for. A catalyst's routes are under `/content`, and a Worlds server's at the root.
 */
import { once } from 'node:events'
import { createServer } from 'node:http'
import { buffer } from 'node:stream/consumers'
import { createValidator } from '@dcl/content-validator'
import { createSceneValidateFn } from '@dcl/content-validator/dist/validations/access/on-chain/scenes.js'
import { Authenticator } from '@dcl/crypto'
import { verify } from '@dcl/crypto-middleware'
import hashing from '@dcl/hashing'
import { afterTest } from './servers.js'

const WORLD_TTL_MS = 300_000
const logs = { getLogger: () => ({ debug() {}, error() {} }) }

function createJudge(contents, owner) {
  const externalCalls = {
    isContentStoredAlready: async (ids) => new Map(ids.map((id) => [id, contents.has(id)])),
    fetchContentFileSize: async (id) => contents.get(id)?.length,
    validateSignature: (id, { authChain }, timestamp) =>
      Authenticator.validateSignature(id, authChain, null, timestamp),
    ownerAddress: ({ authChain }) => Authenticator.ownerAddress(authChain)
  }
  const ownsLand = createSceneValidateFn({
    logs,
    externalCalls,
    client: { findBlocksForTimestamp: async () => ({ blockNumberAtDeployment: 1 }) },
    L1: { checker: { checkLAND: async (address, parcels) => parcels.map(() => address.toLowerCase() === owner) } }
  })
  const ownsName = async ({ auditInfo }) => ({
    ok: externalCalls.ownerAddress(auditInfo).toLowerCase() === owner,
    errors: ['Your wallet has no permission to publish this scene.']
  })
  return (deployment, isWorld) => {
    // The validator knows only Genesis City, so it is shown a World's scene as if it were there.
    const metadata = { ...deployment.entity.metadata, ...(isWorld && { worldConfiguration: undefined }) }
    const validate = createValidator({ logs, externalCalls, accessValidateFn: isWorld ? ownsName : ownsLand })
    return validate({ ...deployment, entity: { ...deployment.entity, metadata } })
  }
}

const readForm = async (request) => new Response(await buffer(request), { headers: request.headers }).formData()

async function readDeployment(request) {
  const form = await readForm(request)
  const files = new Map()
  const authChain = []
  for (const [name, value] of form) {
    const [, index, field] = /^authChain\[(\d+)]\[(\w+)]$/.exec(name) ?? []
    if (field) (authChain[index] ??= {})[field] = value
    if (typeof value === 'string') continue
    // As on a catalyst, a file is known by its hash, whatever it was sent as.
    const bytes = Buffer.from(await value.arrayBuffer())
    files.set(await hashing.hashV1(bytes), bytes)
  }
  const id = form.get('entityId')
  return { entity: { ...JSON.parse(files.get(id)), id }, files, auditInfo: { authChain } }
}

/** Where a Worlds server puts the spawn after a removal: it stays while it is within the bounds of what is left. */
function spawnAfterRemoval(spawn, scenes) {
  if (!spawn || scenes.length === 0) return
  const parcels = scenes.flatMap(({ pointers }) => pointers.map((each) => each.split(',').map(Number)))
  const bounds = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...parcels.map((each) => each[axis]))))
  const isInside = spawn.split(',').every((at, axis) => at >= bounds[axis][0] && at <= bounds[axis][1])
  return isInside ? spawn : bounds.map(([least, most]) => Math.floor((least + most) / 2)).join()
}

/**
 * `owner` has all the land and every name. A test may set `intercept`, and return true from it to have answered, and
 * `losesAnswer`, which is asked once a request has had its effect. All Worlds share one `spawn` and `allowanceBytes`.
 */
export async function startContentServer(owner) {
  const contents = new Map()
  const judge = createJudge(contents, owner)
  /** Entities by the name of their World, and under `''` those of Genesis City. */
  const places = new Map()
  const scenesOf = (world = '') => places.get(world.toLowerCase()) ?? []
  const clear = (world, parcels) =>
    places.set(
      world,
      scenesOf(world).filter(({ pointers }) => parcels && !pointers.some((each) => parcels.includes(each)))
    )
  const place = (world, entity) => clear(world, entity.pointers).get(world).push(entity)
  const state = {
    place,
    clear,
    contents,
    scenesOf,
    uploads: [],
    requests: [],
    clockAheadMs: 0,
    allowanceBytes: Infinity
  }
  const sizeOf = ({ content = [] }, files = contents) =>
    content.reduce((sum, { hash }) => sum + (files.get(hash) ?? contents.get(hash)).length, 0)

  async function deploy(request, isWorld) {
    const deployment = await readDeployment(request)
    const { entity, files } = deployment
    const age = Date.now() + state.clockAheadMs - entity.timestamp
    if (isWorld && age > WORLD_TTL_MS)
      return [400, { error: 'Bad request', message: `Deployment was created ${age / 1000} secs ago.` }]
    const { ok, errors } = await judge(deployment, isWorld)
    if (!ok) return [400, isWorld ? { error: 'Bad request', message: errors.join(', ') } : { errors }]
    const world = isWorld ? entity.metadata.worldConfiguration.name.toLowerCase() : ''
    const beside = scenesOf(world).filter(({ pointers }) => !pointers.some((each) => entity.pointers.includes(each)))
    const left = beside.reduce((rest, each) => rest - sizeOf(each), state.allowanceBytes)
    if (sizeOf(entity, files) > left)
      return [
        400,
        { message: `The deployment is too big. The maximum total size allowed is ${left} bytes for scenes.` }
      ]
    if (isWorld) state.spawn ??= entity.metadata.scene.base
    for (const [id, bytes] of files) contents.set(id, bytes)
    state.uploads.push(
      entity.content
        .filter(({ hash }) => files.has(hash))
        .map(({ file }) => file)
        .sort()
    )
    place(world, entity)
    return [200, { creationTimestamp: Date.now() }]
  }

  async function remove(request, path, world, parcel) {
    const { auth } = await verify('DELETE', path, request.headers, { fetcher: {} })
    if (auth !== owner) return [401, { message: 'Unauthorized.' }]
    clear(world, parcel && [parcel])
    state.spawn = spawnAfterRemoval(state.spawn, scenesOf(world))
    return [200, {}]
  }

  async function settings(request, path) {
    if (request.method === 'PUT') {
      const { auth } = await verify('PUT', path, request.headers, { fetcher: {} })
      if (auth !== owner) return [403, { error: 'Unauthorized.' }]
      state.spawn = (await readForm(request)).get('spawn_coordinates')
    }
    return [200, { spawn_coordinates: state.spawn }]
  }

  /** The realm is Genesis City, or the World that a test has set as `world`. */
  const about = () => ({
    healthy: true,
    acceptingUsers: true,
    configurations: {
      realmName: state.world ?? 'loopback',
      networkId: 0,
      scenesUrn: state.world
        ? scenesOf(state.world).map(({ id }) => `urn:decentraland:entity:${id}?=&baseUrl=${state.url}/contents/`)
        : [],
      globalScenesUrn: []
    },
    content: { healthy: true, publicUrl: `${state.url}/content` },
    lambdas: { healthy: true, publicUrl: `${state.url}/lambdas` },
    bff: { healthy: false, publicUrl: `${state.url}/bff` },
    comms: { healthy: true, protocol: 'v3', fixedAdapter: 'offline:offline' }
  })

  async function answer(request, { pathname, searchParams }) {
    const path = pathname.replace(/^\/content(?=\/)/, '')
    const [, root, name, rest, parcel] = path.split('/').map(decodeURIComponent)
    if (path === '/about') return [200, about()]
    if (path === '/available-content')
      return [200, searchParams.getAll('cid').map((cid) => ({ cid, available: contents.has(cid) }))]
    if (path === '/entities') return deploy(request, path === pathname)
    if (path === '/entities/active') {
      const { pointers = [] } = JSON.parse(await buffer(request))
      if (pointers.length > 1000) return [400, { message: 'Invalid JSON body' }]
      return [200, scenesOf().filter((entity) => entity.pointers.some((each) => pointers.includes(each)))]
    }
    if (root === 'contents' && contents.has(name)) return [200, contents.get(name)]
    if (request.method === 'DELETE') return remove(request, pathname, name, parcel)
    if (rest === 'settings') return settings(request, pathname)
    if (rest === 'permissions') return [200, { owner, permissions: { deployment: { wallets: [] } } }]
    if (rest !== 'scenes') return [404, { error: 'Not found' }]
    const scenes = scenesOf(name).map((entity) => ({
      entity,
      entityId: entity.id,
      parcels: entity.pointers,
      size: String(sizeOf(entity))
    }))
    // One to a page, so that a client must ask for the rest.
    const offset = Number(searchParams.get('offset'))
    return [200, { scenes: request.method === 'GET' ? scenes.slice(offset, offset + 1) : scenes, total: scenes.length }]
  }

  const server = createServer(async (request, response) => {
    state.requests.push(`${request.method} ${request.url}`)
    if (await state.intercept?.(request, response)) return
    const [status, body] = await answer(request, new URL(request.url, state.url)).catch((error) => [
      400,
      { errors: [error.message] }
    ])
    if (state.losesAnswer?.(request)) return void request.socket.destroy()
    response.writeHead(status).end(Buffer.isBuffer(body) ? body : JSON.stringify(body))
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  afterTest(() => server.close().closeAllConnections())
  state.url = `http://127.0.0.1:${server.address().port}`
  return state
}
