import { Connection, type WireListener } from '@diorama/host'
import { WebSocket } from 'ws'
import type { Signer } from './keys.js'

export interface DialOptions extends WireListener {
  signer: Signer
  displayName: string
  isGuest: boolean
  reconnects?: boolean
  /** See `ConnectionOptions`. @unpublished */
  scratch?: Uint8Array
}

/** A server's address as a URL of one of these two schemes. A bare `host:port` gets the one without TLS. */
export function serverUrl(text: string | URL, plain: 'ws' | 'http'): URL {
  const whole = String(text).includes('://') ? String(text) : `http://${text}`
  const [, tls, rest] = /^(?:ws|http)(s?)(:\/\/.+)$/i.exec(whole) ?? []
  if (rest && URL.canParse(plain + tls + rest)) return new URL(plain + tls + rest)
  throw new Error(`"${text}" is not a server's address. Write it as ${plain}://localhost:8100/scenes/NAME.`)
}

/** Connects from Node. */
export function dial(url: URL, { signer, displayName, isGuest, ...options }: DialOptions): Connection {
  return new Connection(url, {
    ...options,
    credentials: { sign: signer.sign, displayName, isGuest },
    WebSocket: WebSocket as unknown as typeof globalThis.WebSocket
  })
}
