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

  /** Sends a batch and takes what has come. If the renderer has answered at once, it does not wait. */
  exchange(batch: Uint8Array, onLateFailure: (error: Error) => void): Uint8Array[] | Promise<Uint8Array[]> {
    const before = this.batches.length
    const sent = this.send(batch)
    if (this.batches.length === before) return sent.then(() => this.take())
    sent.catch(onLateFailure)
    return this.take()
  }

  /** `hasEntities` says whether the first batches hold the entities of a `main.crdt`. */
  functions(hasEntities: boolean): RendererFunctions {
    const answer = (): { data: Uint8Array[] } => ({ data: this.take() })
    return {
      crdtGetState: () => ({ hasEntities, ...answer() }),
      crdtGetMessageFromRenderer: answer,
      crdtSendToRenderer: ({ data }) => this.send(data).then(answer)
    }
  }

  private send(batch: Uint8Array): Promise<void> {
    if (!ArrayBuffer.isView(batch)) throw new Error('crdtSendToRenderer needs { data }, a Uint8Array.')
    return this.renderer.send(batch)
  }

  private take(): Uint8Array[] {
    this.unreadBytes = 0
    return this.batches.splice(0)
  }
}
