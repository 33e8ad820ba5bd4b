/** Names what a scene asks of the internet, so that a replay can find the answer that was recorded for it. */
import type { FetchRequest } from '../internet/internet.js'

/** FNV-1a. */
export function hashOf(bytes: Uint8Array): string {
  let hash = 0x811c9dc5
  for (const byte of bytes) hash = Math.imul(hash ^ byte, 0x01000193)
  return (hash >>> 0).toString(16).padStart(8, '0')
}

/** Headers are left out, since they hold signatures and tokens that differ from run to run. */
export function requestNameOf({ method, url, body }: FetchRequest): string {
  return `${method} ${url}${body ? ` with the body ${hashOf(new TextEncoder().encode(body))}` : ''}`
}

/** Gives each of a replay's requests the number that the same request had when it was recorded. */
export class RecordedRequests {
  private readonly callsByName = new Map<string, number[]>()

  /** `names` are in the order in which the recorded scene asked. */
  constructor(names: string[]) {
    for (const [index, name] of names.entries()) {
      if (!this.callsByName.has(name)) this.callsByName.set(name, [])
      this.callsByName.get(name)!.push(index + 1)
    }
    for (const calls of this.callsByName.values()) calls.reverse()
  }

  /** Nothing if the recorded scene did not ask this, or not as often. */
  take(name: string): number | undefined {
    return this.callsByName.get(name)?.pop()
  }
}
