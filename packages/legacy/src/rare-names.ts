/** Globals of the old SDK that few scenes name. Most describe its wire protocol, which is not spoken here. */
import type { Observable, Observer, ObserverEventState } from '@diorama/sdk/internal/Observable'
import { ObservableComponent } from './core/component.js'
import { warnOfLack } from './core/reports.js'
import type { Untyped } from './core/untyped.js'

export enum Gizmo {
  MOVE = 'MOVE',
  ROTATE = 'ROTATE',
  SCALE = 'SCALE',
  NONE = 'NONE'
}

export enum LandRole {
  OWNER = 'owner',
  OPERATOR = 'operator'
}

export enum UIValueType {
  PERCENT,
  PIXELS
}

export class UIValue {
  value: number
  type: UIValueType

  constructor(given: string | number) {
    this.value = parseFloat(String(given))
    this.type = String(given).endsWith('%') ? UIValueType.PERCENT : UIValueType.PIXELS
  }

  toString(): string {
    return this.value + (this.type === UIValueType.PERCENT ? '%' : 'px')
  }
}

/** One callback on several observables. */
export class MultiObserver<T> {
  private watched: [Observable<T>, Observer<T> | null][] = []

  static Watch<T>(
    observables: Observable<T>[],
    callback: (event: T, state: ObserverEventState) => void,
    mask?: number,
    scope?: unknown
  ): MultiObserver<T> {
    const made = new MultiObserver<T>()
    made.watched = observables.map((observable) => [observable, observable.add(callback, mask, false, scope)])
    return made
  }

  dispose(): void {
    for (const [observable, observer] of this.watched.splice(0)) observable.remove(observer)
  }
}

/** A scene may extend it, but nothing calls back. */
export class OnUUIDEvent<_Name = string> extends ObservableComponent {
  static uuidEvent(_target: ObservableComponent, _key: string): void {}

  constructor(public callback: (event: Untyped) => void) {
    super()
    warnOfLack('OnUUIDEvent', 'use pointerEventsSystem; OnPointerDown works here')
  }
}

const SUCCESSOR = 'a scene and its renderer share components'

/** A name of the old wire. Whatever is done with it has no effect, and says so. */
const ofTheWire = (name: string): Untyped =>
  new Proxy(function () {}, {
    get: (target, key) => Reflect.get(target, key) ?? warnOfLack(name, SUCCESSOR),
    apply: () => warnOfLack(name, SUCCESSOR),
    construct: () => Object(warnOfLack(name, SUCCESSOR))
  })

/** They are defined for the sake of scenes that the official typings accept. */
export const WIRE_NAMES: Record<string, unknown> = Object.fromEntries(
  `CLASS_ID DisposableComponentCreated DisposableComponentRemoved DisposableComponentUpdated getComponentClassId
    isDisposableComponent PointerEvent PointerEventComponent PointerEventSystem RaycastEventSystem RaycastResponse
    Subscription UUIDEvent UUIDEventSystem`
    .split(/\s+/)
    .map((name) => [name, ofTheWire(name)])
)
