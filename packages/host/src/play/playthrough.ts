/**
 * One player's scene, driven by inputs alone.
 *
 * Key presses, a server's messages and the internet's answers all become inputs, which take effect between ticks. The
 * preview gives them as they happen, and a replay reads them from a recording. Both then compute the same state.
 */
import type { ExplorerName, Identity } from '@diorama/world'
import type { Internet, Socket } from '../internet/internet.js'
import type { Simulation, SimulationOptions } from '../runtime/simulation.js'
import { UNCONNECTED_REALM } from '../system/context.js'
import type { Wire } from '../wire/connection.js'
import { PlayerSession } from '../wire/player-session.js'
import { ActionDriver } from './action-driver.js'
import type { PlayInput } from './inputs.js'
import { RecordedRequests, requestNameOf } from './requests.js'

/** What a playthrough starts from, besides its scene. */
export interface PlaythroughStart {
  user: Identity
  seed: number
  startTimeMs: number
  isAuthoritative: boolean
  explorer?: ExplorerName
  /** Whether it is played on a published game's page. @unpublished */
  isPublished?: boolean
  /** Where the player was before a reload. */
  arrival?: SimulationOptions['arrival']
}

export interface PlaythroughOptions {
  /** Without it, the scene's calls wait for `answer` inputs. */
  internet?: Internet
  /** In a replay, the answers that were awaited. */
  awaited?: PlayInput[]
  /** In a replay, the names of the recorded requests. Without them, answers go to requests in the order of asking. */
  requests?: string[]
  /** This is called with the name of each request. In a replay it is called only for those that were not recorded. */
  onRequest?: (name: string) => void
  /** This is called as each input takes effect, with the number of ticks that had begun. */
  onInput?: (ticks: number, input: PlayInput) => void
}

type Answer = PlayInput & { type: 'answer' }

/** A tick that is still going this long after an answer came must be waiting for it. */
const AWAITED_MS = 250
const NOWHERE: Wire = { send() {} }

export class Playthrough {
  simulation!: Simulation
  driver!: ActionDriver
  wire = NOWHERE
  internet: Internet | undefined
  private readonly session: PlayerSession
  private readonly unanswered = new Map<number, (answer: Answer) => void>()
  private waiting: PlayInput[] = []
  private readonly recorded: RecordedRequests | undefined
  /** In a replay, the answers that are due before the scene has asked. */
  private readonly early = new Map<number, Answer>()
  private calls: number
  private isBusy = true

  private constructor(
    { isAuthoritative }: PlaythroughStart,
    private readonly options: PlaythroughOptions
  ) {
    this.session = new PlayerSession(UNCONNECTED_REALM, !isAuthoritative)
    this.internet = options.internet
    this.recorded = options.requests && new RecordedRequests(options.requests)
    this.calls = options.requests?.length ?? 0
  }

  static async start(
    start: PlaythroughStart,
    options: PlaythroughOptions,
    open: (given: PlaythroughStart & Internet & Pick<SimulationOptions, 'comms' | 'realm'>) => Promise<Simulation>
  ): Promise<Playthrough> {
    const play = new Playthrough(start, options)
    play.simulation = await open({ ...start, ...play.heldInternet(), comms: play.session, realm: UNCONNECTED_REALM })
    play.driver = new ActionDriver(play.simulation.world)
    play.session.attach(play.simulation.world)
    play.isBusy = false
    return play
  }

  get isConnected(): boolean {
    return this.session.isConnected
  }

  /** It takes effect at the start of the next tick. */
  give(input: PlayInput): void {
    this.waiting.push(input)
  }

  async tick(): Promise<void> {
    for (const input of this.waiting.splice(0)) this.apply(input)
    this.driver.point()
    this.isBusy = true
    await this.session.tick(this.simulation, this.wire)
    this.isBusy = false
  }

  private apply(input: PlayInput): void {
    this.options.onInput?.(this.simulation?.ticks ?? 0, input)
    if (input.type === 'message') this.session.onMessage(input.data)
    else if (input.type === 'closed') this.session.onClose()
    else if (input.type !== 'answer') this.driver.act(input)
    else if (this.unanswered.has(input.call)) this.unanswered.get(input.call)!(input)
    else if (this.recorded) this.early.set(input.call, input)
  }

  /** Answers come between ticks, as inputs, so that how long they took changes nothing in a replay. */
  private hold<T>(name: string, ask: (internet: Internet) => T | Promise<T> | undefined): Promise<T> {
    const recorded = this.recorded?.take(name)
    const call = recorded ?? ++this.calls
    const internet = recorded === undefined ? this.internet : undefined
    if (recorded === undefined) this.options.onRequest?.(name)
    return new Promise((resolve, reject) => {
      const settle = ({ value, error }: Answer): void => {
        this.unanswered.delete(call)
        if (error === undefined) resolve(value as T)
        else reject(new Error(error))
      }
      this.unanswered.set(call, settle)
      const known = this.options.awaited?.find((input) => input.type === 'answer' && input.call === call)
      if (known) return settle(known as Answer)
      if (this.early.has(call)) this.give(this.early.get(call)!)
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
    const sockets = new Map<string, number>()
    return {
      fetch: (request) => this.hold(requestNameOf(request), (internet) => internet.fetch?.(request)),
      sign: (request, scene) =>
        this.hold(
          `a signature for ${requestNameOf(request)}`,
          async (internet) => (await internet.sign?.(request, scene)) ?? {}
        ),
      openSocket: (url, protocols): Socket => {
        const socket = this.internet?.openSocket?.(url, protocols)
        const number = sockets.set(url, (sockets.get(url) ?? 0) + 1).get(url)
        return {
          send: (data) => socket?.send(data),
          close: (code, reason) => socket?.close(code, reason),
          takeEvents: () =>
            this.hold(`socket ${number} to ${url}`, () => socket?.takeEvents() ?? new Promise<never>(() => {}))
        }
      }
    }
  }
}
