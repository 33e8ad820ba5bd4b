/**
 * Decides whether a signature was asked for by the scene that this server runs.
 *
 * An explorer signs for any scene that its player visits, and adds which scene that was: its base parcel, its realm and
 * its entity's id (ADR-289). Without this check, any scene could join here in the name of each of its visitors.
 */
import type { ServerSceneJson } from '../../scene-source.js'
import type { Trust } from './player-transport.js'

const OFFICIAL_HOST = /(^|\.)decentraland\.org$/
const WORLDS_HOST = /^worlds[.-]/
const LOOPBACK = /^(localhost|127\.\d+\.\d+\.\d+|\[::1])$/
const PREVIEW_REALM = 'localpreview'

/** An explorer may sign its metadata in lower case, so letter case proves nothing. */
const textOf = (value: unknown): string => (typeof value === 'string' ? value.toLowerCase() : '')

/** Explorers give a realm's host with or without a scheme, a port and a path. */
const hostnameOf = (place: string): string => /^(?:\w+:\/\/)?(\[[^\]]*]|[^:/]*)/.exec(place)![1]

/** Why the metadata is not that of this scene; nothing if it is. `hosts` are this server's own. */
export async function foreignnessOf(
  metadata: Record<string, unknown>,
  sceneJson: ServerSceneJson,
  hosts: string[],
  { realmHosts = [], deployments }: Trust
): Promise<string | undefined> {
  const realm = Object(metadata.realm)
  const [realmHost, realmName] = [hostnameOf(textOf(realm.hostname)), textOf(realm.serverName)]
  // The web explorer names a World's scene by a URN, and one of Genesis City by its id alone.
  const sceneId = textOf(metadata.sceneId).replace(/^urn:decentraland:entity:(\w+).*/, '$1')
  const world = textOf(sceneJson.worldConfiguration?.name)
  if (textOf(metadata.signer) !== 'decentraland-kernel-scene') return 'the signature was not asked for by a scene'
  // A smart wearable goes along to every scene, and may claim any parcel.
  if (textOf(metadata.parcel) !== sceneJson.scene.base || sceneId.startsWith('urn:'))
    return 'the signature was asked for by a scene on other parcels'

  const isOwnRealm = hosts
    .map(hostnameOf)
    .some((host) => host === realmHost || (LOOPBACK.test(host) && LOOPBACK.test(realmHost)))
  if (isOwnRealm && realmName === PREVIEW_REALM) return
  if (!isOwnRealm && !OFFICIAL_HOST.test(realmHost) && !realmHosts.map(textOf).map(hostnameOf).includes(realmHost))
    return 'the player is in a realm that this server does not trust; its operator can add that with --trust-realm'
  const isInWorld = realmName.endsWith('.eth') || WORLDS_HOST.test(realmHost)
  if (world ? realmName !== world : isInWorld) return 'the signature was asked for by a scene in another World or realm'
  if (deployments && !(await deployments.includes(sceneId, sceneJson.scene.base, world)))
    return 'the signature was asked for by a scene that is not the deployed one'
}
