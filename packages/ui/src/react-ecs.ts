/** The `ReactEcs` namespace, which is where TypeScript looks for the factory and the types of JSX. */
import type { PBUiBackground, PBUiDropdown, PBUiInput, PBUiInputBinding, PBUiText, PBUiTransform } from '@diorama/ecs'
import type { Untyped } from '@diorama/ecs/internal'
import * as element from './element.js'
import * as hooks from './hooks.js'
import type { Listeners } from './props/types.js'

export type EntityComponents = Required<Listeners> & {
  uiTransform: PBUiTransform
  uiText: PBUiText
  uiBackground: PBUiBackground
  uiInput: PBUiInput
  uiDropdown: PBUiDropdown
  uiInputBinding: PBUiInputBinding
}

export interface EcsElements {
  entity: Partial<EntityComponents> & element.Props
}

export type Children = element.ReactNode

export declare namespace JSX {
  type ReactNode = element.ReactNode
  interface Element extends element.ReactElement<Untyped, Untyped> {}
  interface IntrinsicElements extends EcsElements {}
  interface Component {}
  type ElementType = string | ((props: Untyped) => element.ReactNode)
  type IntrinsicAttributes = { key?: element.Key }
}

export namespace ReactEcs {
  export declare namespace JSX {
    type ReactNode = element.ReactNode
    interface Element extends element.ReactElement<Untyped, Untyped> {}
    interface IntrinsicElements extends EcsElements {}
    interface Component {}
    type ElementType = string | ((props: Untyped) => element.ReactNode)
    type IntrinsicAttributes = { key?: element.Key }
  }
  export const createElement: Untyped = element.createElement
  export const Fragment = element.Fragment
  export const useState = hooks.useState
  export const useEffect = hooks.useEffect
}
