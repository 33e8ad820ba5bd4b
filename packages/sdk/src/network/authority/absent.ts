import type { IEngine } from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'
import type { AuthorityApi } from './index.js'

const NO_SERVER = 'This scene has no server. Add "authoritativeMultiplayer": true to its scene.json.'

/** What the server's API does in a scene that has none. */
export function withoutAuthority(engine: IEngine): AuthorityApi {
  const listen = () => () => {}
  const room = {
    send: async () => coreOf(engine).faults.report(new Error(NO_SERVER), 'room.send'),
    onMessage: listen,
    onReady: listen,
    isReady: () => false,
    clear() {},
    listenerCount: () => 0
  }
  return {
    registerMessages: () => room,
    getRoom: () => room,
    registerRequests: () => ({ request: () => Promise.reject(new Error(NO_SERVER)), onRequest: listen }),
    serverTime: () => Date.now(),
    isOutdated: () => false,
    onOutdated: listen
  }
}
