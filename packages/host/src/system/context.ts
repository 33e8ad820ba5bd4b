/** What the `~system` functions are given to answer from. */
import type { World } from '@diorama/world'
import type { Internet } from '../internet/internet.js'

export type SystemFunction = (request: never) => unknown
/** Functions by name, under the name of their module without `~system/`. */
export type SystemModules = Record<string, Record<string, SystemFunction>>

export type Packet =
  { bus: 'binary'; data: Uint8Array } | { bus: 'text'; message: string } | { bus: 'topic'; topic: string; data: string }

/** Carries one scene's packets to and from the others in its room. */
export interface CommsChannel {
  /** To everyone else if `to` is empty. */
  send(packet: Packet, to: string[]): void
  /** The scene's host sets this, and the channel calls it with each packet that arrives. */
  onPacket?: (packet: Packet, sender: string) => void
}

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
  /** The channel to other players. Without it, the player is alone. */
  comms?: CommsChannel
  /** `LOCAL_REALM` by default. */
  realm?: Realm
  isServer?: boolean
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

/** What a scene finds on a server that is no preview. */
export const DEPLOYED_REALM = { ...LOCAL_REALM, realmName: 'Diorama', isPreview: false }

export type Realm = typeof LOCAL_REALM

/** A scene that no content server holds has no entity id. */
export const LOCAL_SCENE_ID = 'local'
