/** The storage service's HTTP routes. A Diorama server answers them in its own process, and no request leaves it. */
import { engine } from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'
import { getRealm } from '~system/Runtime'
import { signedFetch } from '~system/SignedFetch'
import { isServer, roleKnown } from '../network/role.js'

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
}

/**
 * Gives the response's JSON, `missing` for a 404, and `failed` after reporting why. Calls reach the host in the order in
 * which they were made.
 */
export async function callService<T>(call: Call, read: (json: never) => T, missing: T, failed: T): Promise<T> {
  let request: { path: string; body?: string } | Error
  try {
    // Now, since the scene may change the value while this waits.
    request = { path: call.path(), body: call.body?.() }
  } catch (error) {
    request = error as Error
  }
  const place = new Error()
  await checkServer(call.name)
  try {
    if (request instanceof Error) throw request
    const url = (await (baseUrl ??= findBaseUrl())) + request.path
    const init = { method: call.method, headers: { 'content-type': 'application/json' }, body: request.body }
    const { ok, status, body } = await signedFetch({ url, init })
    if (status === 404) return missing
    if (!ok) throw new Error(/^\{"error":/.test(body) ? JSON.parse(body).error : `The service answered ${status}.`)
    return read((body ? JSON.parse(body) : {}) as never)
  } catch (error) {
    coreOf(engine).faults.report(Object.assign(place, { message: (error as Error).message }), call.name)
    return failed
  }
}

export function pathPart(text: string, what: string): string {
  if (typeof text !== 'string' || text === '') throw new Error(`The ${what} must be a string that is not empty.`)
  return encodeURIComponent(text)
}
