/** Counts the time that scenes spend inside QuickJS, without what the host and the world do for them. */
import { SceneHost } from '@diorama/host'
import type { Engine } from '@diorama/sandbox'

let totalMs = 0

export const guestMs = (): number => totalMs

function timed<Parts extends unknown[], Result>(action: (...parts: Parts) => Result, sign: number) {
  return (...parts: Parts): Result => {
    const from = performance.now()
    try {
      return action(...parts)
    } finally {
      totalMs += sign * (performance.now() - from)
    }
  }
}

const timedEngine = (engine: Engine): Engine => ({
  async createGuest(limits, dispatch) {
    const guest = await engine.createGuest(limits, timed(dispatch, -1))
    return Object.assign(guest, {
      send: timed(guest.send.bind(guest), 1),
      sendNumbers: timed(guest.sendNumbers.bind(guest), 1),
      runJobs: timed(guest.runJobs.bind(guest), 1)
    })
  }
})

/** It applies to every scene that starts from now on. Their buffers are not spoilt, which no explorer would spend time on. */
export function timeGuests(): void {
  const start = SceneHost.start.bind(SceneHost)
  SceneHost.start = (options) => start({ ...options, overwritesBuffers: false, engine: timedEngine(options.engine) })
}
