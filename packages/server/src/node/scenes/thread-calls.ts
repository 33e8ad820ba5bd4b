/** What the main thread and a scene's thread say to each other. Each run of a room has a number within its thread. */
import type { Realm } from '@diorama/host'
import type { AuthorityOptions } from '../../authoritative-scene.js'
import type { Delivery, Input, Refusal } from '../../delivery/connections.js'
import type { SceneSource } from '../../scene-source.js'
import type { StorageService } from '../../storage/routes.js'
import type { ConsoleLine } from './scene-console.js'
import type { TickErrors } from './scene-errors.js'
import type { Verdict } from '../trial/trial-judge.js'
import type { Pulse } from './hang-watch.js'

export interface SceneSettings extends Pick<AuthorityOptions, 'engine' | 'limits' | 'creationLimits'> {
  realm: Realm
  /** Whether the scene's thread lowers its priority once started, so that sockets, leases and starting rooms go first. */
  lowersPriority?: boolean
  /** The private hosts that the scene may reach; or `false` for no internet at all. */
  allowedHosts: string[] | false
}

/** What one tick did. */
export interface TickReport extends TickErrors {
  /** How long the tick took. */
  milliseconds: number
  deliveries: Delivery[]
  lines: ConsoleLine[]
  refusals: Refusal[]
  /** Why the scene has ended, if it has. */
  ending: string | undefined
  /** Whether the scene's `main` has thrown or rejected, in this tick or before. */
  hasMainFailed: boolean
  /** Only a trial comes to one. */
  verdict: Verdict | undefined
}

/** With whom a room may share its thread. A room that has none of this shares with nobody. */
export interface Sharing {
  /** The name of the scene of which the room is an instance. */
  scene: string
  /** Whether that includes the rooms of other scenes and versions. */
  withOtherScenes: boolean
}

export interface RunOrder {
  source: Omit<SceneSource, 'files'>
  /** The paths of the scene's files, which the main thread reads. */
  paths: string[]
  settings: SceneSettings
  isRestart: boolean
  isTrial?: boolean
  sharing?: Sharing
}

export interface MainFunctions {
  report(reports: [run: number, report: TickReport][]): void
  /** Sends a part of a large tick. The scene waits for each, so it cannot outrun the main thread. */
  deliver(run: number, deliveries: Delivery[]): void
  /** The run's tick waits for something that does not come. */
  hung(run: number, reason: string): void
  storage(run: number, request: Parameters<StorageService>[0]): ReturnType<StorageService>
  readFile(run: number, path: string): Promise<Uint8Array | undefined>
}

export interface ThreadFunctions {
  /** Loads what any scene needs. */
  warmUp(): Promise<void>
  /** Resolves when the scene has ended or stopped. */
  run(run: number, order: RunOrder, pulse: Pulse): Promise<void>
  take(inputs: [run: number, input: Input][]): void
  /** Lets the scene hear that its players have left, and save. Its neighbours' long ticks do not use up `patienceMs`. */
  stop(run: number, patienceMs: number): void
  /** Ends the run at once. */
  abandon(run: number): void
  heapBytes(run: number): number
}
