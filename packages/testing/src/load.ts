import type { IEngine } from '@diorama/ecs'
import { ReadWriteByteBuffer } from '@diorama/ecs/internal'
import { type SceneLink, type SceneProcess, Simulation } from '@diorama/host'
import type { Limits } from '@diorama/sandbox'
import { bundleOf } from './bundle-cache.js'
import { folderOptions, openScene, readBundle } from './open.js'
import { type SceneOptions, Session } from './session.js'
import { TestScene } from './test-scene.js'

export interface LoadOptions extends SceneOptions {
  /** A built bundle to run, an official one too, in place of the folder's source. */
  bundle?: string
  /** For `Math.random`. */
  seed?: number
  /** What `Date.now()` starts at. */
  startTime?: Date | number
  limits?: Partial<Limits>
}

const START_TIME = Date.UTC(2026, 0, 1, 12)

async function ready(session: Session): Promise<TestScene> {
  if (!session.simulation.ended) await session.settle()
  else await session.advance(0)
  return new TestScene(session)
}

/** Runs a scene in the real sandbox. When this resolves, `main` has run and the scene has had the world's first reply. */
export async function loadScene(dir = '.', options: LoadOptions = {}): Promise<TestScene> {
  const { bundle, seed = 1, startTime = START_TIME, limits } = options
  const session = new Session(options)
  session.simulation = await openScene(dir, bundle === undefined ? await bundleOf(dir) : readBundle(dir, bundle), {
    ...session.hooks,
    seed,
    limits,
    startTimeMs: Number(startTime),
    onLog: (line) => session.logs.push(line),
    onError: (error) => session.errors.push(error)
  })
  return ready(session)
}

export interface AttachOptions extends SceneOptions {
  /** A scene's folder, for its parcels, spawn point and models. */
  dir?: string
}

/** The `~system` functions of the engine that was attached last. */
export const attached: { modules?: SceneLink['modules'] } = {}
const processes = new WeakMap<IEngine, SceneProcess>()

/**
 * Runs an engine of this process against the world, with no bundle and no sandbox: for testing one system. Its console,
 * clock and `fetch` are the test's own. Attaching an engine again ends its earlier scene, but keeps its entities.
 */
export async function attachEngine(engine: IEngine, options: AttachOptions = {}): Promise<TestScene> {
  if (typeof engine?.onError !== 'function')
    throw new Error('attachEngine needs an engine: Engine(), or engine, from @dcl/sdk/ecs.')
  processes.get(engine)?.dispose()
  const session = new Session(options)
  const state = new ReadWriteByteBuffer()
  for (const component of engine.componentsIter()) component.dumpCrdtStateToBuffer(state)

  const start = async ({ renderer, modules, catalog }: SceneLink): Promise<SceneProcess> => {
    attached.modules = modules
    const restoreErrors = engine.onError((error, context) => {
      const frames = ((error as Error | undefined)?.stack ?? '')
        .split('\n')
        .flatMap((line) => /^\s+at (.*)/.exec(line)?.[1] ?? [])
      session.errors.push({
        context,
        message: (error as Error | undefined)?.message ?? String(error),
        frames: frames.slice(0, 3),
        fatal: false
      })
    })
    const process = {
      ended: false,
      tick(dt: number) {
        for (const { componentId, componentName, schema } of engine.componentsIter())
          catalog.add({ id: componentId, name: componentName, schema: schema.jsonSchema })
        return engine.update(dt)
      },
      dispose() {
        process.ended = true
        restoreErrors()
      }
    }
    const transport: Parameters<IEngine['addTransport']>[0] = {
      send: async (batch) => (process.ended ? undefined : renderer.send(batch as Uint8Array))
    }
    engine.addTransport(transport)
    renderer.onmessage = transport.onmessage
    processes.set(engine, process)
    return process
  }
  session.simulation = await Simulation.start(
    { ...folderOptions(options.dir), ...session.hooks, initialState: state.toBinary() },
    start
  )
  return ready(session)
}
