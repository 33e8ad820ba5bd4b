/** `@dcl/sdk/atom`: a value that may not be there yet, and that others can wait for and follow. */
import { future } from './future.js'

type Listener<T> = (value: T) => void

interface Changes<T> {
  add(listener: Listener<T>): Listener<T>
  addOnce(listener: Listener<T>): void
  remove(listener: Listener<T>): void
  notifyObservers(value: T): void
}

export interface Atom<T> {
  /** The value, as soon as there is one. */
  deref(): Promise<T>
  getOrNull(): T | null
  /** Tells of each new value. */
  observable: Changes<T>
  /** Sets the value, and returns the one before. */
  swap(value: T): T | void
  /** Calls `listener` with the present value, if there is one, and with each later one. */
  pipe(listener: (value: T) => void | Promise<void>): Promise<void>
}

function createChanges<T>(): Changes<T> {
  /** Whether each listener is for one value only. */
  const listeners = new Map<Listener<T>, boolean>()
  return {
    add(listener) {
      listeners.set(listener, false)
      return listener
    },
    addOnce: (listener) => void listeners.set(listener, true),
    remove: (listener) => void listeners.delete(listener),
    notifyObservers(value) {
      for (const [listener, isOnce] of Array.from(listeners)) {
        if (isOnce) listeners.delete(listener)
        listener(value)
      }
    }
  }
}

export function Atom<T>(initial?: T): Atom<T> {
  const observable = createChanges<T>()
  const first = future<T>()
  let held: { value: T } | undefined = initial === undefined ? undefined : { value: initial }
  return {
    observable,
    deref: () => (held ? Promise.resolve(held.value) : first),
    getOrNull: () => (held ? held.value : null),
    swap(value) {
      const before = held
      if (before && before.value === value) return value
      held = { value }
      first.resolve(value)
      observable.notifyObservers(value)
      return before?.value
    },
    async pipe(listener) {
      observable.add(listener)
      if (held) await listener(held.value)
    }
  }
}
