/** What the worker, which runs the scene and its world, and the page, which draws them, say to each other. */
import type * as ecs from '@diorama/ecs'
import type { ComponentWith } from '@diorama/ecs/internal'
import type { Action, EntityData, LogLine } from '@diorama/host'
import type { ClipState, core, Placed, Player, Rotation, TextureMotion, Vector } from '@diorama/world'
import type { Build, Problem } from './control.js'

/** The components that decide what an entity looks and sounds like. */
export type Looks = { [Name in ComponentWith<'look'>]?: ValueOf<Name> }

export type ValueOf<Name extends keyof typeof core> = ReturnType<(typeof core)[Name]['schema']['deserialize']>

export interface Status {
  isHidden: boolean
  isOutOfBounds: boolean
  textureMotion: TextureMotion | undefined
  /** A model's clips as they stood at the scene's time `at`. They go on at their speeds until the next change. */
  clips: { at: number; states: ClipState[] }
  /** Of a player's avatar. */
  hidesNameTag: boolean
  isEmoting: boolean
}

export interface Change {
  entity: number
  /** Those that were written; `undefined` for one that was deleted. */
  looks: Looks
  status: Status
}

export interface UiElement extends Placed {
  transform: ecs.PBUiTransform
  background?: ecs.PBUiBackground
  text?: ecs.PBUiText
  input?: ecs.PBUiInput
  dropdown?: ecs.PBUiDropdown
  /** A field's text, or the index of a dropdown's option. */
  value?: string | number
  stopsPointer: boolean
  /** Whether it hears presses or releases, or is bound. */
  isPressable: boolean
  /** Whether a press on it holds buttons down. */
  isBound: boolean
}

/** The player has changed a field's text from `before`, or has pressed Enter in it. */
export interface Edit {
  type: 'edit'
  entity: number
  before: string
  text: string
  submits: boolean
}

/** `scale` is the canvas's pixels for each of the window's. */
export type Resize = Action & { type: 'resize'; scale: number }

/** What the page tells its worker that the player has done. */
export type PageAction = Action | Edit | Resize

export const isEdit = ({ type }: PageAction): boolean => type === 'edit' || type === 'select'

export interface CameraState {
  position: Vector
  rotation: Rotation
  /** Set while the camera is the player's, which the page then turns without waiting for a tick. */
  ofPlayer: { eyes: Vector; metresBehind: number; isRaised: boolean } | undefined
  degrees: number
  hasJumped: boolean
}

/** The numbers for one entity in `placements`: its id, whether it jumped, its three axes and its origin. */
export const PLACEMENT_SIZE = 14

/** One tick. Positions are in the scene's coordinates. */
export interface DrawFrame {
  tick: number
  /** The scene's time. */
  seconds: number
  player: Pick<Player, 'position' | 'view'>
  /** Where the floating origin is, in the scene's coordinates. The page draws relative to it. */
  origin: Vector
  changes: Change[]
  placements: Float64Array
  camera: CameraState
  /** Set when the scene has turned the player. Looks with an earlier epoch are then ignored. */
  view: { pitch: number; yaw: number; epoch: number } | undefined
  /** Set when it has changed, from the back to the front. */
  ui: UiElement[] | undefined
  /** The size for which it is laid out. The page scales that to the window. */
  screen: { width: number; height: number }
  touchControls: ecs.PBTouchScreenControls | undefined
  hints: { button: number; text: string }[]
  /** How many edits the page has made, if the scene has answered all of them. */
  answeredEdits?: number
  secondsOfDay: number
  /** The scene has stopped, and no further frame comes. */
  hasEnded: boolean
}

/** The title of a problem that is the preview's own, after which no frame comes. */
export const PREVIEW_FAILED = 'The preview failed'

/** What a screenshot asks of the page, in its query. */
export interface Picture {
  ticks: number
  /** Without it, the picture is the player's view from the spawn point. */
  camera?: { position: Vector; target: Vector }
}

export interface ConsoleLine extends LogLine {
  isServer?: boolean
  /** In a workspace, the name of the scene that it comes from. */
  scene?: string
  /** Whether it is the mark between two runs of that scene. */
  isMark?: boolean
}

export interface Inspection {
  tick: number
  isConnected: boolean
  isRecordingFull: boolean
  entities: { id: number; parent: number; name: string; isOutOfBounds: boolean }[]
  selected: { id: number; components: EntityData; min: Vector; max: Vector } | undefined
  /** Averages for a tick. */
  tickMs: number
  systems: [name: string, milliseconds: number][]
  bytes: number
  /** Components that the preview neither draws nor simulates, and how many entities have each. */
  undrawn: [name: string, count: number][]
  /** Each count, with the lowest limit that holds for it. */
  budgets: { kind: string; used: number; limit: number }[]
}

/** What the page wants to be shown. */
export interface Interests {
  inspects: boolean
  selected: number | undefined
  colliders: boolean
  areas: boolean
}

export interface WorkerFunctions {
  act(action: PageAction, epoch: number): void
  setInterests(interests: Interests): void
  setPaused(isPaused: boolean): void
  step(): Promise<void>
  /** Resolves once the page has all the frames and lines that were under way. Later ticks know of all earlier calls. */
  flush(): Promise<void>
  /** Without `goesToSpawn`, the player stays where they are. */
  restart(goesToSpawn: boolean): Promise<void>
  printNotice(text: string): void
  /** The address of an NFT's picture, if it can be found out. */
  pictureOfNft(urn: string): Promise<string | undefined>
  /** The text of a recording, from the scene's last start until now. */
  record(): Promise<string | undefined>
}

export interface PageFunctions {
  /** The scene starts anew, and all that was drawn is gone. */
  begin(build: Build): void
  draw(frame: DrawFrame): void
  inspect(inspection: Inspection): void
  /** Lines, counted from the origin of the last frame. */
  outline(kind: 'colliders' | 'areas', points: Float32Array): void
  log(lines: ConsoleLine[]): void
  showProblems(problems: Problem[]): void
}
