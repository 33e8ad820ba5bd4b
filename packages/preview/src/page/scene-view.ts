/** One scene as the page has it: the worker that runs it, its files, and its share of the picture. */
import type { Vector } from '@diorama/world'
import { add, cornerOf, PARCEL_METRES, parcelsOf, subtract } from '@diorama/world/internal'
import { type BirpcReturn, createBirpc } from 'birpc'
import { type Build, nameInWorkspace, type Problem } from '../control.js'
import {
  type DrawFrame,
  type Inspection,
  isEdit,
  type PageAction,
  type PageFunctions,
  PREVIEW_FAILED,
  type UiElement,
  type WorkerFunctions
} from '../frames.js'
import { Assets } from './stage/assets.js'
import type { Plot, Stage } from './stage/stage.js'

/** What a view passes on to the page. Each call names the view. */
export interface ViewListeners extends Pick<PageFunctions, 'log'> {
  onBegin(view: SceneView): void
  onFrame(view: SceneView, frame: DrawFrame): void
  onProblems(): void
  inspect(view: SceneView, inspection: Inspection): void
  /** Only the scene that the player is in is asked for outlines. */
  outline: PageFunctions['outline']
  /** A file of the scene's is missing or broken. */
  onNotice(view: SceneView, text: string): void
}

const MAX_WARNINGS = 100

export class SceneView {
  readonly worker: BirpcReturn<WorkerFunctions, PageFunctions>
  readonly assets: Assets
  readonly plot: Plot
  build: Build | undefined
  /** The last of this run. */
  frame: DrawFrame | undefined
  ui: UiElement[] = []
  problems: Problem[] = []
  /** What could not be drawn in this run. */
  readonly warnings = new Set<string>()
  /** Those of the warnings that are about a missing or broken file. */
  readonly notices: string[] = []
  /** Counts the times that the scene has turned the player. The worker drops a look from before the last. */
  epoch = 0
  /** How many edits of fields and dropdowns the worker has been sent. */
  edits = 0
  private parcels = new Set<string>()

  /** `settings` are for the worker. */
  constructor(
    stage: Stage,
    settings: Record<string, string>,
    private readonly listeners: ViewListeners
  ) {
    const { log, outline } = listeners
    const functions: PageFunctions = {
      log,
      inspect: (inspection) => listeners.inspect(this, inspection),
      outline,
      begin: (build) => {
        this.begin(build)
        listeners.onBegin(this)
      },
      draw: (frame) => {
        Object.assign(this, { frame, ui: frame.ui ?? this.ui, epoch: frame.view?.epoch ?? this.epoch })
        listeners.onFrame(this, frame)
      },
      showProblems: (problems) => {
        this.problems = problems
        listeners.onProblems()
      }
    }
    const thread = new Worker('/diorama/worker.js', { type: 'module', name: String(new URLSearchParams(settings)) })
    thread.onerror = ({ message = 'Its worker did not load.' }) =>
      functions.showProblems([{ title: PREVIEW_FAILED, text: message }])
    this.worker = createBirpc<WorkerFunctions, PageFunctions>(functions, {
      post: (message) => thread.postMessage(message),
      on: (listener) => thread.addEventListener('message', ({ data }) => listener(data)),
      eventNames: ['act', 'setInterests', 'setPaused', 'printNotice'],
      timeout: -1
    })
    this.assets = new Assets(
      (text) => this.warn(text),
      (text) => {
        this.notices.push(text)
        listeners.onNotice(this, text)
      }
    )
    this.plot = stage.addPlot({
      assets: this.assets,
      tell: (action) => this.tell(action),
      pictureOfNft: (urn) => this.worker.pictureOfNft(urn)
    })
  }

  get name(): string | undefined {
    return this.build && nameInWorkspace(this.build)
  }

  warn(text: string): void {
    if (this.warnings.has(text) || this.warnings.size >= MAX_WARNINGS) return
    this.warnings.add(text)
    this.listeners.log([{ level: 'warn', text, scene: this.name }])
  }

  /** In a workspace, puts the scene's name before a text. */
  named(text: string): string {
    return this.name ? `${this.name}: ${text}` : text
  }

  tell(action: PageAction): void {
    if (isEdit(action)) this.edits++
    void this.worker.act(action, this.epoch)
  }

  /** A point of another scene's, in this one's coordinates. */
  pointFrom(other: SceneView, point: Vector): Vector {
    return add(point, subtract(other.plot.corner, this.plot.corner))
  }

  /** Whether a point is over its parcels. */
  contains({ x, z }: Vector): boolean {
    return this.parcels.has(String([x, z].map((metres) => Math.floor(metres / PARCEL_METRES))))
  }

  private begin(build: Build): void {
    Object.assign(this, { build, frame: undefined, ui: [], parcels: new Set(parcelsOf(build.sceneJson).map(String)) })
    this.warnings.clear()
    this.notices.length = 0
    this.assets.use(build)
    this.plot.entities.clear()
    this.plot.corner = cornerOf(build.sceneJson)
  }
}
