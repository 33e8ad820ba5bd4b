import type { Untyped } from '@diorama/ecs/internal'
import type { Props, ReactElement, ReactNode } from './element.js'
import { lastState } from './field-text.js'

export type SetStateAction<T> = T | ((previous: T) => T)
export type Dispatch<T> = (action: SetStateAction<T>) => void
export type DependencyList = readonly unknown[]
export type EffectCallback = () => void | (() => void)

export interface Hook {
  value: Untyped
  dependencies?: DependencyList
  cleanUp?: () => void
}

/** One use of a function component: what its hooks keep between renders. */
export interface Instance {
  readonly parent: Instance | undefined
  hooks: Hook[] | undefined
  /** Whether its state has changed since it last rendered. */
  stale: boolean
  provides?: { context: Context<unknown>; value: unknown }
  /** The providers that it has read, each with the value that it saw. */
  consumed?: Map<NonNullable<Instance['provides']>, unknown>
}

export interface Context<T> {
  Provider: (props: Props & { value: T }) => ReactElement
  defaultValue: T
}

let current: Instance | undefined
let nextHook = 0
let dueEffects: (() => void)[] = []

/** Calls a component with its hooks in place. Its effects that are due go into `effects`. */
export function renderWithHooks(
  instance: Instance,
  component: (props: Props) => ReactNode,
  props: Props,
  effects: (() => void)[]
): ReactNode {
  current = instance
  nextHook = 0
  dueEffects = effects
  try {
    return component(props)
  } finally {
    current = undefined
  }
}

function rendering(): Instance {
  if (current) return current
  throw new Error('A hook was called outside a component. Call hooks only at the top of a component function.')
}

function takeHook(create: (instance: Instance) => unknown): Hook {
  const instance = rendering()
  return ((instance.hooks ??= [])[nextHook++] ??= { value: create(instance) })
}

const nothing = (): undefined => undefined

function isOutdated({ dependencies: before }: Hook, now: DependencyList | undefined): boolean {
  return !before || !now || before.length !== now.length || now.some((each, i) => !Object.is(each, before[i]))
}

export function useReducer<State, Action, Seed = State>(
  reducer: (state: State, action: Action) => State,
  seed: Seed,
  initialize?: (seed: Seed) => State
): [State, (action: Action) => void] {
  const { value: cell } = takeHook((instance) => ({
    state: initialize ? initialize(seed) : seed,
    dispatch(action: Action): void {
      lastState.value = cell.state = cell.reducer(cell.state, action)
      instance.stale = true
    }
  }))
  cell.reducer = reducer
  return [cell.state, cell.dispatch]
}

const applyAction = <T>(state: T, action: SetStateAction<T>): T =>
  typeof action === 'function' ? (action as (previous: T) => T)(state) : action
const initialState = <T>(initial: T | (() => T)): T => applyAction(undefined as T, initial)

/** A value that lasts between renders. A new one shows in the next tick. */
export function useState<T>(initial: T | (() => T)): [T, Dispatch<T>] {
  return useReducer<T, SetStateAction<T>, T | (() => T)>(applyAction, initial, initialState)
}

/** Runs after the render in which a dependency changed. What it returns runs before the next run, and on removal. */
export function useEffect(effect: EffectCallback, dependencies?: DependencyList): void {
  const hook = takeHook(nothing)
  if (!isOutdated(hook, dependencies)) return
  hook.dependencies = dependencies
  dueEffects.push(() => {
    const { cleanUp } = hook
    hook.cleanUp = undefined
    cleanUp?.()
    const result = effect()
    if (typeof result === 'function') hook.cleanUp = result
    // An async effect's failure is reported by whoever runs this.
    return result
  })
}

export function useMemo<T>(compute: () => T, dependencies?: DependencyList): T {
  const hook = takeHook(nothing)
  if (isOutdated(hook, dependencies)) {
    hook.value = compute()
    hook.dependencies = dependencies
  }
  return hook.value
}

export function useCallback<T>(callback: T, dependencies?: DependencyList): T {
  return useMemo(() => callback, dependencies)
}

export function useRef<T>(initial?: T): { current: T } {
  return takeHook(() => ({ current: initial })).value
}

export function createContext<T>(defaultValue: T): Context<T> {
  const context: Context<T> = {
    defaultValue,
    Provider({ value, children }) {
      ;(rendering().provides ??= { context: context as Context<unknown>, value }).value = value
      return children as ReactElement
    }
  }
  return context
}

export function useContext<T>(context: Context<T>): T {
  const instance = rendering()
  let provider = instance.parent
  while (provider && provider.provides?.context !== context) provider = provider.parent
  if (!provider?.provides) return context.defaultValue
  ;(instance.consumed ??= new Map()).set(provider.provides, provider.provides.value)
  return provider.provides.value as T
}

function shallowlyEqual<P extends object>(before: P, now: P): boolean {
  const keys = Object.keys(now) as (keyof P)[]
  return keys.length === Object.keys(before).length && keys.every((key) => Object.is(before[key], now[key]))
}

/** A component that is called again only when its props, its state or a context that it reads has changed. */
export function memo<P extends object, Result>(
  component: (props: P) => Result,
  areEqual: (before: P, now: P) => boolean = shallowlyEqual
): (props: P) => Result {
  return (props) => {
    const instance = rendering()
    const last = takeHook(nothing)
    for (const [provided, seen] of instance.consumed ?? []) instance.stale ||= !Object.is(provided.value, seen)
    if (!last.value || instance.stale || !areEqual(last.value.props, props)) {
      instance.stale = false
      last.value = { props, result: component(props) }
    }
    return last.value.result
  }
}
