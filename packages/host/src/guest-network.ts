/** Sets up `fetch` and `WebSocket` inside the sandbox, as the subsets that ADR-133 asks for. */
export const GUEST_NETWORK = String.raw`(function (host) {
  'use strict'
  const { fetch, WebSocket: open, socketEvents, socketSend, socketClose } = host
  globalThis.fetch = async (target, init) => {
    const { status, statusText, headers, body, url } = await fetch({ url: String(target), init })
    return {
      url: url ?? String(target),
      type: 'basic',
      redirected: url !== undefined,
      ok: status >= 200 && status < 300,
      status,
      statusText,
      headers: {
        has: (name) => Object.hasOwn(headers, name.toLowerCase()),
        get(name) {
          return this.has(name) ? headers[name.toLowerCase()] : null
        },
        forEach(callback, thisArg) {
          for (const [name, value] of Object.entries(headers)) callback.call(thisArg, value, name, this)
        }
      },
      text: async () => body,
      json: async () => JSON.parse(body)
    }
  }

  const STATES = { CONNECTING: 0, OPEN: 1, CLOSING: 2, CLOSED: 3 }
  class WebSocket {
    readyState = STATES.CONNECTING
    protocol = ''
    extensions = ''
    bufferedAmount = 0
    binaryType = 'arraybuffer'
    onopen = null
    onmessage = null
    onerror = null
    onclose = null
    #id
    #listeners = []

    constructor(url, protocols = []) {
      this.url = String(url)
      try {
        this.#id = open({ url: this.url, protocols: [protocols].flat() })
        this.#listen()
      } catch ({ message }) {
        setImmediate(() => {
          this.#dispatch({ type: 'error', message })
          this.#dispatch({ type: 'close', code: 1006, reason: message, wasClean: false })
        })
      }
    }

    send(data) {
      if (this.readyState === STATES.CONNECTING) throw new Error('The socket is not open yet. Send from onopen, or later.')
      const isBytes = data instanceof ArrayBuffer || ArrayBuffer.isView(data)
      if (this.readyState === STATES.OPEN) socketSend({ id: this.#id, data: isBytes ? data : String(data) })
    }

    close(code, reason) {
      if (this.readyState >= STATES.CLOSING) return
      socketClose({ id: this.#id, code, reason })
      this.readyState = STATES.CLOSING
    }

    addEventListener(type, listener) {
      this.#listeners = [...this.#listeners, { type, listener }]
    }

    removeEventListener(type, listener) {
      this.#listeners = this.#listeners.filter((each) => each.type !== type || each.listener !== listener)
    }

    async #listen() {
      while (this.readyState !== STATES.CLOSED) for (const event of await socketEvents(this.#id)) this.#dispatch(event)
    }

    #dispatch(event) {
      const { type, data } = event
      if (type === 'open' && this.readyState === STATES.CONNECTING) Object.assign(this, { readyState: STATES.OPEN, protocol: event.protocol })
      if (type === 'close') this.readyState = STATES.CLOSED
      if (data instanceof Uint8Array) event.data = data.buffer
      const listeners = [this['on' + type], ...this.#listeners.map((each) => each.type === type && each.listener)]
      // In an async function, a listener's throw is reported and stops nothing.
      for (const listener of listeners) if (listener) (async () => listener.call(this, event))()
    }
  }
  Object.assign(WebSocket.prototype, STATES)
  globalThis.WebSocket = Object.assign(WebSocket, STATES)
})(__host)`
