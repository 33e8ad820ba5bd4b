/**
 * The WebSocket through which the Creator Hub's Bevy editor loads and saves a scene.
 *
 * The inspector's host runs in a thread of its own, since it leaves failed saves unhandled and sets globals. Editors that
 * are connected together share that thread. It ends with the last of them, so the next editor reads the files afresh.
 */
import type { IncomingMessage } from 'node:http'
import type { Duplex } from 'node:stream'
import { MessageChannel, Worker } from 'node:worker_threads'
import type { LogLine } from '@diorama/host'
import { type WebSocket, WebSocketServer } from 'ws'
import { MAX_EDITOR_FILE_BYTES } from './editor-files.js'
import { dataLayerComplaint } from './inspector-install.js'
import { isFromHub } from './request-origins.js'

export const DATA_LAYER_PATH = '/data-layer'

const WORKER = new URL('./data-layer-worker.js', import.meta.url)
/** How long a thread may take to finish its saves. */
const FINISH_MS = 3000
const SERVER_FAULT = 1011

interface HostThread {
  worker: Worker
  sockets: Set<WebSocket>
  exited: Promise<void>
}

function refuse(stream: Duplex, status: string, text: string): void {
  stream.end(`HTTP/1.1 ${status}\r\ncontent-type: text/plain; charset=utf-8\r\nconnection: close\r\n\r\n${text}`)
}

export class DataLayer {
  private readonly server = new WebSocketServer({ noServer: true, maxPayload: MAX_EDITOR_FILE_BYTES })
  private readonly complaint: string | undefined
  private thread: HostThread | undefined
  private finishing: Promise<unknown> = Promise.resolve()

  /** Without the editor's packages, the rest of the preview still works. */
  constructor(
    private readonly dir: string,
    private readonly print: (line: LogLine) => void
  ) {
    this.complaint = dataLayerComplaint(dir)
    if (this.complaint) print({ level: 'warn', text: this.complaint })
  }

  accept(request: IncomingMessage, stream: Duplex, head: Buffer): void {
    if (!isFromHub(request))
      refuse(stream, '403 Forbidden', 'Only the Creator Hub and programs on this machine may edit the scene.')
    else if (this.complaint) refuse(stream, '503 Service Unavailable', this.complaint)
    else this.server.handleUpgrade(request, stream, head, (socket) => this.connect(socket))
  }

  async stop(): Promise<void> {
    this.server.close()
    for (const socket of this.server.clients) socket.terminate()
    if (this.thread) this.finish(this.thread)
    await this.finishing
  }

  private connect(socket: WebSocket): void {
    const thread = (this.thread ??= this.startThread())
    const { port1: port, port2: farPort } = new MessageChannel()
    thread.sockets.add(socket)
    thread.worker.postMessage(farPort, [farPort])
    port.on('message', (bytes: Uint8Array) => socket.send(bytes)).once('close', () => socket.close(SERVER_FAULT))
    socket.on('message', (bytes: Buffer) => port.postMessage(new Uint8Array(bytes)))
    // A socket closes after an error, and that is handled.
    socket.on('error', () => {})
    socket.once('close', () => {
      port.close()
      thread.sockets.delete(socket)
      if (thread.sockets.size === 0) this.finish(thread)
    })
  }

  private startThread(): HostThread {
    const worker = new Worker(WORKER, { workerData: this.dir, stdout: true })
    // The inspector logs each step of loading a scene, in dozens of lines. Its errors still reach the terminal.
    worker.stdout.resume()
    const exited = new Promise<void>((resolve) => worker.once('exit', () => resolve()))
    const thread = { worker, sockets: new Set<WebSocket>(), exited }
    worker.on('message', (text: string) => this.print({ level: 'warn', text }))
    worker.on('error', ({ message }: Error) => {
      const advice = 'Check that scene.json and assets/scene/main.composite are plain JSON, and open the editor again.'
      this.print({ level: 'error', text: `The editor's data layer has stopped: ${message}\n${advice}` })
      this.finish(thread)
    })
    return thread
  }

  private finish(thread: HostThread): void {
    if (this.thread !== thread) return
    this.thread = undefined
    thread.worker.postMessage(null)
    const patience = setTimeout(() => void thread.worker.terminate(), FINISH_MS)
    this.finishing = Promise.all([this.finishing, thread.exited.then(() => clearTimeout(patience))])
  }
}
