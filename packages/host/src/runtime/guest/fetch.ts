/** `fetch` as WHATWG defines it, within the subset of ADR-133. This half checks the arguments; the host makes the request. */
import type { FetchCall, FetchResponse } from '../../internet/internet.js'
import type { HostFunctions } from './host-functions.js'
import { isToken } from './http-syntax.js'

type Init = NonNullable<FetchCall['init']>

/** Names that differ only in letter case are one header, under the first spelling. */
function checkedHeaders(given: object): Record<string, string> {
  const pairs = Symbol.iterator in given ? Array.from(given as Iterable<unknown[]>) : Object.entries(given)
  const headers = new Map<string, [name: string, value: string]>()
  for (const [givenName, givenValue] of pairs) {
    const name = String(givenName)
    const value = String(givenValue).replace(/^[\t\n\r ]+|[\t\n\r ]+$/g, '')
    if (!isToken(name)) throw new TypeError(`"${name}" cannot be a header's name.`)
    if (/[\n\r\u0100-\uffff]/.test(value) || value.includes('\0'))
      throw new TypeError(`The header "${name}" has a line break, or a character outside Latin-1. Encode its value.`)
    const earlier = headers.get(name.toLowerCase())
    headers.set(name.toLowerCase(), earlier ? [earlier[0], `${earlier[1]}, ${value}`] : [name, value])
  }
  return Object.fromEntries(headers.values())
}

/** It adds no defaults, since a test sees the call as it is passed on. */
function checkedInit(init: Init): Init {
  const { headers, body, redirect = 'follow' } = init
  const method = String(init.method ?? 'GET').toUpperCase()
  if (!isToken(method) || ['CONNECT', 'TRACE', 'TRACK'].includes(method))
    throw new TypeError(`fetch cannot use the method "${method}".`)
  if (!['follow', 'error', 'manual'].includes(redirect))
    throw new TypeError('"redirect" must be "follow", "error" or "manual".')
  if (body != null && (method === 'GET' || method === 'HEAD'))
    throw new TypeError(`A ${method} request cannot have a body. Give it a method such as POST.`)
  const isBytes = (body as unknown) instanceof ArrayBuffer || ArrayBuffer.isView(body)
  return {
    ...init,
    headers: headers && checkedHeaders(Object(headers)),
    body: body == null || isBytes ? body : String(body)
  }
}

function createResponse(requested: string, { status, statusText, headers, body, url }: FetchResponse): object {
  let isRead = false
  async function text(): Promise<string> {
    if (isRead) throw new TypeError('The body has been read already. Keep the result of the first text() or json().')
    isRead = true
    return body
  }
  const readOnlyHeaders = {
    has: (name: string): boolean => Object.hasOwn(headers, name.toLowerCase()),
    get: (name: string): string | null => (readOnlyHeaders.has(name) ? headers[name.toLowerCase()] : null),
    forEach(callback: (value: string, name: string, parent: object) => void, thisArg?: unknown): void {
      for (const name of Object.keys(headers).sort()) callback.call(thisArg, headers[name], name, readOnlyHeaders)
    }
  }
  return {
    url: (url ?? requested).replace(/#.*/, ''),
    type: 'basic',
    redirected: url !== undefined,
    ok: status >= 200 && status < 300,
    status,
    statusText,
    headers: readOnlyHeaders,
    text,
    json: async (): Promise<unknown> => JSON.parse(await text())
  }
}

export function createFetch(host: HostFunctions): (target: unknown, init?: Init) => Promise<object> {
  return async (target, givenInit) => {
    const url = String(target)
    const init = givenInit && checkedInit(givenInit)
    try {
      return createResponse(host.normalUrl(url) ?? url, await host.fetch({ url, init }))
    } catch (error) {
      throw new TypeError((error as Error).message)
    }
  }
}
