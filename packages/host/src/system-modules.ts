/** The `~system` modules of a host that has no explorer behind it. Each function takes one object and returns one. */

export type SystemFunction = (request: never) => unknown
export type SystemModules = Record<string, Record<string, SystemFunction>>

export interface Identity {
  /** A lower-case Ethereum address. */
  userId: string
  displayName: string
  isGuest: boolean
}

export interface SystemContext {
  /** The text of scene.json. */
  sceneJson: string
  user: Identity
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

export function unavailable(name: string, missing: string): never {
  throw new Error(`${name} is not available: this host has no ${missing}.`)
}

const lacking = (missing: string, ...names: string[]): Record<string, SystemFunction> =>
  Object.fromEntries(names.map((name) => [name, () => unavailable(name, missing)]))

/** Everything but the CRDT functions of EngineApi, which belong to the tick. */
export function createSystemModules({ sceneJson, user }: SystemContext): SystemModules {
  const address = user.isGuest ? undefined : user.userId
  return {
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
      ...answering({ players: [] }, 'getPlayersInScene', 'getConnectedPlayers'),
      getPlayerData: ({ userId }: { userId: string }) => ({
        data: userId.toLowerCase() === user.userId ? userData(user) : undefined
      })
    },
    Runtime: {
      getRealm: () => ({ realmInfo: LOCAL_REALM }),
      getWorldTime: () => ({ seconds: NOON_SECONDS }),
      getSceneInformation: () => ({ urn: 'local', content: [], metadataJson: sceneJson, baseUrl: '' }),
      getExplorerInformation: () => ({ agent: 'diorama', platform: 'desktop', configurations: {} }),
      ...lacking('files', 'readFile')
    },
    Scene: { getSceneInfo: () => ({ cid: 'local', metadata: sceneJson, baseUrl: '', contents: [] }) },
    EnvironmentApi: {
      getBootstrapData: () => ({
        id: 'local',
        baseUrl: '',
        entity: { content: [], metadataJson: sceneJson },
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
      ...answering({ success: true }, 'movePlayerTo', 'triggerSceneEmote', 'stopEmote'),
      // As if the player had declined.
      ...answering({ success: false }, 'changeRealm', 'openExternalUrl', 'openNftDialog', 'setCommunicationsAdapter'),
      openExplorerUi: () => ({ openResult: 4 })
    },
    UserActionModule: answering({}, 'requestTeleport'),
    SignedFetch: lacking('network', 'signedFetch', 'getHeaders'),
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
