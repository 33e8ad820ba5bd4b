/** Answers a scene's signed requests to the storage service itself, so that they never leave the server. */
import { failure, type HttpResponse } from '../http.js'
import type { FetchRequest, FetchResponse } from '@diorama/host'
import { STORAGE_ROUTE, type StorageService } from './routes.js'
import { MAX_PAGE_BYTES, MAX_VALUE_BYTES } from './store.js'

/** Where SDKs look for it, outside a preview. */
const HOSTED = ['https://storage.decentraland.org', 'https://storage.decentraland.zone']
/** Bounds what a scene that writes faster than the disk can make the server hold. */
const MAX_WAITING_BYTES = 32 * 1024 * 1024

/** A read is passed on only once there is space for the largest answer that it could have. */
const MAX_ANSWER_BYTES = MAX_PAGE_BYTES

function largestAnswerTo(method: string, path: string): number {
  if (method !== 'GET') return 0
  return STORAGE_ROUTE.exec(path)![3] === undefined ? MAX_PAGE_BYTES : MAX_VALUE_BYTES
}

export class SceneAccess {
  /** How many calls have yet to be answered. */
  waiting = 0
  private waitingBytes = 0
  private answerBytes = 0
  /** Calls that wait for room, in the order in which they were made. */
  private readonly queue: { answerBytes: number; start(): void }[] = []

  constructor(
    private readonly service: StorageService,
    private readonly baseUrl: string,
    /** The variables of `.env`, which count where none is stored. */
    private readonly variables: Record<string, string>
  ) {}

  /** Nothing for a request that is for someone else. */
  answer({ url, method, body }: FetchRequest): Promise<FetchResponse> | undefined {
    const base = [this.baseUrl, ...HOSTED].find((each) => url.startsWith(`${each}/`))
    const path = base === undefined ? '' : url.slice(base.length)
    if (!STORAGE_ROUTE.test(path)) return
    return this.call(method, path, body).then((response) => ({ ...response, statusText: '', headers: {} }))
  }

  private async call(method: string, path: string, body = ''): Promise<HttpResponse> {
    const size = path.length + body.length
    if (this.waiting > 0 && this.waitingBytes + size > MAX_WAITING_BYTES)
      return failure(429, `Over ${MAX_WAITING_BYTES} bytes wait to be stored. Await some writes before making more.`)
    const answerBytes = largestAnswerTo(method, path)
    this.waiting++
    this.waitingBytes += size
    const response = await new Promise<HttpResponse>((resolve) => {
      this.queue.push({ answerBytes, start: () => resolve(this.service({ method, path, body, isAdmin: false })) })
      this.startWhatFits()
    })
    this.waiting--
    this.waitingBytes -= size
    this.answerBytes -= answerBytes
    this.startWhatFits()
    if (response.status !== 404 || !path.startsWith('/env/')) return response
    const name = decodeURIComponent(STORAGE_ROUTE.exec(path)![3])
    if (!Object.hasOwn(this.variables, name)) return response
    return { status: 200, body: JSON.stringify({ value: this.variables[name] }) }
  }

  private startWhatFits(): void {
    const { queue } = this
    while (queue.length > 0 && this.answerBytes + queue[0].answerBytes <= MAX_ANSWER_BYTES) {
      this.answerBytes += queue[0].answerBytes
      queue.shift()!.start()
    }
  }
}
