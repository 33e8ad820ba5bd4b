/** Adds a remedy to a content server's reason for refusing. */
import { ProjectError } from '@diorama/build'
import { ServerFault } from './http.js'
import { type Destination, listParcels, parcelsOf } from './plan.js'

const SAFE_TO_REPEAT = 'Deploying again is safe.'

async function remedyForNoPermission({ world, server, deployments }: Destination, address: string): Promise<string> {
  if (!world) return `Sign with a wallet that owns or operates every parcel in scene.json. This was ${address}.`
  const { everywhere, inPart } = await server.deployersOf(world)
  const known = everywhere.length > 0 ? ` These may deploy there: ${everywhere.join(', ')}.` : ''
  if (!inPart.includes(address))
    return `Sign with the wallet that owns ${world}, or have its owner give ${address} the permission to deploy.${known}`
  const granted = await server.parcelsOfDeployer(world, address)
  const lacking = deployments.flatMap(parcelsOf).filter((parcel) => !granted.includes(parcel))
  const rights = `${address} may deploy to only some parcels of ${world}${granted.length > 0 ? `: ${listParcels(granted)}` : ''}.`
  return lacking.length > 0
    ? `${rights} Move the scene there, or have the World's owner add ${listParcels(lacking)}.${known}`
    : `${rights} Add --multi-scene to leave the other parcels as they are.${known}`
}

async function remedyFor(fault: ServerFault, destination: Destination, address: string | undefined): Promise<string> {
  const { status, reason } = fault
  const { world } = destination
  if (/missing provider/i.test(reason))
    return `This server cannot check a contract wallet's signature. Sign with an ordinary wallet, to which the owner${world ? ` of ${world}` : ''} has given the permission to deploy.`
  if (status === 413 || /too (big|large|many files)|scene dimensions/i.test(reason))
    return `Shrink the scene, or list the files that it does not need in .dclignore.${world ? ' All Worlds of one owner share an allowance.' : ''}`
  if (/secs ago|not recent|too far in the future|expired|newer entity/i.test(reason))
    return `Check this machine's clock. A server also refuses an upload that takes over 5 minutes, so on a slow line deploy the large files a few at a time: it keeps those that it has. ${SAFE_TO_REPEAT}`
  if (address && (status === 401 || status === 403 || /permission|not have access|unauthorized/i.test(reason)))
    return remedyForNoPermission(destination, address)
  if (fault.isRateLimit) return `Something else was just deployed to these parcels. Wait a minute. ${SAFE_TO_REPEAT}`
  if (fault.mayPass) return `Check the connection and the target. ${SAFE_TO_REPEAT}`
  if (status! < 400 || status === 404 || status === 405)
    return 'Check --target or --target-content. A catalyst takes content at /content.'
  return `Correct that. ${SAFE_TO_REPEAT}`
}

/** Turns what a server said into an error with the remedy. `address` is the signer's, once there is one. */
export async function explaining<T>(
  destination: Destination,
  address: string | undefined,
  what: string,
  action: () => Promise<T>
): Promise<T> {
  try {
    return await action()
  } catch (error) {
    if (!(error instanceof ServerFault)) throw error
    const remedy = await remedyFor(error, destination, address)
    throw new ProjectError(`${what} on ${destination.server.url}. ${error.reason}\n${remedy}`)
  }
}
