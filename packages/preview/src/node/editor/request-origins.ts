/** Decides whose requests may reach a scene's files. Browsers write these headers themselves, and no page can change them. */
import type { IncomingMessage } from 'node:http'

type Request = Pick<IncomingMessage, 'headers'> & { socket: { remoteAddress?: string; localPort?: number } }

const LOOPBACK_ADDRESS = /^(::1|(::ffff:)?127(\.\d+){3})$/
const LOOPBACK_HOST = /^(?:localhost|127\.0\.0\.1|\[::1])(?::(\d+))?$/
const HUB_ORIGIN = /^http:\/\/localhost:\d+$/

/** Another site can point a name of its own at this machine, so the name that was dialled is checked too. */
export function isLocal({ headers, socket }: Request): boolean {
  const host = LOOPBACK_HOST.exec(headers.host ?? '')
  return (
    host !== null && Number(host[1] ?? 80) === socket.localPort && LOOPBACK_ADDRESS.test(socket.remoteAddress ?? '')
  )
}

/** Browsers name the origin of every POST, so one that names none is refused. */
export const isFromOwnPage = (request: Request): boolean =>
  isLocal(request) && request.headers.origin === `http://${request.headers.host}`

/** Whether a browser says that a page of another origin has caused the request, by a link, a frame or a script. */
export const isCausedByOtherPage = ({ headers }: Request): boolean =>
  !['none', 'same-origin'].includes(String(headers['sec-fetch-site'] ?? 'none'))

/**
 * The Creator Hub serves its editor from localhost, on a port that it picks at each launch and tells nobody. So the
 * origin alone would admit any local site, and a browser must also be Electron. A program that is no browser names no origin.
 */
export function isFromHub(request: Request): boolean {
  const { origin, 'user-agent': agent = '' } = request.headers
  const isOrdinaryBrowser = agent.startsWith('Mozilla/') && !agent.includes(' Electron/')
  return isLocal(request) && !isOrdinaryBrowser && (origin === undefined || HUB_ORIGIN.test(origin))
}
