/** `@dcl/sdk/server/utils` and `storage-url`: helpers for a server's own requests. */
import { signedFetch, type SignedFetchRequest } from '~system/SignedFetch'

export { assertIsServer, findBaseUrl as getStorageServerUrl } from './service.js'

export type Result<T, E = string> = [E, null] | [null, T]
/** The error or else the JSON, and the status if there was an answer. */
export type FetchResult<T> = [string, null, number?] | [null, T, number]

export const tryCatch = <T, E = Error>(promise: Promise<T>): Promise<Result<T, E>> =>
  promise.then(
    (value) => [null, value],
    (error: E) => [error, null]
  )

export async function wrapSignedFetch<T = unknown>(request: SignedFetchRequest): Promise<FetchResult<T>> {
  const [failure, response] = await tryCatch(signedFetch(request))
  if (!response) return [String(failure?.message ?? failure), null]
  const { ok, status, statusText, body } = response
  if (!ok) return [`${status} ${statusText}`, null, status]
  try {
    return [null, JSON.parse(body || '{}') as T, status]
  } catch {
    return [`The answer from ${request.url} is not JSON.`, null, status]
  }
}
