/**
 * The one way to start a scene's bundle. `diorama run`, tests, servers and the preview all come here.
 *
 * A `Simulation` owns the world and the clock. A `SceneHost` owns the sandbox in which the bundle runs. Between them lie a
 * CRDT transport and the `~system` modules. Neither has a real clock: whoever starts a scene calls `simulation.tick`.
 */
import { SceneHost, type SceneHostOptions } from './scene-host.js'
import { type SceneWiring, Simulation, type SimulationOptions } from './simulation.js'

export interface StartOptions extends SimulationOptions, Omit<SceneHostOptions, keyof SceneWiring | 'hasEntities'> {}

export interface StartedScene {
  simulation: Simulation
  host: SceneHost
}

/** Resolves once the bundle's `onStart` has run. A fault of the scene's goes to `onError`, and ends the simulation. */
export async function startScene(options: StartOptions): Promise<StartedScene> {
  const hasEntities = options.initialState !== undefined
  let host!: SceneHost
  const simulation = await Simulation.start(
    options,
    async (wiring) => (host = await SceneHost.start({ ...options, ...wiring, hasEntities }))
  )
  return { simulation, host }
}
