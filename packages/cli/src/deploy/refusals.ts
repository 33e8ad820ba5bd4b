/** Adds a remedy to a content server's reason for refusing. */
import type { ServerFault } from './http.js'

const SAFE_TO_REPEAT = 'Deploying again is safe.'

export interface Attempt {
  address?: string
  world?: string
  /** The addresses that may deploy to the World, if they are known. */
  deployers?: string[]
}

export function remedyFor(fault: ServerFault, { address, world, deployers = [] }: Attempt): string {
  const { status, reason } = fault
  if (status === 413 || /too (big|large|many files)|scene dimensions/i.test(reason))
    return `Shrink the scene, or list the files that it does not need in .dclignore.${world ? ' All Worlds of one owner share an allowance.' : ''}`
  if (/secs ago|not recent|too far in the future|expired|newer entity/i.test(reason))
    return `Check this machine's clock. A server also refuses an upload that takes over 5 minutes, so on a slow line deploy the large files a few at a time: it keeps those that it has. ${SAFE_TO_REPEAT}`
  if (status === 401 || status === 403 || /permission|not have access|unauthorized/i.test(reason)) {
    if (!world) return `Sign with a wallet that owns or operates every parcel in scene.json. This was ${address}.`
    const known = deployers.length > 0 ? ` These may deploy there: ${deployers.join(', ')}.` : ''
    return `Sign with the wallet that owns ${world}, or have its owner give ${address} the permission to deploy.${known}`
  }
  if (fault.mayPass) return `Check the connection and the target. ${SAFE_TO_REPEAT}`
  if (status! < 400 || status === 404 || status === 405)
    return 'Check --target or --target-content. A catalyst takes content at /content.'
  return `Correct that. ${SAFE_TO_REPEAT}`
}
