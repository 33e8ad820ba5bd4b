import { STATUS_CODES } from 'node:http'
import type { FetchRequest, FetchResponse } from '@diorama/host'
import { isPattern, mentions } from './compare.js'

/** What a stubbed `fetch` answers. */
export interface StubbedResponse {
  /** 200 by default. */
  status?: number
  /** The response's headers, by name. */
  headers?: Record<string, string>
  /** The response's text. For an object, use `json`. */
  body?: string
  /** Sent as the body. */
  json?: unknown
}

/** A response, or a function that gives one. If the function throws, the scene's request fails. */
export type FetchStub = StubbedResponse | ((request: FetchRequest) => StubbedResponse | Promise<StubbedResponse>)

/** Stands in for a `~system` function. */
export type CallStub = (request: never) => unknown

export class FetchStubs {
  private readonly stubs: [url: string | RegExp, stub: FetchStub][] = []

  /** A later stub wins over an earlier one. */
  add(url: string | RegExp, stub: FetchStub): void {
    this.stubs.unshift([url, stub])
  }

  /** @unpublished */
  has(url: string): boolean {
    return this.stubOf(url) !== undefined
  }

  async answer(
    request: FetchRequest,
    internet?: (request: FetchRequest) => FetchResponse | Promise<FetchResponse>
  ): Promise<FetchResponse> {
    const stub = this.stubOf(request.url)
    if (!stub && internet) return internet(request)
    if (!stub)
      throw new Error(
        `Tests have no network, and ${request.method} ${request.url} has no stub. Add one with scene.stubFetch, or the fetch option of loadScene.`
      )
    const { status = 200, headers = {}, body = '', json } = typeof stub === 'function' ? await stub(request) : stub
    const all = { ...(json !== undefined && { 'content-type': 'application/json' }), ...headers }
    return {
      status,
      statusText: STATUS_CODES[status] ?? '',
      headers: Object.fromEntries(Object.entries(all).map(([name, value]) => [name.toLowerCase(), value])),
      body: json === undefined ? body : JSON.stringify(json)
    }
  }

  private stubOf(url: string): FetchStub | undefined {
    return this.stubs.find(([start]) => (isPattern(start) ? mentions(url, start) : url.startsWith(start)))?.[1]
  }
}
