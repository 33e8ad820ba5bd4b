/** What a scene may reach on the internet, and how much of it. */
import ipaddr from 'ipaddr.js'

/** Bounds what a scene may reach on the real internet. Private addresses are refused unless they are listed. */
export interface InternetPolicy {
  /** Host names and addresses that may be reached although they are private, such as `localhost`. */
  allowedHosts: string[]
  /** How long a whole request may take, or a socket may take to open. */
  timeoutMs: number
  /** The largest body of a request or a response, and the most that a socket may hold in either direction. */
  maxBytes: number
  /** Requests and sockets open at once. */
  maxConnections: number
  /** How many redirects one request may follow. It is 5 by default. */
  maxRedirects: number
}

export const DEFAULT_POLICY: InternetPolicy = {
  allowedHosts: [],
  timeoutMs: 30_000,
  maxBytes: 10 * 1024 * 1024,
  maxConnections: 32,
  maxRedirects: 5
}

const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3')

const bare = (host: string): string => host.toLowerCase().replace(/^\[|]$|\.$/g, '')

/** False for loopback, private, link-local, multicast and reserved addresses, and for IPv6 forms that wrap IPv4 ones. */
export function isPublicAddress(address: string): boolean {
  if (!ipaddr.isValid(bare(address))) return false
  const parsed = ipaddr.process(bare(address))
  return parsed.range() === 'unicast' && (parsed.kind() === 'ipv4' || parsed.match(GLOBAL_IPV6))
}

/** Why `host`, which resolves to `address`, may not be reached; nothing if it may. */
export function refusalOf(
  host: string,
  address: string,
  { allowedHosts }: Pick<InternetPolicy, 'allowedHosts'>
): string | undefined {
  if (isPublicAddress(address) || allowedHosts.some((allowed) => [bare(host), bare(address)].includes(bare(allowed))))
    return
  const subject = bare(host) === bare(address) ? `${host} is` : `${host} leads to ${address},`
  return `${subject} a private address. To let the scene reach it, add --allow-host ${bare(host)}, or allowedHosts in a test, with no port`
}
