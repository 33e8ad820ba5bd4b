import { type Entity, EntityState, type IEngine, type PointerEventsSystem } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, warn } from '@diorama/ecs/internal'
import { Stage } from './box.js'
import { InteractableArea, ScreenInsetArea, UiEntity } from './components.js'
import type { ReactElement, ReactNode } from './element.js'
import { type Snapshot, snapshotOf, matches } from './props-snapshot.js'
import { Reconciler } from './reconciler.js'
import { active, device, type Screen } from './screen.js'

/** A function that returns a screen UI. It is called on every tick. */
export type UiComponent = () => ReactNode
/** What the UI keeps clear of: the device's notches and bars, the explorer's interface too, or nothing. */
export type UiScreenInset = 'device' | 'interactable' | 'none'

/** How a screen UI is scaled, and where it is placed. */
export type UiRendererOptions = {
  /** The screen that pixel lengths are written for: 1920 by 1080 by default. 0 turns scaling off. */
  virtualWidth?: number
  /** The height of the screen that pixel lengths are written for. Give it together with `virtualWidth`. */
  virtualHeight?: number
  /** `device` by default. */
  screenInset?: UiScreenInset
  /** Higher is in front of other renderers. Without it, one that is added later is in front. */
  zIndex?: number
}

/** The type of `ReactEcsRenderer`. */
export interface ReactBasedUiSystem {
  /** Sets the scene's main UI. The function is called on every tick. */
  setUiRenderer(ui: UiComponent, options?: UiRendererOptions): void
  /** Shows another UI, until `entity` is removed. */
  addUiRenderer(entity: Entity, ui: UiComponent, options?: UiRendererOptions): void
  /** Takes away the UI that `addUiRenderer` showed for this entity. */
  removeUiRenderer(entity: Entity): void
  /** Removes every UI and its entities. */
  destroy(): void
}

interface Renderer {
  element: ReactElement
  options: UiRendererOptions
}

const MAIN = 'main'
const WHOLE_SCREEN = { positionType: 'absolute', position: { top: 0, right: 0, bottom: 0, left: 0 } }
const DESKTOP_SCREEN = [1920, 1080]
const MOBILE_SCREEN = [1600, 720]

/** There is one for all renderers: the main one's if it gives a size, or else the first that does. */
function virtualScreen(renderers: Renderer[]): number[] {
  const given = renderers.find(({ options }) => (options.virtualWidth ?? options.virtualHeight) !== undefined)?.options
  const [width, height] = given ? [given.virtualWidth ?? 0, given.virtualHeight ?? 0] : DESKTOP_SCREEN
  // Phones are wider than 16:9, where a desktop layout would come out too small.
  return device.isMobile() && width > 0 && width * 9 === height * 16 ? MOBILE_SCREEN : [width, height]
}

function toRenderer(key: string, ui: UiComponent, options: UiRendererOptions = {}): Renderer {
  if (typeof ui !== 'function') throw new Error('A UI renderer is a function. Write () => <UiEntity ... />.')
  if ((options.virtualWidth === undefined) !== (options.virtualHeight === undefined)) {
    warn('The UI is not scaled: give both virtualWidth and virtualHeight, or neither.')
  }
  const content = { type: ui as () => ReactElement, props: {}, key }
  const { screenInset, zIndex } = options
  if (screenInset === 'none' && zIndex === undefined) return { element: content, options }
  const type = screenInset === 'none' ? UiEntity : screenInset === 'interactable' ? InteractableArea : ScreenInsetArea
  const uiTransform = screenInset === 'none' ? { ...WHOLE_SCREEN, zIndex } : { zIndex }
  return { element: { type, props: { uiTransform, children: content }, key }, options }
}

/** Makes a `ReactEcsRenderer` for another engine than the scene's. */
export function createReactBasedUiSystem(engine: IEngine, pointerSystem: PointerEventsSystem): ReactBasedUiSystem {
  const canvases = components.UiCanvasInformation(engine)
  const reconciler = new Reconciler(new Stage(engine, pointerSystem))
  const renderers = new Map<Entity | typeof MAIN, Renderer>()
  let screen: Screen = active.screen
  let screenSnapshot: Snapshot = []

  /** The same object for as long as nothing about it changes. */
  function measure(inOrder: Renderer[]): Screen {
    const canvas = canvases.getOrNull(engine.RootEntity)
    const [width, height] = virtualScreen(inOrder)
    const scale = canvas && width > 0 && height > 0 && Math.min(canvas.width / width, canvas.height / height)
    const now = {
      canvas: canvas ? { width: canvas.width, height: canvas.height, ratio: canvas.devicePixelRatio } : undefined,
      scale: scale || 1,
      insets: { device: canvas?.screenInsetArea, interactable: canvas?.interactableArea }
    }
    if (matches(now, screenSnapshot)) return screen
    screenSnapshot = snapshotOf(now)
    return (screen = now)
  }

  function render(): void {
    const inOrder: Renderer[] = []
    for (const [owner, renderer] of renderers) {
      if (owner === MAIN) inOrder.unshift(renderer)
      else if (engine.getEntityState(owner) === EntityState.Removed) renderers.delete(owner)
      else inOrder.push(renderer)
    }
    if (inOrder.length > 0) wake()
    active.screen = measure(inOrder)
    reconciler.render(
      inOrder.map(({ element }) => element),
      active.screen
    )
  }
  const wake = coreOf(engine).systems.addSleeping('@dcl/react-ecs', render)

  function set(owner: Entity | typeof MAIN, ui: UiComponent, options?: UiRendererOptions): void {
    renderers.set(owner, toRenderer(String(owner), ui, options))
    wake()
  }

  return {
    setUiRenderer: (ui, options) => set(MAIN, ui, options),
    addUiRenderer: set,
    removeUiRenderer: (entity) => void renderers.delete(entity),
    destroy() {
      renderers.clear()
      reconciler.render(null, screen)
    }
  }
}
