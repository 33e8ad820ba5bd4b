/** Runs a release as a player who arrives and stands still: offline, on the virtual clock, with storage in memory. */
import { folderOptions, type Project, type ReleaseBundles, sceneSourceOf } from '@diorama/build'
import {
  DEPLOYED_REALM,
  FIXED_START_MS,
  type SceneError,
  type SceneHost,
  type SimulatedNetwork,
  SimulatedRoom,
  SystemTimes
} from '@diorama/host'
import { startSceneInNode } from '@diorama/host/node'
import { loadEngine } from '@diorama/sandbox/node'
import type { StorageService } from '@diorama/server/storage'
import type { Diagnostic, ExplorerName, World } from '@diorama/world'
import { type Counts, countUsage, loadGeometry } from '@diorama/world/internal'

/** What one player met. Their world stays readable after they have left. */
export interface Visit {
  world: World
  ticks: number
  counts: Counts
  errors: SceneError[]
  /** Those that the scene's server met meanwhile. */
  serverErrors: SceneError[]
  diagnostics: Diagnostic[]
  /** The names of the host functions that the scene called. */
  calls: Set<string>
  systems: ReturnType<SystemTimes['perTick']>
}

/** A visit ends early after this much real time, so that a very slow scene still gets its report. */
const MAX_VISIT_MS = 20_000
/** Timing a system costs more than most systems do, so only some ticks are timed. */
const TICKS_PER_TIMING = 4
const MAX_KEPT = 100_000
const SEED = 1

const keepIn =
  <T>(list: T[]) =>
  (item: T): void =>
    void (list.length < MAX_KEPT && list.push(item))

/** Compiles the sandbox and the geometry, which the first visit would otherwise wait for. */
export const prepareVisits = (): Promise<unknown> => Promise.all([loadEngine(), loadGeometry()])

export class Venue {
  private constructor(
    private readonly project: Project,
    private readonly release: ReleaseBundles,
    private readonly room: SimulatedNetwork,
    private readonly serverErrors: SceneError[],
    readonly close: () => void
  ) {}

  /** Starts the scene's server, if it asks for one. */
  static async open(project: Project, release: ReleaseBundles): Promise<Venue> {
    const { dir, sceneJson, initialState } = project
    if (!sceneJson.authoritativeMultiplayer) {
      const room = new SimulatedRoom(SEED, {}, DEPLOYED_REALM)
      return new Venue(project, release, room, [], () => room.dispose())
    }
    const { AuthoritativeScene, SimulatedServer } = await import('@diorama/server')
    const { createStorageService, MemoryStore } = await import('@diorama/server/storage')
    const errors: SceneError[] = []
    const source = sceneSourceOf(dir, { ...(release.server ?? release.players), path: sceneJson.main }, initialState)
    const shared = { seed: SEED, realm: DEPLOYED_REALM, onRefusal() {} }
    const start = ({ storage }: { storage: StorageService }): ReturnType<typeof AuthoritativeScene.start> =>
      AuthoritativeScene.start(source, {
        ...shared,
        startTimeMs: FIXED_START_MS,
        storage,
        onLog() {},
        onError: keepIn(errors)
      })
    const room = await SimulatedServer.start({ ...shared, storage: createStorageService(new MemoryStore()), start })
    return new Venue(project, release, room, errors, () => room.dispose())
  }

  /** One player is in the room at a time. */
  async visit(explorer: ExplorerName, ticks: number): Promise<Visit> {
    const { project, release, room } = this
    const [errors, diagnostics]: [SceneError[], Diagnostic[]] = [[], []]
    const [calls, profile] = [new Set<string>(), new SystemTimes()]
    let host!: SceneHost
    const simulation = await room.join(async (setup) => {
      const started = await startSceneInNode({
        ...folderOptions(project.dir),
        realm: DEPLOYED_REALM,
        ...setup,
        bundle: { ...release.players, path: project.sceneJson.main },
        initialState: project.initialState,
        explorer,
        seed: SEED,
        startTimeMs: FIXED_START_MS,
        onLog() {},
        onError: keepIn(errors),
        onDiagnostic: keepIn(diagnostics),
        onCall: ({ name }, answer) => calls.add(name) && answer()
      })
      host = started.host
      return started.simulation
    })
    const endsAt = performance.now() + MAX_VISIT_MS
    let timedTicks = 0
    while (simulation.ticks < ticks && !simulation.ended && performance.now() < endsAt) {
      const isTimed = simulation.ticks % TICKS_PER_TIMING === TICKS_PER_TIMING - 1
      host.watchSystems(isTimed ? profile : undefined)
      timedTicks += Number(isTimed)
      await room.tick()
    }
    room.leave(simulation)
    return {
      world: simulation.world,
      ticks: simulation.ticks,
      counts: countUsage(simulation.world),
      errors,
      serverErrors: this.serverErrors.splice(0),
      diagnostics,
      calls,
      systems: profile.perTick(timedTicks)
    }
  }
}
