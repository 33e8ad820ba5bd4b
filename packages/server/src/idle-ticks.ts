/**
 * Leaves a scene's code out of the ticks in which it would do nothing. Its world still steps.
 *
 * After a tick in which nothing came in or went out, the scene is asked whether it has any work. If it has none it sleeps,
 * until a player sends something, the world has news, or a call of its own is answered.
 */
import type { SceneHost, Simulation } from '@diorama/host'

/** Asking costs a call, so a scene that has said no is left alone for this many ticks. */
const TICKS_BETWEEN_QUESTIONS = 30
/** A sleeping scene still gets one tick in this many, which bounds the replies that wait for it. */
const LONGEST_SLEEP_TICKS = 30

export class IdleTicks {
  isAsleep = false
  private askAtTick = 0
  private wakeAtTick = 0

  constructor(
    private readonly simulation: Simulation,
    private readonly host: SceneHost
  ) {}

  async tick(seconds: number, hasInputs: boolean): Promise<void> {
    const { simulation, host } = this
    const hadNews = hasInputs || simulation.hasNews
    this.isAsleep &&= !hadNews && simulation.ticks < this.wakeAtTick && host.skipTick(seconds)
    if (this.isAsleep) return simulation.stepWorld(seconds)

    await simulation.tick(seconds)
    // News reaches a scene at the end of one tick, and is applied in the next.
    if (hadNews || simulation.hasNews || simulation.ticks < this.askAtTick) return
    this.isAsleep = await host.isIdle()
    this.wakeAtTick = simulation.ticks + LONGEST_SLEEP_TICKS
    if (!this.isAsleep) this.askAtTick = simulation.ticks + TICKS_BETWEEN_QUESTIONS
  }
}
