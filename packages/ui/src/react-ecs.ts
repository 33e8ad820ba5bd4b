/** The `ReactEcs` namespace, which is where TypeScript looks for the factory and the types of JSX. */
import type { PBUiBackground, PBUiDropdown, PBUiInput, PBUiInputBinding, PBUiText, PBUiTransform } from '@diorama/ecs'
import type { Untyped } from '@diorama/ecs/internal'
import * as element from './element.js'
import * as hooks from './hooks.js'
import type { Listeners } from './props/types.js'

/** The props of the bare `<entity>` tag: UI components as the protocol has them, with no conversion of units. */
export type EntityComponents = Required<Listeners> & {
  /** The element's layout, with every length and unit as a field of its own. */
  uiTransform: PBUiTransform
  /** Text to draw in the element. */
  uiText: PBUiText
  /** A colour or an image behind its content. */
  uiBackground: PBUiBackground
  /** Makes the element a text field. */
  uiInput: PBUiInput
  /** Makes the element a list to pick from. */
  uiDropdown: PBUiDropdown
  /** Input actions that count as held while it is pressed. */
  uiInputBinding: PBUiInputBinding
}

/** The tags that JSX takes in lower case. */
export interface EcsElements {
  /** An element made of raw UI components. `UiEntity` is easier to use. */
  entity: Partial<EntityComponents> & element.Props
}

/** The type for a component's `children` prop: elements, lists of them, or nothing. */
export type Children = element.ReactNode

/** The types by which TypeScript checks JSX. */
export declare namespace JSX {
  /** Anything that a component may return or hold as a child. */
  type ReactNode = element.ReactNode
  /** The type of a JSX expression. */
  interface Element extends element.ReactElement<Untyped, Untyped> {}
  /** The tags that are written in lower case. */
  interface IntrinsicElements extends EcsElements {}
  /** An empty type that older scenes name. Components are functions. */
  interface Component {}
  /** What may stand as a tag. */
  type ElementType = string | ((props: Untyped) => element.ReactNode)
  /** The props that every tag takes. */
  type IntrinsicAttributes = {
    /** Tells the element from its siblings, so that it keeps its state when a list changes. */
    key?: element.Key
  }
}

/**
 * Holds the JSX factory and the hooks. Import it in every `.tsx` file, even one that never names it, since tags compile
 * to its `createElement`.
 */
export namespace ReactEcs {
  /** The types by which TypeScript checks JSX. */
  export declare namespace JSX {
    /** Anything that a component may return or hold as a child. */
    type ReactNode = element.ReactNode
    /** The type of a JSX expression. */
    interface Element extends element.ReactElement<Untyped, Untyped> {}
    /** The tags that are written in lower case. */
    interface IntrinsicElements extends EcsElements {}
    /** An empty type that older scenes name. Components are functions. */
    interface Component {}
    /** What may stand as a tag. */
    type ElementType = string | ((props: Untyped) => element.ReactNode)
    /** The props that every tag takes. */
    type IntrinsicAttributes = {
      /** Tells the element from its siblings, so that it keeps its state when a list changes. */
      key?: element.Key
    }
  }
  /** Makes an element from a component, its props and its children. JSX tags compile to calls of it. */
  export const createElement: Untyped = element.createElement
  /** Groups children without a box of its own. `<>` and `</>` stand for it. */
  export const Fragment = element.Fragment
  /**
   * Keeps a value between a component's renders, and returns it with a function that sets it. A new value shows in the
   * next tick. Call it at the top of the component, and never in a condition.
   *
   * @example
   * ```tsx
   * import { Button, ReactEcs, ReactEcsRenderer } from '@dcl/sdk/react-ecs'
   *
   * function Counter() {
   *   const [count, setCount] = ReactEcs.useState(0)
   *   return <Button value={`Clicks: ${count}`} onMouseDown={() => setCount(count + 1)} />
   * }
   * ReactEcsRenderer.setUiRenderer(() => <Counter />)
   * ```
   */
  export const useState = hooks.useState
  /**
   * Runs a function after the first render, and after each in which a dependency changed. With no list it runs on every
   * tick. What the function returns is called before its next run, and when the component goes.
   *
   * @example
   * ```tsx
   * import { timers } from '@dcl/sdk/ecs'
   * import { Label, ReactEcs } from '@dcl/sdk/react-ecs'
   *
   * function Hint() {
   *   const [isShown, setShown] = ReactEcs.useState(true)
   *   ReactEcs.useEffect(() => {
   *     const id = timers.setTimeout(() => setShown(false), 3000)
   *     return () => timers.clearTimeout(id)
   *   }, [])
   *   return isShown ? <Label value="Press E to open" /> : null
   * }
   * ```
   */
  export const useEffect = hooks.useEffect
}
