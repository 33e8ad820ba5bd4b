/**
 * An element whose props are made only when something needs them. `build/optimise/elements.ts` turns JSX into these.
 *
 * To a scene it is an element like any other. Once the scene has looked at its props, it may have changed them, so the
 * reconciler goes by those from then on.
 */
import type { Untyped } from '@diorama/ecs/internal'
import type { Key, ReactElement, ReactNode } from './element.js'

export class CompiledElement implements ReactElement {
  key: Key | null
  /** Whether `values` stand for the props. It is on the prototype, so that a copy with other props lacks it. */
  declare isCompiled: boolean

  constructor(
    readonly type: ReactElement['type'],
    readonly makeProps: (values: unknown[]) => Untyped,
    readonly values: unknown[],
    readonly children?: ReactNode,
    keyIndex?: number
  ) {
    this.key = keyIndex === undefined || values[keyIndex] == null ? null : `${values[keyIndex]}`
  }

  get props(): Untyped {
    return (this.props = propsFrom(this))
  }

  set props(value: Untyped) {
    Object.defineProperties(this, {
      props: { value, writable: true, enumerable: true, configurable: true },
      isCompiled: { value: false }
    })
  }

  toJSON(): ReactElement {
    return { type: this.type, props: this.props, key: this.key }
  }
}
CompiledElement.prototype.isCompiled = true

function propsFrom({ makeProps, values, children }: CompiledElement): Untyped {
  return children === undefined ? makeProps(values) : { ...makeProps(values), children }
}

/** A spread copies the fields of a compiled element, and not the accessor of its props. */
export const propsOfCopy = (copy: CompiledElement): Untyped => ('makeProps' in copy ? propsFrom(copy) : undefined)
