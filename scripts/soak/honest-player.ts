import { setTimeout } from 'node:timers/promises'
import { components, Schemas } from '@diorama/ecs'
import { Bot } from '@diorama/server/bot'

const SAVE_INTERVAL_MS = 200

/** Walks about and stores values. It keeps each key that the server has said is stored, and looks for broken numbers. */
export class HonestPlayer {
  readonly acknowledged: string[] = []
  brokenNumbers = 0
  private readonly bot: Bot
  private readonly requests

  constructor(
    url: string,
    private readonly name: string
  ) {
    this.bot = new Bot(url)
    this.requests = this.bot.network.registerRequests({ save: { request: Schemas.String, reply: Schemas.Boolean } })
  }

  async play(end: AbortSignal): Promise<void> {
    const { bot } = this
    await bot.connect({ timeoutMs: 30_000 })
    for (let count = 0; !end.aborted; count++) {
      const key = `${this.name} ${count}`
      this.requests.request('save', key).then(
        (isStored) => isStored && this.acknowledged.push(key),
        () => {}
      )
      bot.moveTo({ ...bot.position, x: bot.position.x + (count % 20 < 10 ? 0.2 : -0.2) })
      const points = [...bot.others, ...this.transforms()].map(({ position }) => position)
      this.brokenNumbers += points.filter(({ x, y, z }) => !(Math.hypot(x, y, z) < 1e7)).length
      await setTimeout(SAVE_INTERVAL_MS)
    }
  }

  /** How many entities it has, while it has the server's state. */
  countEntities(): number {
    return this.bot.network.isStateSyncronized() ? this.transforms().length : 0
  }

  close(): void {
    this.bot.close()
  }

  private transforms(): { position: Bot['position'] }[] {
    const { engine } = this.bot
    return Array.from(engine.getEntitiesWith(components.Transform(engine)), ([, transform]) => transform)
  }
}
