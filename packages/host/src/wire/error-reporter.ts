import { ErrorOutbox } from '@diorama/crdt'
import type { SceneError } from '../runtime/scene-error.js'
import type { Connection } from './connection.js'
import { toMessages } from './frame-codec.js'

/** Sends a player's uncaught errors to the scene's server. It needs no tick, since an error may have ended the scene. */
export class ErrorReporter {
  private readonly outbox = new ErrorOutbox({ encode: (text) => new TextEncoder().encode(text) })

  /** Nothing for a scene that has no server, or that has turned reports off. */
  static forScene(sceneJson: {
    authoritativeMultiplayer?: unknown
    reportPlayerErrors?: unknown
  }): ErrorReporter | undefined {
    if (sceneJson.authoritativeMultiplayer === true && sceneJson.reportPlayerErrors !== false)
      return new ErrorReporter()
  }

  /** Whether there is an error of which the server has not heard at all. */
  get hasNews(): boolean {
    return this.outbox.hasNews
  }

  readonly add = (error: SceneError): void => this.outbox.add(error)

  /** Sends what is due, if the player has been admitted. With `isLast`, the connection is about to be closed. */
  sendTo(connection: Connection | undefined, isLast = false): void {
    if (!connection?.isAdmitted) return
    const frames = this.outbox.take(performance.now(), isLast).map((data) => ({ type: 'binary' as const, data }))
    if (frames.length > 0) for (const message of toMessages(frames)) connection.send(message)
  }
}
