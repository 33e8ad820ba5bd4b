/** The host's half of `fetch`: WHATWG's rules for headers and redirects, under a policy. */
import { type IncomingMessage, request as httpRequest } from 'node:http'
import { request as httpsRequest } from 'node:https'
import type { InternetPolicy } from '../internet/policy.js'
import type { FetchRequest, FetchResponse } from '../internet/internet.js'
import { checkedUrl, guardedLookup } from './guard.js'
import { readBody, type Received } from './response-body.js'

const SCHEMES = ['https', 'http']
const REDIRECTS = [301, 302, 303, 307, 308]
const DEFAULT_HEADERS = {
  accept: '*/*',
  'accept-language': '*',
  'accept-encoding': 'gzip, deflate, br',
  'user-agent': 'diorama'
}
const BODY_HEADER = /^content-(encoding|language|location|type)$/
/** These describe the connection, which is not the scene's to set. */
const RESERVED_HEADER = /^(host|connection|upgrade|content-length|transfer-encoding|accept-encoding|expect|te)$/
const CREDENTIAL_HEADER = /^(authorization|cookie|proxy-authorization|x-identity-.*)$/

const without = (headers: Record<string, string>, pattern: RegExp): Record<string, string> =>
  Object.fromEntries(Object.entries(headers).filter(([name]) => !pattern.test(name)))

function exchange(
  url: URL,
  { method, headers, body }: FetchRequest,
  policy: InternetPolicy,
  signal: AbortSignal
): Promise<IncomingMessage> {
  const send = url.protocol === 'https:' ? httpsRequest : httpRequest
  // With no shared agent, a connection that another policy allowed is never reused.
  const options = {
    method,
    headers: {
      ...DEFAULT_HEADERS,
      ...(typeof body === 'string' && { 'content-type': 'text/plain;charset=UTF-8' }),
      ...without(headers, RESERVED_HEADER),
      // Without it, Node would send the body of a DELETE with nothing to say where it ends.
      ...(body !== undefined && { 'content-length': Buffer.byteLength(body) })
    },
    signal,
    lookup: guardedLookup(policy),
    agent: false
  }
  return new Promise((resolve, reject) =>
    send(url, options, resolve)
      .on('error', reject)
      .end(body === undefined ? undefined : Buffer.from(body))
  )
}

async function follow(
  first: FetchRequest,
  policy: InternetPolicy,
  signal: AbortSignal,
  received: Received
): Promise<FetchResponse> {
  let request = first
  let url = checkedUrl(request.url, SCHEMES, policy)
  if (Buffer.byteLength(request.body ?? '') > policy.maxBytes)
    throw new Error(`its body is over the limit of ${policy.maxBytes} bytes`)
  for (let redirects = 0; ; redirects++) {
    if (url.username || url.password) throw new Error('its URL holds a password. Send that in an authorization header')
    const response = await exchange(url, request, policy, signal)
    const { statusCode: status = 0, statusMessage: statusText = '', headers } = response
    const isRedirect = REDIRECTS.includes(status) && request.redirect !== 'manual'
    if (!isRedirect || (headers.location === undefined && request.redirect !== 'error')) {
      return {
        status,
        statusText,
        headers: Object.fromEntries(
          Object.entries(response.headersDistinct).map(([name, values]) => [name, values!.join(', ')])
        ),
        body: await readBody(response, policy.maxBytes, received),
        ...(redirects > 0 && { url: url.href })
      }
    }
    response.destroy()
    if (request.redirect === 'error') throw new Error('it was redirected')
    if (redirects === policy.maxRedirects) throw new Error(`it was redirected more than ${policy.maxRedirects} times`)
    // Node reads headers as Latin-1, and servers write a location as UTF-8.
    const next = checkedUrl(Buffer.from(headers.location!, 'latin1').toString(), SCHEMES, policy, url)
    if (next.origin !== url.origin) request = { ...request, headers: without(request.headers, CREDENTIAL_HEADER) }
    if (status === 303 ? request.method !== 'HEAD' : status < 303 && request.method === 'POST')
      request = { ...request, method: 'GET', body: undefined, headers: without(request.headers, BODY_HEADER) }
    url = next
  }
}

export async function fetchUnder(
  policy: InternetPolicy,
  request: FetchRequest,
  ended: AbortSignal,
  received: Received
): Promise<FetchResponse> {
  const timeoutMs = Math.ceil(Math.min(policy.timeoutMs, request.timeout! > 0 ? request.timeout! : Infinity))
  const timeout = AbortSignal.timeout(timeoutMs)
  try {
    return await follow(request, policy, AbortSignal.any([timeout, ended]), received)
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException
    throw new Error(
      `The request to ${request.url} failed: ${timeout.aborted ? `it took over ${timeoutMs} ms` : message || code}.`
    )
  }
}
