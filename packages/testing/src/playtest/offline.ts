/** Tells what comes of playing offline from what is wrong with the scene. */
import type { SceneError } from '@diorama/host'
import type { FetchStub } from '../stubs.js'
import type { Play } from './play.js'

const OFFLINE_MESSAGE = /Tests have no network|is not available: this host has no/
const CONNECTIONS = new Set(['WebSocket', 'sendAsync', 'signMessage', 'requirePayment', 'getHeaders'])

/** A bug of the scene's shows whatever a server answers. One that goes away with any of these depends on the answer. */
export const OTHER_ANSWERS: FetchStub[] = [{ json: {} }, { json: [] }]

export const isAboutBeingOffline = ({ message }: SceneError): boolean => OFFLINE_MESSAGE.test(message)

/** Whether a scene has asked for a socket or a wallet, for which there is no stand-in. */
export const lacksConnection = (play: Play): boolean =>
  [...play.scenes.values()].some(({ calls }) => calls.some(({ name }) => CONNECTIONS.has(name)))

export const usesInternet = (play: Play): boolean => play.requests > 0 || lacksConnection(play)
