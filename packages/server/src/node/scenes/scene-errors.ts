/** Counts the errors of a server's own scene, inside its thread, so that one that repeats costs the main thread little. */
import { errorKeyOf } from '@diorama/crdt'
import type { SceneError } from '@diorama/host'
import { cutText } from '@diorama/sandbox'
import { MAX_LINE_LENGTH } from './scene-console.js'

export interface CountedError extends Omit<SceneError, 'limit'> {
  count: number
  /** The player whom the failing code was about, if that is known. */
  address?: string
}

export interface TickErrors {
  errors: CountedError[]
  /** How many more there were than a tick's report has room for. */
  errorsLeftOut: number
}

const MAX_ERRORS_PER_TICK = 250

export class SceneErrors {
  private readonly errors = new Map<string, CountedError>()
  private leftOut = 0

  add({ context, message, frames, fatal }: SceneError, address: string | undefined): void {
    const error = { context, message: cutText(message, MAX_LINE_LENGTH), frames, fatal, address, count: 1 }
    const key = `${address} ${errorKeyOf(error)}`
    const known = this.errors.get(key)
    if (known) known.count++
    else if (this.errors.size < MAX_ERRORS_PER_TICK) this.errors.set(key, error)
    else this.leftOut++
  }

  take(): TickErrors {
    const taken = { errors: [...this.errors.values()], errorsLeftOut: this.leftOut }
    this.errors.clear()
    this.leftOut = 0
    return taken
  }
}
