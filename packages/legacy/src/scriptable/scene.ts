import type { BasicMaterial, Material } from '../components/materials.js'
import { engine } from '../core/engine.js'
import { guarded, warnOfLack } from '../core/reports.js'
import type { Untyped } from '../core/untyped.js'
import { getProvider, type Provider } from '../modules/web3-provider.js'
import { EventSubscriber, type IEvents, POINTER_ID } from './events.js'
import { materialOf } from './looks.js'
import { atElement, type Context, isMaterial, Node } from './node.js'
import type { ISimplifiedNode } from './props.js'
import { lackingService } from './services.js'

const RENDERER = Symbol('renderer')

/** The scene that was made last, by `mount` or by the entry file itself. */
const latest: { scene?: ScriptableScene } = {}

export abstract class ScriptableScene<Props = object, State = object> {
  props = {} as Props
  state = {} as State
  readonly [RENDERER]: Renderer<Props, State> = new Renderer(this)
  readonly eventSubscriber: EventSubscriber = new EventSubscriber(() => this[RENDERER].showAgain())
  readonly entityController: Untyped = lackingService('entityController', { eventSubscriber: this.eventSubscriber })

  /** The old explorer passed its transport, which scenes hand on. */
  constructor(..._transport: unknown[]) {
    latest.scene = this as ScriptableScene
  }

  abstract render(props: Props, state: State): Promise<ISimplifiedNode> | ISimplifiedNode

  sceneDidMount?(): Promise<void> | void
  shouldSceneUpdate?(nextProps: Props, nextState: State): Promise<boolean> | boolean
  sceneDidUpdate?(previousProps: Props, previousState: State): Promise<void> | void
  sceneWillUnmount?(): Promise<void> | void

  /** The state changes at once. Calls that come together share one render. */
  setState(change: Partial<State> | ((state: State, props: Props) => Partial<State>)): void {
    this.state = { ...this.state, ...(typeof change === 'function' ? change(this.state, this.props) : change) }
    this[RENDERER].request(false)
  }

  forceUpdate(): void {
    this[RENDERER].request(true)
  }

  subscribeTo<Name extends keyof IEvents>(event: Name, listener: (data: IEvents[Name]) => unknown): void {
    this.eventSubscriber.on(event, ({ data }) => listener(data))
  }

  getEthereumProvider(): Promise<Provider> {
    return getProvider()
  }
}

/** Renders take turns, so a slow one never lands on top of a later one. */
class Renderer<Props, State> implements Context {
  materials = new Map<string, Material | BasicMaterial>()
  private materialsByProps = new Map<string, Material | BasicMaterial>()
  private readonly root = new Node({ tag: 'scene', attrs: {}, children: [] }, engine.rootEntity)
  private tree: ISimplifiedNode | undefined
  private shownState: State | undefined
  private wanted: { isForced: boolean } | undefined
  private isBusy = false

  constructor(private readonly scene: ScriptableScene<Props, State>) {}

  request(isForced: boolean): void {
    this.wanted = { isForced: isForced || !!this.wanted?.isForced }
    if (this.isBusy) return
    this.isBusy = true
    guarded(async () => {
      await undefined
      const { isForced } = this.wanted!
      this.wanted = undefined
      try {
        await this.render(isForced)
      } finally {
        this.isBusy = false
        if (this.wanted) this.request(false)
      }
    })
  }

  showAgain(): void {
    if (!this.tree) return
    const { materialsByProps: old } = this
    this.materials = new Map()
    this.materialsByProps = new Map()
    const collect = (element: ISimplifiedNode): void => {
      if (!isMaterial(element)) return element.children.forEach(collect)
      const key = JSON.stringify(element)
      atElement(element, () => {
        const material = old.get(key) ?? materialOf(element)
        this.materialsByProps.set(key, material)
        this.materials.set(element.attrs.id, material)
      })
    }
    collect(this.tree)
    this.root.update(this.tree, { isVisible: true }, this)
  }

  listensTo(id: string): boolean {
    return this.scene.eventSubscriber.has(`${id}_click`) || this.scene.eventSubscriber.has('click')
  }

  click(elementId: string | undefined, onClick: unknown): void {
    const event = { elementId, pointerId: POINTER_ID }
    if (typeof onClick === 'function') guarded(() => onClick(event))
    if (elementId !== undefined)
      for (const name of [`${elementId}_click`, 'click']) this.scene.eventSubscriber.announce(name, event)
  }

  private async render(isForced: boolean): Promise<void> {
    const { scene, shownState } = this
    const isFirst = !this.tree
    if (!isFirst && !isForced && !(await this.isWorthIt())) return
    const { props, state } = scene
    const tree = await scene.render(props, state)
    if (tree?.tag !== 'scene') throw new Error('render() must return a <scene>. Put that around what it returns.')
    this.tree = tree
    this.shownState = state
    this.showAgain()
    // Not awaited: a hook may run for as long as the scene does.
    guarded(() => (isFirst ? scene.sceneDidMount?.() : scene.sceneDidUpdate?.(props, shownState!)))
  }

  /** While it is asked, the scene has the state that is shown, to compare the next with. */
  private isWorthIt(): Promise<boolean> | boolean {
    const { scene } = this
    const next = scene.state
    scene.state = this.shownState!
    try {
      return scene.shouldSceneUpdate?.(scene.props, next) ?? true
    } finally {
      scene.state = next
    }
  }
}

/** The bundler calls it with the entry file's default export. A file with none may have made its scene itself. */
export function mount(Scene: unknown): void {
  const isClass = typeof Scene === 'function' && Scene.prototype instanceof ScriptableScene
  const scene = isClass ? new (Scene as new () => ScriptableScene)() : latest.scene
  if (!scene) throw new Error('scene.tsx has no scene. Write "export default class MyScene extends ScriptableScene".')
  if (scene.sceneWillUnmount) warnOfLack('sceneWillUnmount', 'a scene ends with no notice; see onLeaveScene')
  scene.forceUpdate()
}
