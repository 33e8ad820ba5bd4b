/**
 * A definer takes an engine and returns a core component on it, defining the component the first time. Nothing is
 * defined until one is called, which is what lets a bundle leave out the components that its scene does not use.
 */
import type {
  GrowOnlyValueSetComponentDefinition,
  LastWriteWinElementSetComponentDefinition
} from '../engine/component-types.js'
import type { IEngine } from '../engine/engine-types.js'
import type { Untyped } from '../engine/readonly.js'

export type Lww<T> = LastWriteWinElementSetComponentDefinition<T>
export type ValueSet<T> = GrowOnlyValueSetComponentDefinition<T>

export type LwwHost = Pick<IEngine, 'defineComponentFromSchema'>
export type ValueSetHost = Pick<IEngine, 'defineValueSetComponentFromSchema'>

/** A function of `components` that returns a component with one value for each entity. */
export type LwwComponentGetter<T extends Lww<Untyped>> = (engine: LwwHost) => T
/** A function of `components` that returns a component with a list of values for each entity. */
export type GSetComponentGetter<T extends ValueSet<Untyped>> = (engine: ValueSetHost) => T

/** What a component's type adds to that of a plain one. */
export type HelpersOf<Extended> = Omit<Extended, keyof Lww<unknown> | keyof ValueSet<unknown>>

/** A definer that also adds helpers, once, to the definition itself. */
export function withHelpers<Host, Base extends object, Extended extends Base>(
  define: (engine: Host) => Base,
  createHelpers: (component: Base, engine: Host) => HelpersOf<Extended>
): (engine: Host) => Extended {
  const extended = new WeakSet<Base>()
  return (engine) => {
    const component = define(engine)
    if (!extended.has(component)) {
      extended.add(component)
      Object.assign(component, createHelpers(component, engine))
    }
    return component as Extended
  }
}
