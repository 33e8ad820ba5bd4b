import type { SceneSource } from '../../scene-source.js'
import type { TrialResult } from '../trial/trials.js'
import type { VersionStore } from './version-store.js'

/** A room that runs a published version. */
export interface RunningRoom {
  /** As in `/health` and the log, such as `arena.2`. */
  name: string
  version: string
  players: number
  state: string
}

/** What the routes of publishing need of a single server, or of a cluster's node. */
export interface Publisher {
  readonly versions: VersionStore
  /** The folder of the browser client's page. */
  readonly pageFolder: string
  /** Throws an HttpError if nothing may be published under the name. */
  checkName?(name: string): void
  /** Starts the source beside the scene's rooms, on the scene's stored values, and harms neither. */
  tryOut(name: string, source: SceneSource): Promise<TrialResult>
  /** The scene has another current version. With `restarts`, rooms that have players change to it too. */
  changed(name: string, restarts: boolean): Promise<void>
  /** Rejects with an HttpError unless it knows every room of the scene. */
  runningRooms(name: string): Promise<RunningRoom[]>
}
