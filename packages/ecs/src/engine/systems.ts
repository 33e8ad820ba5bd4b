import type { DioramaHost, Faults } from './faults.js'

/** `dt` is the time since the last tick, in seconds. */
export type SystemFn = (dt: number) => void
/** A system as the engine lists it. */
export type SystemItem = {
  /** Is called on every tick. */
  fn: SystemFn
  /** Systems with a higher one run earlier in the tick. */
  priority: number
  /** Names the system in errors, and for `removeSystem`. */
  name?: string
}

/** The priority of a system that is given none. Use a higher one to run before such systems. */
export const SYSTEMS_REGULAR_PRIORITY = 100000

const labels = /* @__PURE__ */ new WeakMap<SystemFn, string>()

/** Gives a function the name by which its errors are reported, and changes nothing that a scene can see. */
export function labelSystem(fn: SystemFn, label: string): SystemFn {
  if (typeof fn === 'function') labels.set(fn, label)
  return fn
}

const nameOf = ({ fn, name }: SystemItem): string => name ?? labels.get(fn) ?? fn.name
const describe = (item: SystemItem): string => `system "${nameOf(item) || 'anonymous'}"`

/** QuickJS's functions know where they are. */
const placeOf = ({ lineNumber, columnNumber }: SystemFn & { lineNumber?: number; columnNumber?: number }): string =>
  `${lineNumber}:${columnNumber}`

interface Item extends SystemItem {
  /** Whether it waits to be woken before each turn. */
  readonly sleeps: boolean
  awake: boolean
  readonly sitsOutTick: number
}

/**
 * Systems in running order: higher priority first, then as added.
 *
 * The list may change while it runs. No system is skipped for that or runs twice in a tick, and one that is added
 * after the running one runs in the same tick.
 */
export class SystemList {
  /** While it is set, it is told the name of each system as that begins, and `''` after the last. */
  mark: DioramaHost['markSystem'] = undefined
  readonly items: Item[] = []
  private awakeCount = 0
  private tick = 0
  /** The index of the running system, or -1. */
  private cursor = -1
  private running = false
  private readonly removedAfterTurn: SystemFn[] = []

  constructor(private readonly faults: Faults) {}

  add(fn: SystemFn, priority = SYSTEMS_REGULAR_PRIORITY, name?: string): void {
    if (typeof fn !== 'function')
      throw new Error(`addSystem needs a function, but got ${fn}. Pass it without calling it.`)
    const sitsOutTick = this.removedAfterTurn.includes(fn) ? this.tick : -1
    this.insert({ fn, priority, name, sleeps: false, awake: true, sitsOutTick })
    this.awakeCount++
  }

  /** Adds a system that costs nothing while it has no work. Each call of the result gives it its next turn. */
  addSleeping(name: string, fn: SystemFn, priority = SYSTEMS_REGULAR_PRIORITY): () => void {
    const item = { fn, priority, name, sleeps: true, awake: false, sitsOutTick: -1 }
    this.insert(item)
    return () => {
      if (!item.awake) this.awakeCount++
      item.awake = true
    }
  }

  remove(selector: string | SystemFn): boolean {
    const index = this.items.findIndex((each) => (typeof selector === 'string' ? each.name : each.fn) === selector)
    if (index < 0) return false
    const [{ fn, awake }] = this.items.splice(index, 1)
    if (awake) this.awakeCount--
    if (index <= this.cursor) {
      this.cursor--
      this.removedAfterTurn.push(fn)
    }
    return true
  }

  run(dt: number): void {
    if (this.awakeCount === 0) return
    if (this.running) throw new Error('engine.update was called from inside a system. The host calls it, once a tick.')
    this.running = true
    const { items, mark } = this
    const tick = ++this.tick
    for (let i = 0; i < items.length; i++) {
      const item = items[i]
      if (!item.awake || item.sitsOutTick === tick) continue
      this.cursor = i
      if (item.sleeps) {
        item.awake = false
        this.awakeCount--
      }
      if (mark) mark(nameOf(item), placeOf(item.fn))
      try {
        const { fn } = item
        const result: unknown = fn(dt)
        if (result) this.watchResult(result, item)
      } catch (error) {
        this.faults.report(error, describe(item))
      }
      // The system may have added or removed others.
      i = this.cursor
    }
    if (mark) mark('')
    this.cursor = -1
    this.running = false
    if (this.removedAfterTurn.length > 0) this.removedAfterTurn.length = 0
  }

  private watchResult(result: unknown, item: Item): void {
    if (typeof (result as PromiseLike<unknown>).then !== 'function') return
    const name = describe(item)
    this.faults.warn(
      name,
      `The ${name} is async, which the official SDK refuses: the tick does not wait for it. Move what it awaits into executeTask.`
    )
    this.faults.watch(result, name)
  }

  private insert(item: Item): void {
    if (this.items.some((each) => each.fn === item.fn)) {
      throw new Error(`The ${describe(item)} is already added. Remove it first, or add it only once.`)
    }
    let index = this.items.length
    while (index > 0 && this.items[index - 1].priority < item.priority) index--
    this.items.splice(index, 0, item)
    if (index <= this.cursor) this.cursor++
  }
}
