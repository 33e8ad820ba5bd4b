/** The `~system` modules of a host that has no explorer behind it. Each function takes one object and returns one. */

import type { Identity, Vector, World } from '@diorama/world'
import { checkedVector } from '@diorama/world/internal'

export type SystemFunction = (request: never) => unknown
export type SystemModules = Record<string, Record<string, SystemFunction>>

/** The files that would be deployed with a scene. */
export interface SceneFiles {
  /** Paths from the scene's folder, with forward slashes. */
  list(): string[]
  /** Finds a file as explorers do, whatever its letter case. */
  read(path: string): Promise<Uint8Array | undefined>
}

export interface FetchRequest {
  url: string
  method: string
  /** With lower-case names. */
  headers: Record<string, string>
  body?: string
}

export interface FetchResponse {
  status: number
  statusText: string
  /** With lower-case names. */
  headers: Record<string, string>
  body: string
}

export interface SystemContext {
  world: World
  /** The text of scene.json. */
  sceneJson: string
  files?: SceneFiles
  /** Answers `fetch` and `signedFetch`. */
  fetch?: (request: FetchRequest) => FetchResponse | Promise<FetchResponse>
}

interface FetchCall {
  url: string
  init?: { method?: string; headers?: Record<string, string>; body?: string }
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

function unavailable(name: string, missing: string): never {
  throw new Error(`${name} is not available: this host has no ${missing}.`)
}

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
  const target = cameraTarget ?? (avatarTarget && { ...avatarTarget, y: player.eyes.y })
  if (target) player.lookAt(target)
  if (!(duration > 0)) return { success: true }
  player.teleport(from)
  return player.glideTo(newRelativePosition, duration).then((success) => ({ success }))
}

async function fetchThrough({ fetch }: SystemContext, { url, init }: FetchCall): Promise<FetchResponse> {
  const headers = Object.fromEntries(
    Object.entries(init?.headers ?? {}).map(([name, value]) => [name.toLowerCase(), String(value)])
  )
  const request = { url, method: (init?.method ?? 'GET').toUpperCase(), headers, body: init?.body }
  return fetch ? fetch(request) : unavailable(`A request to ${url}`, 'network')
}

/** The global `fetch` is listed here, so that it is recorded and stubbed like the rest. */
export const GLOBALS = 'globals'

/** Everything but the CRDT functions of EngineApi, which belong to the tick. No two functions have one name. */
export function createSystemModules(context: SystemContext): SystemModules {
  const { world, sceneJson, files } = context
  const user = world.players.local.identity
  const identities = (): Identity[] => world.players.all.map((player) => player.identity)
  const content = (): object[] => (files?.list() ?? []).map((file) => ({ file: file.toLowerCase(), hash: file }))
  const address = user.isGuest ? undefined : user.userId
  return {
    [GLOBALS]: { fetch: (call: FetchCall) => fetchThrough(context, call) },
    EngineApi: {
      ...answering({}, 'subscribe', 'unsubscribe'),
      sendBatch: () => ({ events: [] }),
      isServer: () => ({ isServer: false })
    },
    CommunicationsController: { send: () => ({}), sendBinary: () => ({ data: [] }) },
    CommsApi: {
      ...answering({}, 'subscribeToTopic', 'unsubscribeFromTopic', 'publishData'),
      getActiveVideoStreams: () => ({ streams: [] }),
      consumeMessages: () => ({ messages: [] })
    },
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
      getRealm: () => ({ realmInfo: LOCAL_REALM }),
      getWorldTime: () => ({ seconds: NOON_SECONDS }),
      getSceneInformation: () => ({ urn: 'local', content: content(), metadataJson: sceneJson, baseUrl: '' }),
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
    Scene: { getSceneInfo: () => ({ cid: 'local', metadata: sceneJson, baseUrl: '', contents: content() }) },
    EnvironmentApi: {
      getBootstrapData: () => ({
        id: 'local',
        baseUrl: '',
        entity: { content: content(), metadataJson: sceneJson },
        useFPSThrottling: false
      }),
      isPreviewMode: () => ({ isPreview: true }),
      getPlatform: () => ({ platform: 'desktop' }),
      areUnsafeRequestAllowed: () => ({ status: false }),
      getCurrentRealm() {
        const { baseUrl, realmName } = LOCAL_REALM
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
    SignedFetch: {
      async signedFetch(call: FetchCall) {
        const response = await fetchThrough(context, call)
        return { ...response, ok: response.status >= 200 && response.status < 300 }
      },
      ...lacking('wallet', 'getHeaders')
    },
    EthereumController: {
      ...lacking('wallet', 'sendAsync', 'signMessage', 'requirePayment', 'convertMessageToObject'),
      getUserAccount: () => ({ address })
    },
    PortableExperiences: {
      ...lacking('portable experiences', 'spawn', 'kill', 'exit'),
      getPortableExperiencesLoaded: () => ({ loaded: [] })
    },
    Testing: answering({}, 'plan', 'logTestResult', 'setCameraTransform')
  }
}
