/** The functions of `~system/EngineApi` through which a scene exchanges batches with its renderer. */
import type { Transport } from '@diorama/crdt'
import type { RendererFunctions } from './declared.js'

/** Only a scene that has stopped calling `crdtSendToRenderer` leaves this much of the renderer's batches unread. */
export const MAX_UNREAD_BYTES = 64 * 1024 * 1024
const BATCH_OVERHEAD_BYTES = 256

/** Holds the renderer's batches until the scene asks for them. */
export class RendererInbox {
  private readonly batches: Uint8Array[] = []
  private unreadBytes = 0

  constructor(private readonly renderer: Transport) {
    renderer.onmessage = (batch) => {
      this.batches.push(batch)
      this.unreadBytes += batch.length + BATCH_OVERHEAD_BYTES
    }
  }

  /** One batch may have any size, since the scene has had no chance to read it. */
  get isOverfull(): boolean {
    return this.unreadBytes > MAX_UNREAD_BYTES && this.batches.length > 1
  }

  /** `hasEntities` says whether the first batches hold the entities of a `main.crdt`. */
  functions(hasEntities: boolean): RendererFunctions {
    const take = (): { data: Uint8Array[] } => {
      this.unreadBytes = 0
      return { data: this.batches.splice(0) }
    }
    return {
      crdtGetState: () => ({ hasEntities, ...take() }),
      crdtGetMessageFromRenderer: take,
      crdtSendToRenderer: ({ data }) => {
        if (!ArrayBuffer.isView(data)) throw new Error('crdtSendToRenderer needs { data }, a Uint8Array.')
        return this.renderer.send(data).then(take)
      }
    }
  }
}
