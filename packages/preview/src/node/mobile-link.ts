import { networkInterfaces } from 'node:os'

/** An address that stands for all of this machine's, such as `0.0.0.0:8000`, becomes one that another device can dial. */
export function reachableAt(address: string): string {
  const lan = Object.values(networkInterfaces())
    .flat()
    .find((each) => each?.family === 'IPv4' && !each.internal)
  return address.replace(/^(0\.0\.0\.0|\[::])/, lan?.address ?? '127.0.0.1')
}

/** Opens a preview in Decentraland's mobile app, which wants the preview's URL as it is, and not encoded. */
export const mobileLink = (address: string, parcel: string): string =>
  `decentraland://open?preview=http://${reachableAt(address)}&position=${parcel}`
