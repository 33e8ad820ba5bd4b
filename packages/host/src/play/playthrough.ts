/** One player's scene, driven by inputs alone. The preview gives them as they happen, and a replay from a file. */
import type { Identity } from '@diorama/world'
import type { Internet, Socket } from '../internet/internet.js'
import type { Simulation, SimulationOptions } from '../runtime/simulation.js'
import { UNCONNECTED_REALM } from '../system/modules.js'
import type { Wire } from '../wire/connection.js'
import { ServerLink } from '../wire/player-session.js'
import { Hands, type PlayInput } from './inputs.js'

/** What a play starts from, besides its scene. */
export interface PlayStart {
  user: Identity
  seed: number
  startTimeMs: number
  isAuthoritative: boolean
}

export interface PlayOptions {
  /** Without it, the scene's calls wait for `answer` inputs. */
  internet?: Internet
  /** In a replay, the answers that were awaited. */
  awaited?: PlayInput[]
  /** Is told of each input as it takes effect, with the number of ticks that had begun. */
  onInput?: (ticks: number, input: PlayInput) => void
}

type Answer = PlayInput & { type: 'answer' }

/** A tick that is still going this long after an answer came must be waiting for it. */
const AWAITED_MS = 250
const NOWHERE: Wire = { send() {} }

export class Play {
  simulation!: Simulation
  hands!: Hands
  wire = NOWHERE
  internet: Internet | undefined
  private readonly link: ServerLink
  private readonly unanswered = new Map<number, (answer: Answer) => void>()
  private waiting: PlayInput[] = []
  private calls = 0
  private isBusy = true

  private constructor(
    { isAuthoritative }: PlayStart,
    private readonly options: PlayOptions
  ) {
    this.link = new ServerLink(UNCONNECTED_REALM, !isAuthoritative)
    this.internet = options.internet
  }

  static async start(
    start: PlayStart,
    options: PlayOptions,
    open: (given: PlayStart & Internet & Pick<SimulationOptions, 'comms' | 'realm'>) => Promise<Simulation>
  ): Promise<Play> {
    const play = new Play(start, options)
    play.simulation = await open({ ...start, ...play.heldInternet(), comms: play.link, realm: UNCONNECTED_REALM })
    play.hands = new Hands(play.simulation.world)
    play.link.attach(play.simulation.world)
    play.isBusy = false
    return play
  }

  get isConnected(): boolean {
    return this.link.isConnected
  }

  /** It takes effect at the start of the next tick. */
  give(input: PlayInput): void {
    this.waiting.push(input)
  }

  async tick(): Promise<void> {
    for (const input of this.waiting.splice(0)) this.apply(input)
    this.hands.point()
    this.isBusy = true
    await this.link.tick(this.simulation, this.wire)
    this.isBusy = false
  }

  private apply(input: PlayInput): void {
    this.options.onInput?.(this.simulation?.ticks ?? 0, input)
    if (input.type === 'message') this.link.onMessage(input.data)
    else if (input.type === 'closed') this.link.onClose()
    else if (input.type === 'answer') this.unanswered.get(input.call)?.(input)
    else this.hands.act(input)
  }

  /** Answers come between ticks, as inputs, so that how long they took changes nothing in a replay. */
  private hold<T>(ask: (internet: Internet) => T | Promise<T> | undefined): Promise<T> {
    const call = ++this.calls
    const { internet } = this
    return new Promise((resolve, reject) => {
      const settle = ({ value, error }: Answer): void => {
        this.unanswered.delete(call)
        if (error === undefined) resolve(value as T)
        else reject(new Error(error))
      }
      this.unanswered.set(call, settle)
      const known = this.options.awaited?.find((input) => input.type === 'answer' && input.call === call)
      if (known) return settle(known as Answer)
      if (!internet) return
      void (async () => ask(internet))().then(
        (value) => this.answered({ type: 'answer', call, value }),
        (error: Error) => this.answered({ type: 'answer', call, error: error.message })
      )
    })
  }

  private answered(answer: Answer): void {
    this.give(answer)
    const releaseIfAwaited = (): void => {
      if (!this.isBusy || !this.waiting.includes(answer)) return
      this.waiting = this.waiting.filter((input) => input !== answer)
      this.apply({ ...answer, isAwaited: true })
    }
    if (this.isBusy) setTimeout(releaseIfAwaited, AWAITED_MS)
  }

  private heldInternet(): Internet {
    return {
      fetch: (request) => this.hold((internet) => internet.fetch?.(request)),
      sign: (request, scene) => this.hold(async (internet) => (await internet.sign?.(request, scene)) ?? {}),
      openSocket: (url, protocols): Socket => {
        const socket = this.internet?.openSocket?.(url, protocols)
        return {
          send: (data) => socket?.send(data),
          close: (code, reason) => socket?.close(code, reason),
          takeEvents: () => this.hold(() => socket?.takeEvents() ?? new Promise<never>(() => {}))
        }
      }
    }
  }
}
