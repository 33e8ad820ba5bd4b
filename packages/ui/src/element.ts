import type { Untyped } from '@diorama/ecs/internal'

/** Tells an element from its siblings, so that it keeps its entity and its state when a list changes. */
export type Key = number | string
/** A function component: it takes props and returns what to show. */
export type JSXElementConstructor<P> = (props: P) => ReactElement | null

/** What a JSX tag evaluates to: a description of UI, which is no entity yet. */
export interface ReactElement<
  P = Untyped,
  T extends string | JSXElementConstructor<Untyped> = string | JSXElementConstructor<Untyped>
> {
  /** The component that the tag names, or `entity`. */
  type: T
  /** The tag's attributes and children, without its key. */
  props: P
  /** Tells it from its siblings, if the tag gave a key. */
  key: Key | null
}

export type ReactNode = ReactElement | string | number | boolean | null | undefined | ReactNode[]
export type Props = {
  /** Tells the element from its siblings in a list. */
  key?: Key | null
  /** What stands between the element's tags. */
  children?: ReactNode
}

/** What a JSX tag compiles to. */
export function createElement(
  type: ReactElement['type'],
  given?: Props | null,
  ...children: ReactNode[]
): ReactElement {
  if (given != null && given.key === undefined) {
    if (children.length === 0) return { type, props: given, key: null }
    if (!('key' in given))
      return { type, props: { ...given, children: children.length === 1 ? children[0] : children }, key: null }
  }
  const { key, ...props } = given ?? {}
  if (children.length > 0) props.children = children.length === 1 ? children[0] : children
  return { type, props, key: key == null ? null : `${key}` }
}

/** Groups children without an entity of its own. */
export function Fragment({ children }: Props): ReactElement {
  return children as ReactElement
}

export type PropsWithChildren<P = unknown> = P & { children?: ReactNode }
export type FC<P = object> = (props: P) => ReactNode
