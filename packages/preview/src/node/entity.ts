import { entityMetadataOf, type SceneJson } from '@diorama/build'

/** A scene as a content server describes it. `ids` are by path. */
export function entityOf(sceneJson: SceneJson, ids: Record<string, string>, timestamp: number): object {
  const content = Object.entries(ids).map(([path, hash]) => ({ file: path.toLowerCase(), hash }))
  return {
    version: 'v3',
    type: 'scene',
    pointers: sceneJson.scene.parcels,
    timestamp,
    content,
    metadata: entityMetadataOf(sceneJson)
  }
}

interface Realm {
  name: string
  /** With no slash at its end. */
  baseUrl: string
  commsAdapter: string
  /** A preview names its parcels, and a static realm its scenes. */
  localSceneParcels?: string[]
  scenesUrn?: string[]
}

/** The answer to `/about`. */
export function aboutOf({ name, baseUrl, commsAdapter, localSceneParcels, scenesUrn = [] }: Realm): object {
  return {
    healthy: true,
    acceptingUsers: true,
    configurations: { realmName: name, networkId: 0, localSceneParcels, scenesUrn, globalScenesUrn: [] },
    content: { healthy: true, publicUrl: `${baseUrl}/content` },
    lambdas: { healthy: true, publicUrl: `${baseUrl}/lambdas` },
    bff: { healthy: false, publicUrl: `${baseUrl}/bff` },
    comms: { healthy: true, protocol: 'v3', fixedAdapter: commsAdapter }
  }
}
