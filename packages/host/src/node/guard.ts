/** Applies the address rule where a connection is made, so that neither a redirect nor a second DNS answer gets round it. */
import { lookup } from 'node:dns'
import { isIP, type LookupFunction } from 'node:net'
import { type InternetPolicy, refusalOf } from '../internet/policy.js'

export function checkedUrl(text: string, schemes: string[], policy: InternetPolicy, base?: URL): URL {
  if (!URL.canParse(text, base?.href)) throw new Error(`it is not a whole URL. Start it with ${schemes[0]}://`)
  const url = new URL(text, base)
  if (!schemes.includes(url.protocol.slice(0, -1))) throw new Error(`its scheme is not ${schemes.join(' or ')}`)
  // An address is connected to without a lookup.
  const refusal = isIP(url.hostname.replace(/[[\]]/g, '')) && refusalOf(url.hostname, url.hostname, policy)
  if (refusal) throw new Error(refusal)
  return url
}

export function guardedLookup(policy: InternetPolicy): LookupFunction {
  return (host, options, callback) =>
    lookup(host, { ...options, all: true }, (error, found) => {
      if (error) return callback(error, [])
      const allowed = found.filter(({ address }) => !refusalOf(host, address, policy))
      if (allowed.length === 0) callback(new Error(refusalOf(host, found[0].address, policy)), [])
      else if (options.all) callback(null, allowed)
      else callback(null, allowed[0].address, allowed[0].family)
    })
}
