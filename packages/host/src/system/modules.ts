/** The `~system` modules of a host that has no explorer behind it. Each function takes one object and returns one. */

import type { Identity, Rotation, Vector, World } from '@diorama/world'
import { checkedVector } from '@diorama/world/internal'
import { type CommsLink, commsModules } from './comms.js'
import { type Internet, internetFunctions, unavailable } from '../internet/internet.js'

export type SystemFunction = (request: never) => unknown
export type SystemModules = Record<string, Record<string, SystemFunction>>

/** The files that would be deployed with a scene. */
export interface SceneFiles {
  /** Paths from the scene's folder, with forward slashes. */
  list(): string[]
  /** Finds a file as explorers do, whatever its letter case. */
  read(path: string): Promise<Uint8Array | undefined>
  /** Why a file that exists is not among them, with the remedy, to follow the word "which". */
  whyLeftOut?: (path: string) => string | undefined
}

export interface SystemContext extends Internet {
  world: World
  /** The text of scene.json. */
  sceneJson: string
  files?: SceneFiles
  /** To other players. Without it, the player is alone. */
  comms?: CommsLink
  /** `LOCAL_REALM` by default. */
  realm?: Realm
  isServer?: boolean
}

interface MovePlayerRequest {
  newRelativePosition: Vector
  cameraTarget?: Vector
  avatarTarget?: Vector
  /** In seconds. */
  duration?: number
}

export const LOCAL_REALM = {
  baseUrl: 'http://localhost',
  realmName: 'LocalPreview',
  networkId: 0,
  commsAdapter: 'offline:offline',
  isPreview: true,
  isConnectedSceneRoom: true
}

export const UNCONNECTED_REALM = { ...LOCAL_REALM, isConnectedSceneRoom: false }

export type Realm = typeof LOCAL_REALM

/** A scene that no content server holds has no entity id. */
const LOCAL_SCENE_ID = 'local'
const NOON_SECONDS = 12 * 60 * 60

function userData({ userId, displayName, isGuest }: Identity): object {
  const avatar = {
    bodyShape: 'urn:decentraland:off-chain:base-avatars:BaseMale',
    skinColor: '',
    hairColor: '',
    eyeColor: '',
    wearables: []
  }
  return {
    userId,
    displayName,
    publicKey: isGuest ? undefined : userId,
    hasConnectedWeb3: !isGuest,
    version: 1,
    avatar
  }
}

const answering = (answer: object, ...names: string[]): Record<string, SystemFunction> =>
  Object.fromEntries(names.map((name) => [name, () => answer]))

const lacking = (missing: string, ...names: string[]): Record<string, SystemFunction> =>
  Object.fromEntries(names.map((name) => [name, () => unavailable(name, missing)]))

function movePlayerTo(
  world: World,
  { newRelativePosition, cameraTarget, avatarTarget, duration = 0 }: MovePlayerRequest
): unknown {
  const player = world.players.local
  const from = player.position
  if (!world.contains(from) || !world.contains(checkedVector(newRelativePosition, 'movePlayerTo')))
    return { success: false }
  // The view is that from the destination, even if the player takes a while to get there.
  player.teleport(newRelativePosition)
  player.wasMovedByScene = true
  const target = cameraTarget ?? (avatarTarget && { ...avatarTarget, y: player.eyes.y })
  if (target) player.lookAt(target)
  if (!(duration > 0)) return { success: true }
  player.teleport(from)
  return player.glideTo(newRelativePosition, duration).then((success) => ({ success }))
}

/** `fetch` and `WebSocket` are listed here, so that they are recorded and stubbed like the rest. */
export const GLOBALS = 'globals'

/** Everything but the CRDT functions of EngineApi, which belong to the tick. No two functions have one name. */
export function createSystemModules(context: SystemContext): SystemModules {
  const { world, sceneJson, files, realm = LOCAL_REALM, isServer = false } = context
  const user = world.players.local.identity
  const identities = (): Identity[] => world.players.all.map((player) => player.identity)
  const content = (): object[] => (files?.list() ?? []).map((file) => ({ file: file.toLowerCase(), hash: file }))
  const address = user.isGuest ? undefined : user.userId
  const comms = commsModules(context.comms)
  const internet = internetFunctions(context, {
    sceneId: LOCAL_SCENE_ID,
    parcel: JSON.parse(sceneJson).scene?.base ?? '0,0',
    realm: { hostname: /^(?:\w+:\/\/)?([^/]*)/.exec(realm.baseUrl)![1], protocol: 'v3', serverName: realm.realmName }
  })
  return {
    [GLOBALS]: internet.globals,
    SignedFetch: internet.signed,
    ...comms,
    EngineApi: { ...comms.EngineApi, isServer: () => ({ isServer }) },
    UserIdentity: { getUserData: () => ({ data: userData(user) }), getUserPublicKey: () => ({ address }) },
    Players: {
      getConnectedPlayers: () => ({ players: identities().map(({ userId }) => ({ userId })) }),
      getPlayersInScene: () => ({
        players: world.players.all
          .filter(({ position }) => world.contains(position))
          .map(({ identity }) => ({ userId: identity.userId }))
      }),
      getPlayerData: ({ userId }: { userId: string }) => ({
        data: identities()
          .filter((each) => each.userId === userId.toLowerCase())
          .map(userData)[0]
      })
    },
    Runtime: {
      getRealm: () => ({ realmInfo: realm }),
      getWorldTime: () => ({ seconds: NOON_SECONDS }),
      getSceneInformation: () => ({ urn: LOCAL_SCENE_ID, content: content(), metadataJson: sceneJson, baseUrl: '' }),
      getExplorerInformation: () => ({ agent: 'diorama', platform: 'desktop', configurations: {} }),
      async readFile({ fileName }: { fileName: string }) {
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
      getPlatform: () => ({ platform: 'desktop' }),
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
    },
    RestrictedActions: {
      ...answering({}, 'teleportTo', 'triggerEmote', 'copyToClipboard'),
      ...answering({ success: true }, 'triggerSceneEmote', 'stopEmote'),
      movePlayerTo: (request: MovePlayerRequest) => movePlayerTo(world, request),
      // As if the player had declined.
      ...answering({ success: false }, 'changeRealm', 'openExternalUrl', 'openNftDialog', 'setCommunicationsAdapter'),
      openExplorerUi: () => ({ openResult: 4 })
    },
    UserActionModule: answering({}, 'requestTeleport'),
    EthereumController: {
      ...lacking('wallet', 'sendAsync', 'signMessage', 'requirePayment', 'convertMessageToObject'),
      getUserAccount: () => ({ address })
    },
    PortableExperiences: {
      ...lacking('portable experiences', 'spawn', 'kill', 'exit'),
      getPortableExperiencesLoaded: () => ({ loaded: [] })
    },
    Testing: {
      ...answering({}, 'plan', 'logTestResult'),
      ...lacking('screen', 'takeAndCompareScreenshot'),
      setCameraTransform({ position, rotation }: { position: Vector; rotation: Rotation }) {
        world.camera.heldAt = { position: checkedVector(position, 'setCameraTransform'), rotation }
        return {}
      }
    }
  }
}
