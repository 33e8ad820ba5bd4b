/** What the local server and a tab's worker ask of each other, over the control socket. */
import {
  type FetchRequest,
  type FetchResponse,
  type SigningScene,
  fileKeyOf,
  type LogLine,
  type SocketEvent,
  type Trace
} from '@diorama/host'
import type { SceneLayout } from '@diorama/world'

export const CONTROL_PATH = '/diorama/control'
/** Where a tab meets the scene's server, or the other tabs. */
export const ROOM_PATH = '/diorama/room'
/** In the query of either socket: which scene of the workspace is meant, from 0. */
export const SCENE_PARAMETER = 'member'
const CONTENT_PATH = '/content/contents/'

export interface PreviewSceneJson extends SceneLayout {
  main: string
  display?: { title?: string }
  authoritativeMultiplayer?: boolean
  skyboxConfig?: { fixedTime?: number }
  worldConfiguration?: { name?: string; skyboxConfig?: { fixedTime?: number } }
}

/** A good build. Its bundle and its `main.crdt` are among its files. */
export interface Build {
  /** Of a published scene. */
  version?: string
  sceneJson: PreviewSceneJson
  /** By path: the id under which each is served, which changes with the file. */
  files: Record<string, string>
  /** How many scenes the workspace has, this one included. */
  sceneCount?: number
  /** It is shown in place of running the scene. */
  trace?: Trace
}

export interface Problem {
  title: string
  /** With the lines of source, where they are known. */
  text: string
  /** A notice is about a file that is missing or broken. The scene runs all the same. */
  isNotice?: boolean
}

export interface ServerFunctions {
  /** Prints in the terminal that a file of the scene's is missing or broken. */
  printNotice(text: string): void
  fetch(request: FetchRequest): Promise<FetchResponse>
  sign(request: FetchRequest, scene?: SigningScene): Promise<Record<string, string>>
  openSocket(id: number, url: string, protocols: string[]): void
  sendOnSocket(id: number, data: string | Uint8Array): void
  closeSocket(id: number, code?: number, reason?: string): void
  takeSocketEvents(id: number): Promise<SocketEvent[]>
  /** Ends the requests and sockets of the scene's last run. */
  hangUp(): void
}

export interface TabFunctions {
  load(build: Build): void
  /** All that are open, of the build, of its types and of the scene's server. */
  showProblems(problems: Problem[]): void
  logServer(line: LogLine): void
}

/** What tells a scene from the others of its workspace. A scene that is alone needs no name. */
export function nameInWorkspace({ sceneCount = 1, sceneJson }: Build): string | undefined {
  return sceneCount > 1 ? `${sceneJson.display?.title ?? 'Scene'} (${sceneJson.scene.base})` : undefined
}

export function contentUrls({ files }: Build): (path: string) => string | undefined {
  const urls = new Map(
    Object.entries(files).map(([path, id]) => [fileKeyOf(path), CONTENT_PATH + encodeURIComponent(id)])
  )
  return (path) => urls.get(fileKeyOf(path))
}
