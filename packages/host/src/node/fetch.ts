import { type IncomingMessage, request as httpRequest } from 'node:http'
import { request as httpsRequest } from 'node:https'
import { pipeline, type Transform } from 'node:stream'
import { createBrotliDecompress, createUnzip } from 'node:zlib'
import type { InternetPolicy } from '../internet-policy.js'
import type { FetchRequest, FetchResponse } from '../internet.js'
import { checkedUrl, guardedLookup } from './guard.js'

const SCHEMES = ['https', 'http']
const REDIRECTS = [301, 302, 303, 307, 308]
const DECOMPRESSORS = new Map<string, () => Transform>([
  ['gzip', createUnzip],
  ['deflate', createUnzip],
  ['br', createBrotliDecompress]
])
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
    headers: without(headers, RESERVED_HEADER),
    signal,
    lookup: guardedLookup(policy),
    agent: false
  }
  return new Promise((resolve, reject) => send(url, options, resolve).on('error', reject).end(body))
}

async function readBody(response: IncomingMessage, maxBytes: number, isHead: boolean): Promise<string> {
  const chunks: Buffer[] = []
  let size = 0
  // None is asked for, but some servers compress anyway. The limit is on what comes out.
  const isEmpty =
    response.headers['content-length'] === '0' || response.statusCode === 204 || response.statusCode === 304
  const decompress = isEmpty || isHead ? undefined : DECOMPRESSORS.get(response.headers['content-encoding'] ?? '')
  for await (const chunk of decompress ? pipeline(response, decompress(), () => {}) : response) {
    if ((size += chunk.length) > maxBytes) throw new Error(`the response is over the limit of ${maxBytes} bytes`)
    chunks.push(chunk)
  }
  return new TextDecoder().decode(Buffer.concat(chunks))
}

async function follow(first: FetchRequest, policy: InternetPolicy, signal: AbortSignal): Promise<FetchResponse> {
  let request = first
  let url = checkedUrl(request.url, SCHEMES, policy)
  if (Buffer.byteLength(request.body ?? '') > policy.maxBytes)
    throw new Error(`its body is over the limit of ${policy.maxBytes} bytes`)
  for (let redirects = 0; ; redirects++) {
    const response = await exchange(url, request, policy, signal)
    const { statusCode: status = 0, statusMessage: statusText = '', headers } = response
    if (!REDIRECTS.includes(status) || !headers.location || request.redirect === 'manual') {
      return {
        status,
        statusText,
        headers: Object.fromEntries(Object.entries(headers).map(([name, value]) => [name, [value].flat().join(', ')])),
        body: await readBody(response, policy.maxBytes, request.method === 'HEAD'),
        ...(redirects > 0 && { url: url.href })
      }
    }
    response.destroy()
    if (request.redirect === 'error') throw new Error('it was redirected')
    if (redirects === policy.maxRedirects) throw new Error(`it was redirected more than ${policy.maxRedirects} times`)
    const next = checkedUrl(headers.location, SCHEMES, policy, url)
    if (next.origin !== url.origin) request = { ...request, headers: without(request.headers, CREDENTIAL_HEADER) }
    if (status === 303 || (status < 303 && request.method === 'POST'))
      request = { ...request, method: 'GET', body: undefined }
    url = next
  }
}

export async function fetchUnder(
  policy: InternetPolicy,
  request: FetchRequest,
  ended: AbortSignal
): Promise<FetchResponse> {
  const timeoutMs = Math.ceil(Math.min(policy.timeoutMs, request.timeout! > 0 ? request.timeout! : Infinity))
  const timeout = AbortSignal.timeout(timeoutMs)
  try {
    return await follow(request, policy, AbortSignal.any([timeout, ended]))
  } catch (error) {
    const { message, code } = error as NodeJS.ErrnoException
    throw new Error(
      `The request to ${request.url} failed: ${timeout.aborted ? `it took over ${timeoutMs} ms` : message || code}.`
    )
  }
}
