import type { Transport } from '@diorama/ecs'
import { MAX_STATIC_COMPONENT } from '@diorama/ecs/internal'
import type { CrdtSendToRendererRequest, CrdtSendToResponse } from '~system/EngineApi'

export type EngineApiForTransport = { crdtSendToRenderer(body: CrdtSendToRendererRequest): Promise<CrdtSendToResponse> }

export function deliver(transport: Pick<Transport, 'onmessage'>, { data }: { data?: Uint8Array[] }): void {
  if (data) for (let i = 0; i < data.length; i++) transport.onmessage!(data[i])
}

/** A renderer knows only the core components, so it is sent no others. */
export function createRendererTransport({ crdtSendToRenderer }: EngineApiForTransport): Transport {
  const receive = (reply: CrdtSendToResponse): void => deliver(transport, reply)
  const transport = {
    type: 'renderer',
    filterComponent: (componentId) => componentId <= MAX_STATIC_COMPONENT,
    send: (data) => crdtSendToRenderer({ data: data as Uint8Array }).then(receive)
  } as Transport
  return transport
}
