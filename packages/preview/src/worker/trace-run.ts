import { type Action, playTrace, type Simulation, type Trace } from '@diorama/host'
import { anglesToward, fromAngles, subtract } from '@diorama/world/internal'
import type { Build } from '../control.js'
import type { DrawFrame, Inspection } from '../frames.js'
import { filesOf, loadDraco } from './files.js'
import { Costs, inspect } from './inspection.js'
import type { Running, RunOptions } from './run.js'
import { View } from './view.js'

/** Shows a failed test's trace. The test moves the player, so the only action that counts is a picture's camera. */
export class TraceRun implements Running {
  epoch = 0
  private camera: (Action & { type: 'camera' }) | undefined

  private constructor(
    readonly simulation: Simulation,
    private readonly view: View
  ) {}

  static async start(
    build: Build,
    trace: Trace,
    { onLog, onError }: Pick<RunOptions, 'onLog' | 'onError'>
  ): Promise<TraceRun> {
    const view = new View(build.sceneJson)
    const options = { files: filesOf(build), loadDraco, sceneJson: '{}', layout: build.sceneJson, observer: view }
    onLog({ level: 'log', text: `The trace of: ${trace.title}` })
    // A trace holds no source, and the files may have changed since, so its errors get no excerpt.
    return new TraceRun(await playTrace(trace, options, onLog, (error) => onError(error, '')), view)
  }

  act(action: Action): void {
    if (action.type === 'camera') this.camera = action
  }

  async tick(): Promise<DrawFrame> {
    const { simulation, camera } = this
    if (!simulation.ended) await simulation.tick()
    const frame = {
      ...this.view.frame(simulation.world, simulation.ticks),
      view: undefined,
      hasEnded: simulation.ended
    }
    if (!camera) return frame
    const rotation = fromAngles(anglesToward(subtract(camera.target, camera.position)))
    return { ...frame, camera: { ...frame.camera, position: camera.position, rotation } }
  }

  inspect(selected: number | undefined): Inspection {
    const about = { tick: this.simulation.ticks, isConnected: false, isRecordingFull: false }
    return { ...about, ...new Costs().averages, ...inspect(this.simulation, selected) }
  }

  /** A trace has no room to join or leave, and no inputs to record. */
  connect(): void {}
  disconnect(): void {}
  record(): undefined {}

  dispose(): void {
    this.simulation.dispose()
  }
}
