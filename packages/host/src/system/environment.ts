/** The `~system` modules that describe the scene itself, its realm and its explorer. */
import type { ContentMapping } from '~system/Runtime'
import { LOCAL_REALM, LOCAL_SCENE_ID, type SystemContext } from './context.js'
import type { Implemented } from './declared.js'

const NOON_SECONDS = 12 * 60 * 60

export function environmentModules({
  world,
  sceneJson,
  files,
  realm = LOCAL_REALM
}: SystemContext): Implemented<'Runtime' | 'Scene' | 'EnvironmentApi'> {
  const { agent, platform } = world.players.explorer?.information ?? { agent: 'diorama', platform: 'desktop' }
  const content = (): ContentMapping[] =>
    (files?.list() ?? []).map((file) => ({ file: file.toLowerCase(), hash: file }))
  return {
    Runtime: {
      getRealm: () => ({ realmInfo: realm }),
      getWorldTime: () => ({ seconds: NOON_SECONDS }),
      getSceneInformation: () => ({ urn: LOCAL_SCENE_ID, content: content(), metadataJson: sceneJson, baseUrl: '' }),
      getExplorerInformation: () => ({ agent, platform, configurations: {} }),
      async readFile({ fileName }) {
        const fault = world.paths.isStrict && world.paths.faultOf(fileName)
        if (fault) throw new Error(`readFile was given "${fileName}", which ${fault}`)
        world.paths.check(undefined, fileName)
        const bytes = await files?.read(fileName)
        if (!bytes)
          throw new Error(
            `readFile found no "${fileName}" among the scene's files. Give its path from the scene's folder.`
          )
        return { content: bytes, hash: fileName }
      }
    },
    Scene: { getSceneInfo: () => ({ cid: LOCAL_SCENE_ID, metadata: sceneJson, baseUrl: '', contents: content() }) },
    EnvironmentApi: {
      getBootstrapData: () => ({
        id: LOCAL_SCENE_ID,
        baseUrl: '',
        entity: { content: content(), metadataJson: sceneJson },
        useFPSThrottling: false
      }),
      isPreviewMode: () => ({ isPreview: realm.isPreview }),
      getPlatform: () => ({ platform }),
      areUnsafeRequestAllowed: () => ({ status: false }),
      getCurrentRealm() {
        const { baseUrl, realmName } = realm
        return {
          currentRealm: {
            domain: baseUrl,
            layer: '',
            room: '',
            serverName: realmName,
            displayName: realmName,
            protocol: 'v3'
          }
        }
      },
      getExplorerConfiguration: () => ({ clientUri: '', configurations: {} }),
      getDecentralandTime: () => ({ seconds: NOON_SECONDS })
    }
  }
}
