/** One scene as the page has it: the worker that runs it, its files, and its share of the picture. */
import type { Vector } from '@diorama/world'
import { add, cornerOf, PARCEL_METRES, parcelsOf, subtract } from '@diorama/world/internal'
import { type BirpcReturn, createBirpc } from 'birpc'
import type { Build, Problem } from '../control.js'
import {
  type DrawFrame,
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
  /** Only the scene that the player is in is asked for these. */
  inspect: PageFunctions['inspect']
  outline: PageFunctions['outline']
  warn(text: string): void
}

export class SceneView {
  readonly worker: BirpcReturn<WorkerFunctions, PageFunctions>
  readonly assets: Assets
  readonly plot: Plot
  build: Build | undefined
  /** The last of this run. */
  frame: DrawFrame | undefined
  ui: UiElement[] = []
  problems: Problem[] = []
  /** Counts the times that the scene has turned the player. The worker drops a look from before the last. */
  epoch = 0
  /** How many edits of fields and dropdowns the worker has been sent. */
  edits = 0
  private parcels = new Set<string>()

  /** `settings` are for the worker. */
  constructor(stage: Stage, settings: Record<string, string>, listeners: ViewListeners) {
    const { log, inspect, outline, warn } = listeners
    const functions: PageFunctions = {
      log,
      inspect,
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
      eventNames: ['act', 'setInterests', 'setPaused'],
      timeout: -1
    })
    this.assets = new Assets(warn)
    this.plot = stage.addPlot({
      assets: this.assets,
      tell: (action) => this.tell(action),
      pictureOfNft: (urn) => this.worker.pictureOfNft(urn)
    })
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
    this.assets.use(build)
    this.plot.entities.clear()
    this.plot.corner = cornerOf(build.sceneJson)
  }
}
