/** One end of an ordered, reliable channel for batches. A renderer is whatever listens at the far end. */
export interface Transport {
  /** The caller may reuse `batch` at once. An empty one is delivered too: it tells a renderer that a tick has ended. */
  send(batch: Uint8Array): Promise<void>
  /** Set by the owner of this end. Batches that arrive before that wait for it. */
  onmessage?(batch: Uint8Array): void
  /** Stops traffic through this end, in both directions. */
  close(): void
}

/** The part of a browser's or Node's `MessagePort` that a transport needs. */
export interface PortLike {
  postMessage(message: Uint8Array, transfer: ArrayBuffer[]): void
  addEventListener(type: 'message', listener: (event: object) => void): void
  start(): void
  close(): void
}

interface End {
  transport: Transport
  deliver(batch: Uint8Array): unknown
}

function createEnd(post: (copy: Uint8Array<ArrayBuffer>) => unknown, onClose?: () => void): End {
  const waiting: Uint8Array[] = []
  let listener: Transport['onmessage']
  let open = true
  const transport: Transport = {
    async send(batch) {
      if (!open) throw new Error('Cannot send: this transport is closed. Stop sending before you call close().')
      await post(new Uint8Array(batch))
    },
    get onmessage() {
      return listener
    },
    set onmessage(next) {
      listener = next
      if (next) for (const batch of waiting.splice(0)) next(batch)
    },
    close() {
      open = false
      waiting.length = 0
      onClose?.()
    }
  }
  const deliver = (batch: Uint8Array): unknown => open && (listener ? listener(batch) : waiting.push(batch))
  return { transport, deliver }
}

/** Two joined ends in one thread. A batch is delivered at once, and `send` waits for a listener that is async. */
export function createMemoryTransports(): [Transport, Transport] {
  const left: End = createEnd((batch) => right.deliver(batch))
  const right: End = createEnd((batch) => left.deliver(batch))
  return [left.transport, right.transport]
}

/** An end on a `MessagePort`, for a scene in a worker. Messages that are not bytes are left to other listeners. */
export function createPortTransport(port: PortLike): Transport {
  const end = createEnd(
    (batch) => port.postMessage(batch, [batch.buffer]),
    () => port.close()
  )
  port.addEventListener('message', (event) => {
    const { data } = event as { data?: unknown }
    if (ArrayBuffer.isView(data)) end.deliver(new Uint8Array(data.buffer, data.byteOffset, data.byteLength))
  })
  port.start()
  return end.transport
}
