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
  let size = DESKTOP_SCREEN
  for (let i = renderers.length - 1; i >= 0; i--) {
    const { virtualWidth, virtualHeight } = renderers[i].options
    if ((virtualWidth ?? virtualHeight) !== undefined) size = [virtualWidth ?? 0, virtualHeight ?? 0]
  }
  // Phones are wider than 16:9, where a desktop layout would come out too small.
  return size[0] > 0 && size[0] * 9 === size[1] * 16 && device.isMobile() ? MOBILE_SCREEN : size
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
  /** The renderers in the order in which they are drawn. It is undefined when one has come or gone. */
  let drawn: { renderers: Renderer[]; elements: ReactElement[]; owners: Entity[] } | undefined
  /** What the screen was last worked out from. */
  let measured: { canvas: unknown; width: number; height: number } | undefined

  /** The same object for as long as nothing about it changes. */
  function measure(inOrder: Renderer[]): Screen {
    const canvas = canvases.getOrNull(engine.RootEntity)
    const size = virtualScreen(inOrder)
    const width = size[0]
    const height = size[1]
    // The read-only copy is made anew whenever the renderer has written the canvas.
    if (measured?.canvas === canvas && measured.width === width && measured.height === height) return screen
    measured = { canvas, width, height }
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

  function listRenderers(): NonNullable<typeof drawn> {
    const owners = [...renderers.keys()].filter((owner) => owner !== MAIN)
    const inOrder = [MAIN as typeof MAIN, ...owners].flatMap((owner) => renderers.get(owner) ?? [])
    return { renderers: inOrder, elements: inOrder.map(({ element }) => element), owners }
  }

  function remove(owner: Entity): void {
    if (renderers.delete(owner)) drawn = undefined
  }

  function render(): void {
    const { owners } = (drawn ??= listRenderers())
    for (let i = 0; i < owners.length; i++)
      if (engine.getEntityState(owners[i]) === EntityState.Removed) remove(owners[i])
    const { renderers: inOrder, elements } = (drawn ??= listRenderers())
    if (elements.length > 0) wake()
    reconciler.render(elements, (active.screen = measure(inOrder)))
  }
  const wake = coreOf(engine).systems.addSleeping('@dcl/react-ecs', render)

  function set(owner: Entity | typeof MAIN, ui: UiComponent, options?: UiRendererOptions): void {
    renderers.set(owner, toRenderer(String(owner), ui, options))
    drawn = undefined
    wake()
  }

  return {
    setUiRenderer: (ui, options) => set(MAIN, ui, options),
    addUiRenderer: set,
    removeUiRenderer: remove,
    destroy() {
      renderers.clear()
      drawn = undefined
      reconciler.render(null, screen)
    }
  }
}
