/**
 * The internet as a trial has it. Requests that only read go out, since a start may need its settings from a server.
 *
 * Any other request, and any socket, could pay a prize or post a message a second time, so it is held back. It gets no
 * answer at all: an invented one, good or bad, would decide the trial for a reason that the real start does not have.
 */
import type { Internet } from '@diorama/host'

const READING_METHODS = ['GET', 'HEAD', 'OPTIONS']
const MAX_NAMED = 10
const MAX_NAME_LENGTH = 200

const never = <T>(): Promise<T> => new Promise(() => {})

export class TrialInternet {
  /** What was held back, such as `POST https://example.com`. Paths are left out, since a webhook's is its secret. */
  readonly heldBack = new Set<string>()
  /** How many requests have gone out and are not answered yet. */
  openRequests = 0

  /** What `real` lacks, as on a server that is offline, the result lacks too. */
  around({ fetch, openSocket }: Internet): Pick<Internet, 'fetch' | 'openSocket'> {
    return {
      fetch:
        fetch &&
        (async (request) => {
          if (!READING_METHODS.includes(request.method)) return (this.holdBack(request.method, request.url), never())
          this.openRequests++
          try {
            return await fetch(request)
          } finally {
            this.openRequests--
          }
        }),
      openSocket:
        openSocket &&
        ((url) => {
          this.holdBack('a socket to', url)
          return { send() {}, close() {}, takeEvents: never }
        })
    }
  }

  private holdBack(kind: string, url: string): void {
    const { origin } = new URL(url)
    if (this.heldBack.size < MAX_NAMED) this.heldBack.add(`${kind} ${origin}`.slice(0, MAX_NAME_LENGTH))
  }
}
