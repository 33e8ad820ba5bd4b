/** The storage service's HTTP routes. A Diorama server answers them in its own process, and no request leaves it. */
import { engine } from '@diorama/ecs'
import { coreOf, currentHost } from '@diorama/ecs/internal'
import { getRealm } from '~system/Runtime'
import { signedFetch } from '~system/SignedFetch'
import { isServer, roleKnown } from '../network/role.js'
import { CallQueue } from './call-queue.js'

/** A Diorama server keeps calls in order itself, and can replace a value only if it is unchanged. The hosted service can do neither. */
export const isHostedService = (): boolean => !currentHost()?.server

export const hostedCalls = /* @__PURE__ */ new CallQueue()

let baseUrl: Promise<string> | undefined

export async function findBaseUrl(): Promise<string> {
  await roleKnown
  const { realmInfo } = await getRealm({})
  if (realmInfo?.isPreview) return realmInfo.baseUrl.replace(/\/$/, '')
  return `https://storage.decentraland.${realmInfo?.baseUrl.includes('.zone') ? 'zone' : 'org'}`
}

export async function checkServer(name: string): Promise<void> {
  await roleKnown
  assertIsServer(name)
}

export function assertIsServer(name: string): void {
  if (!isServer())
    throw new Error(
      `${name} works only on the server. Call it where isServer() is true, in a scene whose scene.json has "authoritativeMultiplayer": true.`
    )
}

export interface Call {
  /** Such as `Storage.set`. */
  name: string
  method: 'GET' | 'PUT' | 'POST' | 'DELETE'
  /** It may throw, which fails the call. */
  path(): string
  body?(): string
  /** Whether the caller holds the path's turn in `hostedCalls` already. */
  hasTurn?: boolean
}

/** Our service says why in `error`, and the hosted one in `message`. */
function reasonIn(body: string, status: number): string {
  const { message, error } = /^\{"(error|message)":/.test(body) ? JSON.parse(body) : ({} as Record<string, string>)
  return message ?? error ?? `The service answered ${status}.`
}

/**
 * Gives the response's JSON, `missing` if there is no such value to read or delete, and `failed` after reporting why.
 * Calls about one value take effect in the order in which they were made.
 */
export async function callService<T>(call: Call, read: (json: never) => T, missing: T, failed: T): Promise<T> {
  let request: { path: string; body?: string } | Error
  try {
    // Now, since the scene may change the value while this waits.
    request = { path: call.path(), body: call.body?.() }
  } catch (error) {
    request =
      error instanceof URIError ? new Error('The key has half of a character in it. Take that out.') : (error as Error)
  }
  const place = new Error()
  const player = currentHost()?.player
  const send = async (): Promise<T> => {
    await checkServer(call.name)
    try {
      if (request instanceof Error) throw request
      const url = (await (baseUrl ??= findBaseUrl())) + request.path
      const init = { method: call.method, headers: { 'content-type': 'application/json' }, body: request.body }
      const { ok, status, body } = await signedFetch({ url, init })
      if (status === 404 && (call.method === 'GET' || call.method === 'DELETE')) return missing
      if (!ok) throw new Error(reasonIn(body, status))
      return read((body ? JSON.parse(body) : {}) as never)
    } catch (error) {
      coreOf(engine).faults.report(Object.assign(place, { message: (error as Error).message }), call.name, player)
      return failed
    }
  }
  return isHostedService() && !call.hasTurn && !(request instanceof Error)
    ? hostedCalls.run(request.path, send)
    : send()
}

export function pathPart(text: string, what: string): string {
  if (typeof text !== 'string' || text === '') throw new Error(`The ${what} must be a string that is not empty.`)
  return encodeURIComponent(text)
}

export const queryOf = (options: Record<string, string | number | null | undefined>): string =>
  Object.entries(options)
    .flatMap(([name, value]) => (value === undefined || value === null ? [] : `${name}=${encodeURIComponent(value)}`))
    .join('&')
