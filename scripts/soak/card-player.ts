import { Schemas } from '@diorama/ecs'
import { storeOf } from '@diorama/ecs/internal'
import { Bot } from '@diorama/server/bot'

/** Sits at the card game, and looks at each value as it arrives, even one that the same tick takes away again. */
export class CardPlayer {
  ownValues = 0
  othersValues = 0
  /** How often a tick has begun with a face whose card is not there. */
  facesWithoutCard = 0
  private readonly bot: Bot

  constructor(url: string) {
    const bot = (this.bot = new Bot(url))
    const Card = bot.engine.defineComponent('Card', { holder: Schemas.String })
    const Face = bot.engine.defineComponent('Face', { holder: Schemas.String, deal: Schemas.Int })
    const see = (_: unknown, { holder }: { holder?: string }): void =>
      void (holder === bot.address ? this.ownValues++ : this.othersValues++)
    storeOf(Card).watchers.push(see)
    storeOf(Face).watchers.push(see)
    bot.engine.addSystem(() => {
      for (const [face] of bot.engine.getEntitiesWith(Face))
        if (bot.network.getParent(face) === undefined) this.facesWithoutCard++
    })
  }

  async connect(): Promise<void> {
    await this.bot.connect({ timeoutMs: 30_000 })
  }

  close(): void {
    this.bot.close()
  }
}
