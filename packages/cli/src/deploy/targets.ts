/** Where a scene goes, and where it is then played. */
import { UsageError } from '../usage-error.js'
import type { Deployment } from './deployment.js'

export interface TargetFlags {
  /** A catalyst. */
  target?: string
  /** Any server's content routes. */
  targetContent?: string
}

const DEFAULT_CATALYST = 'https://peer.decentraland.org'
const WORLDS_SERVER = 'https://worlds-content-server.decentraland.org'

function urlOf(flag: string, text: string): string {
  const scheme = text.includes('://') ? '' : /^(localhost|127\.|\[::1])/.test(text) ? 'http://' : 'https://'
  const url = URL.canParse(scheme + text) ? new URL(scheme + text) : undefined
  if (url && /^https?:$/.test(url.protocol) && !/[?#@]/.test(url.href)) return url.href.replace(/\/+$/, '')
  throw new UsageError(`${flag} is not a server's address. Write it as https://HOST, with no query or password.`)
}

/** The URL of the content routes for a World, or else for Genesis City. `hasWorlds` is about the whole workspace. */
export function contentUrlFor(
  world: string | undefined,
  { target, targetContent }: TargetFlags,
  hasWorlds: boolean
): string {
  if (target !== undefined && targetContent !== undefined && !hasWorlds)
    throw new UsageError('Give --target or --target-content, and not both.')
  if (world !== undefined && targetContent === undefined)
    throw new UsageError(`The scene is for a World, which needs a Worlds server. Add --target-content ${WORLDS_SERVER}`)
  if (targetContent !== undefined && (world !== undefined || !hasWorlds))
    return urlOf('--target-content', targetContent)
  return `${urlOf('--target', target ?? DEFAULT_CATALYST).replace(/\/content$/, '')}/content`
}

export function playLink({ world, sceneJson }: Deployment, contentUrl: string): string {
  const catalyst = contentUrl.replace(/\/content$/, '')
  const cityRealm = catalyst === DEFAULT_CATALYST ? undefined : catalyst
  const realm = world === undefined ? cityRealm : `${contentUrl}/world/${world}`
  return `https://play.decentraland.org/?${realm ? `realm=${encodeURIComponent(realm)}&` : ''}position=${sceneJson.scene.base}`
}
