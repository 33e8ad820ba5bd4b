/** The observer pattern of the older event API. */
import { engine } from '@diorama/ecs'
import { coreOf, type Untyped } from '@diorama/ecs/internal'

type Callback<T> = (eventData: T, eventState: ObserverEventState) => void

export class ObserverEventState {
  /** An observer sets this to keep the event from those after it. */
  skipNextObservers = false
  mask = 0
  target?: Untyped
  currentTarget?: Untyped
  lastReturnValue?: Untyped

  constructor(mask: number, skipNextObservers?: boolean, target?: Untyped, currentTarget?: Untyped) {
    this.initalize(mask, skipNextObservers, target, currentTarget)
  }

  /** The spelling is the official one. */
  initalize(mask: number, skipNextObservers = false, target?: Untyped, currentTarget?: Untyped): ObserverEventState {
    return Object.assign(this, { mask, skipNextObservers, target, currentTarget })
  }
}

export class Observer<T> {
  unregisterOnNextCall = false
  _willBeUnregistered = false

  constructor(
    public callback: Callback<T>,
    public mask: number,
    public scope: Untyped = null
  ) {}
}

export class Observable<T> {
  /** Replaced, never changed, so that observers may come and go during an event. */
  private observers: Observer<T>[] = []

  constructor(private readonly onObserverAdded?: (observer: Observer<T>) => void) {}

  /** The observer hears of events whose mask shares a bit with its own. */
  add(
    callback: Callback<T>,
    mask = -1,
    insertFirst = false,
    scope: Untyped = null,
    unregisterOnFirstCall = false
  ): Observer<T> | null {
    if (!callback) return null
    const observer = new Observer(callback, mask, scope)
    observer.unregisterOnNextCall = unregisterOnFirstCall
    this.observers = insertFirst ? [observer, ...this.observers] : [...this.observers, observer]
    this.onObserverAdded?.(observer)
    return observer
  }

  addOnce(callback: Callback<T>): Observer<T> | null {
    return this.add(callback, undefined, undefined, undefined, true)
  }

  remove(observer: Observer<T> | null): boolean {
    if (!observer || !this.observers.includes(observer)) return false
    observer._willBeUnregistered = true
    this.observers = this.observers.filter((each) => each !== observer)
    return true
  }

  removeCallback(callback: Callback<T>, scope?: Untyped): boolean {
    return this.remove(
      this.observers.find((each) => each.callback === callback && (!scope || each.scope === scope)) ?? null
    )
  }

  /** False if an observer stopped the event. One that throws is reported, and the rest still hear. */
  notifyObservers(eventData: T, mask = -1, target?: Untyped, currentTarget?: Untyped): boolean {
    const state = new ObserverEventState(mask, false, target, currentTarget)
    state.lastReturnValue = eventData
    for (const observer of this.due(state)) {
      const call = (): unknown => (state.lastReturnValue = observer.callback.call(observer.scope, eventData, state))
      coreOf(engine).faults.call(call, undefined, 'an observer')
    }
    return !state.skipNextObservers
  }

  /** Waits for each observer before it calls the next. */
  async notifyObserversWithPromise(eventData: T, mask = -1, target?: Untyped, currentTarget?: Untyped): Promise<T> {
    const state = new ObserverEventState(mask, false, target, currentTarget)
    state.lastReturnValue = eventData
    for (const observer of this.due(state))
      state.lastReturnValue = await observer.callback.call(observer.scope, eventData, state)
    return eventData
  }

  notifyObserver(observer: Observer<T>, eventData: T, mask = -1): void {
    observer.callback(eventData, new ObserverEventState(mask))
  }

  hasObservers(): boolean {
    return this.observers.length > 0
  }

  hasSpecificMask(mask = -1): boolean {
    return this.observers.some((observer) => (observer.mask & mask) !== 0 || observer.mask === mask)
  }

  clear(): void {
    this.observers = []
  }

  clone(): Observable<T> {
    const copy = new Observable<T>()
    copy.observers = this.observers
    return copy
  }

  private *due(state: ObserverEventState): Generator<Observer<T>> {
    for (const observer of this.observers) {
      if (state.skipNextObservers) return
      if (observer._willBeUnregistered || !(observer.mask & state.mask)) continue
      if (observer.unregisterOnNextCall) this.remove(observer)
      yield observer
    }
  }
}
