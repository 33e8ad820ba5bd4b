/**
 * Keeps entities in line with a tree of elements, by React's rules for keys and state.
 *
 * The whole tree renders on every tick, so there is nothing to schedule: one walk calls the components, compares props
 * and links siblings. docs/ui.md says why this is not React's own reconciler.
 */
import { coreOf, type Untyped } from '@diorama/ecs/internal'
import { Box, type Stage } from './box.js'
import { type CompiledElement, propsOfCopy } from './compiled-element.js'
import { Kind } from './components.js'
import { Fragment, type Key, type ReactElement, type ReactNode } from './element.js'
import { type Instance, renderWithHooks } from './hooks.js'
import { matches, valueMatches } from './props-snapshot.js'
import type { Screen } from './screen.js'

interface Node extends Instance {
  readonly type: unknown
  readonly key: Key | null
  /** Built-in elements have one, and function components have none. */
  readonly box: Box | undefined
  /** By position among the elements. What renders nothing leaves a gap, so that its siblings keep their state. */
  children: (Node | undefined)[]
  output: ReactNode
}

const NONE: never[] = []

const createNode = (type: unknown, key: Key | null, parent: Node | undefined, box: Box | undefined): Node => ({
  type,
  key,
  box,
  parent,
  children: NONE,
  output: undefined,
  hooks: undefined,
  stale: false
})

export class Reconciler {
  private readonly root = createNode(Fragment, null, undefined, undefined)
  private readonly faults: ReturnType<typeof coreOf>['faults']
  private effects: (() => void)[] = []
  private screen!: Screen
  /** Where the walk is: the entity that the next box goes under, and the sibling before it. */
  private parent = 0
  private previous = 0

  constructor(private readonly stage: Stage) {
    this.faults = coreOf(stage.engine).faults
  }

  render(content: ReactNode, screen: Screen): void {
    this.screen = screen
    this.parent = this.previous = 0
    this.updateChildren(this.root, content)
    const { effects } = this
    if (effects.length === 0) return
    this.effects = []
    for (const effect of effects) this.faults.call(effect, undefined, 'a useEffect callback')
  }

  private update(node: Node, element: CompiledElement): void {
    const { box } = node
    if (!box) return this.updateComponent(node, element.props ?? propsOfCopy(element))

    const { parent, previous, screen } = this
    if (box.parent !== parent || box.rightOf !== previous) box.place(parent, previous)
    let children: ReactNode
    if (element.isCompiled) {
      const values = (box.given = element.values)
      const seen = box.snapshot
      let at = box.makeProps === element.makeProps && box.screen === screen ? values.length : -1
      while (at > 0 && (values[at - 1] === seen[at - 1] || valueMatches(values[at - 1], seen[at - 1]))) at--
      if (at !== 0) box.write(screen, element.makeProps)
      children = element.children
    } else {
      const props = (box.given = element.props ?? propsOfCopy(element))
      if (box.screen !== screen || box.makeProps || !matches(props, box.snapshot)) box.write(screen)
      children = props.children
    }
    if (box.holdsChildren && (children !== undefined || node.children !== NONE)) {
      this.parent = box.entity
      this.previous = 0
      this.updateChildren(node, children)
      this.parent = parent
    }
    // Explorers take the elements at the top in no order.
    this.previous = parent && box.entity
  }

  private updateComponent(node: Node, props: Untyped): void {
    const component = node.type as () => ReactNode
    const first = this.effects.length
    try {
      node.output = renderWithHooks(node, component, props, this.effects)
    } catch (error) {
      // What it rendered last stays, and so does the rest of the screen.
      this.faults.report(error, `the UI component ${component.name || 'with no name'}`)
    }
    // Children's effects run before their parent's.
    const own = this.effects.length > first ? this.effects.splice(first) : undefined
    this.updateChildren(node, node.output)
    if (own) this.effects.push(...own)
  }

  private updateChildren(node: Node, content: ReactNode): void {
    const items = Array.isArray(content) ? content : [content]
    const old = node.children
    let at = 0
    // Nearly always, each element is where it was.
    for (const count = items.length; at < count; at++) {
      const item = items[at] as ReactElement | null | undefined
      const child = old[at]
      if (child === undefined) {
        if (item || at >= old.length) break
      } else if (item && child.type === item.type && child.key === item.key) this.update(child, item as CompiledElement)
      else if (child.type === Fragment && child.key === null && Array.isArray(item)) this.updateChildren(child, item)
      else break
    }
    if (at < items.length || at < old.length) this.rearrange(node, items, at)
  }

  /** Matches the children from `from` on by key, or by position if they have none. */
  private rearrange(node: Node, items: ReactNode[], from: number): void {
    const unmatched = new Map<Key, Node>()
    for (const [at, child] of node.children.entries()) {
      if (at < from || !child) continue
      if (unmatched.has(child.key ?? at)) this.remove(child)
      else unmatched.set(child.key ?? at, child)
    }
    const elements = items.slice(from).map((item) => this.toElement(item))
    const kept = elements.map((element, i) => {
      const identity = element?.key ?? from + i
      const child = unmatched.get(identity)
      if (!element || child?.type !== element.type) return undefined
      unmatched.delete(identity)
      return child
    })
    for (const child of unmatched.values()) this.remove(child)

    const added = elements.map((element, i) => element && (kept[i] ?? this.create(element, node)))
    node.children = [...node.children.slice(0, from), ...added]
    for (const [i, child] of added.entries()) if (child) this.update(child, elements[i] as CompiledElement)
  }

  private toElement(item: ReactNode): ReactElement | undefined {
    if (Array.isArray(item)) return { type: Fragment, props: { children: item }, key: null }
    if (!item || item === true) return
    if (typeof item !== 'object') {
      this.faults.warn('ui text', `The text "${item}" is not shown: give it to a <Label value=... />.`)
    } else if (typeof item.type === 'function' || item.type === 'entity') {
      return item
    } else {
      const error = new Error(`"${item.type}" is not a component. Check the tag's import and its capital letter.`)
      this.faults.report(error, 'the UI')
    }
  }

  private create({ type, key }: ReactElement, parent: Node): Node {
    const kind = type === 'entity' ? Kind.Raw : (type as { kind?: Kind }).kind
    return createNode(type, key ?? null, parent, kind && new Box(this.stage, kind))
  }

  private remove(node: Node): void {
    for (const { cleanUp } of node.hooks ?? NONE) if (cleanUp) this.effects.push(cleanUp)
    for (const child of node.children) if (child) this.remove(child)
    if (node.box) this.stage.engine.removeEntity(node.box.entity)
  }
}
