/** XMLHttpRequest over `fetch`. Older scenes ran in a web worker, which has it, and libraries such as colyseus.js use it. */
import { guarded } from './core/reports.js'
import type { Untyped } from './core/untyped.js'

type Listener = (event: { type: string; target: XMLHttpRequest }) => void

enum State {
  UNSENT,
  OPENED,
  HEADERS_RECEIVED,
  LOADING,
  DONE
}

export class XMLHttpRequest {
  readyState = State.UNSENT
  status = 0
  statusText = ''
  responseText = ''
  responseURL = ''
  /** Text and `json` are the kinds that `fetch` has in a scene. */
  responseType = ''
  /** In milliseconds; 0 is none. */
  timeout = 0
  withCredentials = false
  private listeners: { type: string; listener: Listener }[] = []
  private request = { method: 'GET', url: '', headers: {} as Record<string, string> }
  private readonly responseHeaders = new Map<string, string>()
  /** Stands for the request under way, so that the answer to one that was aborted is ignored. */
  private underWay: { timer?: number } | undefined

  get response(): unknown {
    if (this.responseType !== 'json') return this.responseText
    try {
      return JSON.parse(this.responseText)
    } catch {
      return null
    }
  }

  open(method: string, url: string, isAsync = true): void {
    if (!isAsync) throw new Error('A scene cannot wait for a request. Leave out the third argument of open().')
    this.forget()
    this.request = { method: method.toUpperCase(), url: String(url), headers: {} }
    this.enter(State.OPENED)
  }

  setRequestHeader(name: string, value: string): void {
    const { headers } = this.request
    const key = name.toLowerCase()
    headers[key] = headers[key] === undefined ? String(value) : `${headers[key]}, ${value}`
  }

  send(body?: string | null): void {
    if (this.readyState !== State.OPENED || this.underWay) throw new Error('Call open() before each send().')
    const { method, url, headers } = this.request
    const own: { timer?: number } = (this.underWay = {})
    if (this.timeout > 0) own.timer = setTimeout(() => this.end('timeout'), this.timeout)
    const load = async (): Promise<void> => {
      const hasBody = body != null && method !== 'GET' && method !== 'HEAD'
      const response = await fetch(url, { method, headers, body: hasBody ? String(body) : undefined })
      const text = await response.text()
      if (this.underWay !== own) return
      Object.assign(this, { status: response.status, statusText: response.statusText, responseURL: response.url })
      response.headers.forEach((value, name) => this.responseHeaders.set(name.toLowerCase(), value))
      this.responseText = text
      for (const state of [State.HEADERS_RECEIVED, State.LOADING]) if (this.underWay === own) this.enter(state)
      if (this.underWay === own) this.end('load')
    }
    load().catch(() => this.underWay === own && this.end('error'))
    this.dispatch('loadstart')
  }

  abort(): void {
    if (this.underWay) this.end('abort')
    if (this.readyState === State.DONE) this.readyState = State.UNSENT
  }

  getResponseHeader(name: string): string | null {
    return this.responseHeaders.get(name.toLowerCase()) ?? null
  }

  getAllResponseHeaders(): string {
    return Array.from(this.responseHeaders, ([name, value]) => `${name}: ${value}\r\n`).join('')
  }

  addEventListener(type: string, listener: Listener): void {
    this.listeners = [...this.listeners, { type, listener }]
  }

  removeEventListener(type: string, listener: Listener): void {
    this.listeners = this.listeners.filter((each) => each.type !== type || each.listener !== listener)
  }

  /** Drops the request under way, and all that is known of its answer. */
  private forget(): void {
    this.stop()
    Object.assign(this, { status: 0, statusText: '', responseText: '', responseURL: '' })
    this.responseHeaders.clear()
  }

  private stop(): void {
    if (this.underWay?.timer) clearTimeout(this.underWay.timer)
    this.underWay = undefined
  }

  private end(outcome: 'load' | 'error' | 'timeout' | 'abort'): void {
    if (outcome === 'load') this.stop()
    else this.forget()
    this.enter(State.DONE)
    this.dispatch(outcome)
    this.dispatch('loadend')
  }

  private enter(state: State): void {
    this.readyState = state
    this.dispatch('readystatechange')
  }

  private dispatch(type: string): void {
    const added = this.listeners.filter((each) => each.type === type).map(({ listener }) => listener)
    for (const listener of [(this as Untyped)[`on${type}`] as Listener | undefined, ...added])
      if (listener) guarded(() => listener.call(this, { type, target: this }))
  }
}

for (const holder of [XMLHttpRequest, XMLHttpRequest.prototype])
  Object.assign(holder, { UNSENT: 0, OPENED: 1, HEADERS_RECEIVED: 2, LOADING: 3, DONE: 4 })
