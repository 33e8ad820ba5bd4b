/**
 * Tries versions of scenes before they take over.
 *
 * A trial is a run in a thread of its own, with the server's real settings. It has no `Roster`, so no player can reach
 * it, and an overlay takes its writes. In that thread, a `TrialRun` holds back its requests and gives the verdict.
 */
import { HttpError } from '../../http.js'
import type { SceneSource } from '../../scene-source.js'
import { createStorageOverlay } from '../../storage/overlay.js'
import type { StorageService } from '../../storage/routes.js'
import { SceneRunHandle } from '../scenes/scene-run-handle.js'
import type { SceneThreadPool } from '../scenes/scene-thread-pool.js'
import type { SceneSettings } from '../scenes/thread-calls.js'
import type { Verdict } from './trial-judge.js'

export interface TrialResult extends Verdict {
  /** The last lines that the scene printed. */
  lines: string[]
}

const KEPT_LINES = 10

const stopping = (): HttpError => new HttpError(503, 'The server is stopping, so nothing was changed. Try again.')

export class Trials {
  private readonly runs = new Set<SceneRunHandle>()
  private isStopped = false

  constructor(
    private readonly threads: SceneThreadPool,
    private readonly settings: () => SceneSettings,
    private readonly quotaBytes: number | undefined
  ) {}

  /** Resolves once the trial's thread is gone. `storage` is only read. */
  async run(source: SceneSource, storage: StorageService): Promise<TrialResult> {
    if (this.isStopped) throw stopping()
    let verdict: Verdict | undefined
    let lines: string[] = []
    const run: SceneRunHandle = new SceneRunHandle(this.threads.threadFor({ source }), {
      source,
      settings: this.settings(),
      isRestart: false,
      isTrial: true,
      storage: createStorageOverlay(storage, this.quotaBytes),
      onDeliveries() {},
      onReport(report) {
        lines = [...lines, ...report.lines.map(({ text }) => text)].slice(-KEPT_LINES)
        verdict = report.verdict
        if (verdict) run.end(undefined)
      }
    })
    this.runs.add(run)
    const ending = await run.ended
    this.runs.delete(run)
    if (this.isStopped) throw stopping()
    const { failure, notes } = verdict ?? { failure: ending ?? 'The scene ended.', notes: [] }
    return { failure, notes, lines: lines.filter((line) => line !== failure) }
  }

  stop(): void {
    this.isStopped = true
    for (const run of this.runs) run.end(undefined)
  }
}
