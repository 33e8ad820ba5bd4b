import type { DioramaHost } from '@diorama/ecs/internal'
import type { FetchCall, FetchResponse, SocketEvent } from '../../internet/internet.js'

export type LogLevel = 'log' | 'warn' | 'error'

/** The most packets that `exchangePackets` takes. */
export const MOST_JOINED_PACKETS = 1000

/** What the host gives the code of this folder. Every call copies its arguments and its result. */
export interface HostFunctions extends Pick<DioramaHost, 'describeComponents' | 'markSystem' | 'server'> {
  seed: number
  overwritesBuffers?: boolean
  /** Text for the log is cut to this many characters before it leaves the sandbox. */
  maxLineLength: number
  /** The `~system` modules, by the name that a scene requires. */
  modules: Record<string, Record<string, unknown>>
  /** `crdtSendToRenderer`, whose answer is a joined list of batches. */
  exchangeBatch(batch: Uint8Array): Uint8Array | Promise<Uint8Array>
  /** `sendBinary` to everyone, with a joined list of packets each way. */
  exchangePackets(packets: Uint8Array): Uint8Array
  /** `player` is the address of the one whom the running code is about, if the scene has said. */
  log(level: LogLevel, parts: (string | Error)[], player?: string): void
  reportError(error: string | Error, context: string, player: string | undefined, isRepeat: boolean): void
  /** Whether the host wants to hear of an error each time that it happens. */
  countsErrors: boolean
  /** The URL in its normal form, or nothing if it is not a whole one. QuickJS has no parser for it. */
  normalUrl(text: string): string | undefined
  fetch(call: FetchCall): Promise<FetchResponse>
  /** Opens a socket, and returns the number by which the other functions know it. */
  WebSocket(call: { url: string; protocols: string[] }): number
  socketEvents(id: number): Promise<SocketEvent[]>
  /** How many bytes wait to be sent. */
  socketBacklog(id: number): number
  socketSend(call: { id: number; data: string | ArrayBuffer | ArrayBufferView }): void
  socketClose(call: { id: number; code?: number; reason?: string }): void
}
