import * as ecs from '@diorama/sdk/ecs'
import { Camera } from '../camera.js'
import { ActionButton } from '../components/pointer.js'
import { guarded, warnOfLack } from '../core/reports.js'
import type { Untyped } from '../core/untyped.js'
import { Input } from '../input.js'
import type { ClickEvent, Vector3Component } from './props.js'

interface PointerEvent {
  from: Vector3Component
  direction: Vector3Component
  length: number
  pointerId: number
}

export interface IEvents {
  /** `position` counts from the scene's corner, and `cameraPosition` from that of the parcel 0,0. */
  positionChanged: { position: Vector3Component; cameraPosition: Vector3Component; playerHeight: number }
  rotationChanged: { rotation: Vector3Component; quaternion: Vector3Component & { w: number } }
  click: ClickEvent
  pointerDown: PointerEvent
  pointerUp: PointerEvent
}

export interface Binding {
  event: string
  listener: (event: Untyped, ...more: Untyped[]) => unknown
}

export const POINTER_ID = 1

/** The explorer's other events. Any further name is one that the scene emits itself. */
const LACKING = /(^|_)(setAttributes|changed|onChanged|onFocus|onBlur)$/

export class EventSubscriber {
  private bindings: Binding[] = []
  private readonly started = new Set<string>()

  private readonly onChange: () => void = () => {}

  /**
   * The scene's own subscriber is given a function to tell when what is listened to may have changed. A scene that
   * makes another passes its `entityController`, and gets that same subscriber back.
   */
  constructor(source: (() => void) | { eventSubscriber: EventSubscriber }) {
    if (typeof source !== 'function') return source.eventSubscriber
    this.onChange = source
  }

  on(event: string, listener: Binding['listener']): Binding {
    if (!this.started.has(event)) this.start(event)
    this.started.add(event)
    const binding = { event, listener }
    this.bindings = [...this.bindings, binding]
    this.onChange()
    return binding
  }

  /** Takes what `on` returned, or an event's name with or without one of its listeners. */
  off(which: Binding | string, listener?: Binding['listener']): void {
    const matches = (each: Binding): boolean =>
      each === which || (each.event === which && (!listener || each.listener === listener))
    this.bindings = this.bindings.filter((each) => !matches(each))
    this.onChange()
  }

  has(event: string): boolean {
    return this.bindings.some((each) => each.event === event)
  }

  /** For a scene's own events, whose listeners get the values as they are. */
  emit(event: string, ...values: unknown[]): void {
    for (const each of this.bindings)
      if (each.event === event) guarded(() => each.listener(values[0], ...values.slice(1)))
  }

  /** For the explorer's events, whose listeners get `{ data }`. */
  announce(event: string, data: unknown): void {
    this.emit(event, { data })
  }

  private start(event: string): void {
    if (event === 'positionChanged' || event === 'rotationChanged') this.followCamera(event)
    else if (event === 'pointerDown' || event === 'pointerUp')
      Input.instance.subscribe(
        event === 'pointerUp' ? 'BUTTON_UP' : 'BUTTON_DOWN',
        ActionButton.POINTER,
        true,
        ({ origin, direction, hit }) =>
          this.announce(event, { from: origin, direction, length: hit?.length ?? 0, pointerId: POINTER_ID })
      )
    else if (LACKING.test(event)) warnOfLack(`The event "${event}"`, 'events are components, with onChange')
  }

  private followCamera(event: 'positionChanged' | 'rotationChanged'): void {
    const { position, worldPosition, rotation, playerHeight } = Camera.instance
    const followed = event === 'positionChanged' ? position : rotation
    let last: string | undefined
    const tell = (): void => {
      if (last === (last = followed.asArray().join())) return
      if (followed === position)
        this.announce(event, { position: { ...position }, cameraPosition: { ...worldPosition }, playerHeight })
      else this.announce(event, { rotation: { ...rotation.eulerAngles }, quaternion: { ...rotation } })
    }
    ecs.engine.addSystem(tell, 1, event)
  }
}
