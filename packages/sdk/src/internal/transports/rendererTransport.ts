import type { Transport } from '@diorama/ecs'
import { Faults, MAX_STATIC_COMPONENT } from '@diorama/ecs/internal'
import type { CrdtSendToRendererRequest, CrdtSendToResponse } from '~system/EngineApi'

export type EngineApiForTransport = { crdtSendToRenderer(body: CrdtSendToRendererRequest): Promise<CrdtSendToResponse> }

/** The engine reads the batches in its next tick, so they are copied: a host may use its buffers again before then. */
export function deliver(transport: Pick<Transport, 'onmessage'>, reply: { data?: Uint8Array[] } | undefined): void {
  const data = reply?.data
  if (data) for (let i = 0; i < data.length; i++) transport.onmessage!(new Uint8Array(data[i]))
}

/**
 * A renderer knows only the core components, so it is sent no others.
 *
 * A host that fails to take a batch does not fail the tick. The engine will not make those changes again, so the batch
 * goes once more ahead of the next. It gets no third try, since its own contents may be what the host refuses.
 */
export function createRendererTransport({ crdtSendToRenderer }: EngineApiForTransport): Transport {
  const faults = new Faults()
  let latest: Uint8Array | undefined
  let refused: Uint8Array | undefined

  const receive = (reply: CrdtSendToResponse | undefined): void => deliver(transport, reply)

  function fail(error: unknown): void {
    refused = latest?.length ? latest : undefined
    faults.report(error, 'crdtSendToRenderer')
  }

  function call(data: Uint8Array): Promise<void> {
    try {
      return Promise.resolve(crdtSendToRenderer({ data })).then(receive, fail)
    } catch (error) {
      return Promise.resolve(fail(error))
    }
  }

  async function callAfterRetry(retried: Uint8Array, data: Uint8Array): Promise<void> {
    latest = refused = undefined
    await call(retried)
    return call((latest = data))
  }

  const transport = {
    type: 'renderer',
    filterComponent: (componentId) => componentId <= MAX_STATIC_COMPONENT,
    send: (data: Uint8Array) => (refused ? callAfterRetry(refused, data) : call((latest = data)))
  } as Transport
  return transport
}
