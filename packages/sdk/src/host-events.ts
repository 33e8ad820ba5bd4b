/** The events that a host delivers through `sendBatch`. A scene that subscribes to none never asks for them. */
import { engine } from '@diorama/ecs'
import { coreOf } from '@diorama/ecs/internal'
import { type ManyEntityAction, sendBatch, type SendBatchResponse, subscribe } from '~system/EngineApi'
import { hooks } from './hooks.js'
import { Observable } from './internal/Observable.js'

const subscribed = new Map<string, Observable<never>>()

export async function pollEvents(send: (body: ManyEntityAction) => Promise<SendBatchResponse>): Promise<void> {
  const { events = [] } = await send({ actions: [] })
  for (const { generic } of events) {
    const observable = generic && subscribed.get(generic.eventId)
    if (!observable) continue
    const notify = (): unknown => observable.notifyObservers(JSON.parse(generic.eventData) as never)
    coreOf(engine).faults.call(notify, undefined, `the host's "${generic.eventId}" event`)
  }
}

export function hostEvent<T>(eventId: string): Observable<T> {
  const observable: Observable<T> = new Observable<T>(() => {
    if (subscribed.has(eventId)) return
    subscribed.set(eventId, observable as unknown as Observable<never>)
    hooks.afterTick = () => pollEvents(sendBatch)
    coreOf(engine).faults.watch(subscribe({ eventId }), `the subscription to "${eventId}"`)
  })
  return observable
}

export const onCommsMessage = /* @__PURE__ */ hostEvent<{ sender: string; message: string }>('comms')
