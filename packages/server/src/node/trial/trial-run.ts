import type { AuthoritativeScene } from '../../authoritative-scene.js'
import { TrialInternet } from './trial-internet.js'
import { TrialJudge, type TrialTick } from './trial-judge.js'

/** What a `SceneRunLoop` needs to run as a trial, inside the scene's thread. */
export class TrialRun {
  readonly internet = new TrialInternet()
  readonly judge = new TrialJudge()
  private firstTickAt: number | undefined

  async afterTick(scene: AuthoritativeScene): Promise<void> {
    const { internet } = this
    const main = (await scene.host.ask('dioramaMainProgress')) as TrialTick['main']
    this.judge.afterTick({
      elapsedMs: performance.now() - (this.firstTickAt ??= performance.now()),
      main,
      isStoring: scene.isStoring,
      isFetching: internet.openRequests > 0,
      heldBack: [...internet.heldBack]
    })
  }
}
