import {
  type Entity,
  type IEngine,
  InputAction,
  type LastWriteWinElementSetComponentDefinition,
  type PBUiInput,
  type PBUiTransform,
  type PointerEventsSystem
} from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { amend, type Untyped } from '@diorama/ecs/internal'
import type { CompiledElement } from './compiled-element.js'
import { Kind } from './components.js'
import { FieldText, lastState } from './field-text.js'
import { type Snapshot, snapshotOf, snapshotOfValues, matches } from './props-snapshot.js'
import { buttonAsLabel, toEntityText, toUiBackground, toUiDropdown, toUiInput, toUiText } from './props/content.js'
import { toUiTransform } from './props/transform.js'
import type { Listeners } from './props/types.js'
import type { Screen } from './screen.js'

const LISTENERS = {
  onMouseDown: 'PointerDown',
  onMouseUp: 'PointerUp',
  onMouseEnter: 'PointerHoverEnter',
  onMouseLeave: 'PointerHoverLeave'
} as const

/** Tells whether a prop's name is that of a mouse callback, such as `onMouseDown`. */
export const isListener = (key: string): key is keyof Listeners => key in LISTENERS

const LEAVES = [Kind.Label, Kind.Button, Kind.Input, Kind.Dropdown]
const NO_INSETS = { top: 0, right: 0, bottom: 0, left: 0 }

/** What boxes are made with. */
export class Stage {
  readonly transforms: ReturnType<typeof components.UiTransform>
  readonly backgrounds: ReturnType<typeof components.UiBackground>
  readonly texts: ReturnType<typeof components.UiText>
  readonly inputs: ReturnType<typeof components.UiInput>
  readonly inputResults: ReturnType<typeof components.UiInputResult>
  readonly dropdowns: ReturnType<typeof components.UiDropdown>
  readonly dropdownResults: ReturnType<typeof components.UiDropdownResult>
  readonly bindings: ReturnType<typeof components.UiInputBinding>

  constructor(
    readonly engine: IEngine,
    readonly pointer: PointerEventsSystem
  ) {
    this.transforms = components.UiTransform(engine)
    this.backgrounds = components.UiBackground(engine)
    this.texts = components.UiText(engine)
    this.inputs = components.UiInput(engine)
    this.inputResults = components.UiInputResult(engine)
    this.dropdowns = components.UiDropdown(engine)
    this.dropdownResults = components.UiDropdownResult(engine)
    this.bindings = components.UiInputBinding(engine)
  }
}

/** The entity behind one built-in element. */
export class Box {
  readonly entity: Entity
  readonly holdsChildren: boolean
  /** The latest props, or the latest values of a compiled element. Handlers are found there. */
  given: Untyped = undefined
  /** What makes props of `given`, if that is values. */
  makeProps: CompiledElement['makeProps'] | undefined = undefined
  /** Of `given`, as it was last written. */
  snapshot: Snapshot = []
  /** The one that its lengths were worked out for. */
  screen: Screen | undefined = undefined
  parent = 0
  rightOf = 0
  private transformSnapshot: Snapshot = []
  private inputSnapshot: Snapshot = []
  private listening: (keyof Listeners)[] = []
  private fieldText: FieldText | undefined = undefined

  constructor(
    private readonly stage: Stage,
    private readonly kind: Kind
  ) {
    this.entity = stage.engine.addEntity()
    this.holdsChildren = !LEAVES.includes(kind)
    if (kind === Kind.Input || kind === Kind.Raw) {
      stage.inputResults.onChange(this.entity, (result) => {
        if (!result) return
        const { onSubmit, onChange } = this.props
        // The next render must look at the text, even if no prop has changed.
        this.screen = lastState.value = undefined
        try {
          if (result.isSubmit) onSubmit?.(result.value)
          return onChange?.(result.value)
        } finally {
          const news = !result.isSubmit ? 'typed' : onSubmit ? 'submitted' : 'entered'
          this.fieldText?.hear(result.value, news, lastState.value)
        }
      })
    }
    if (kind === Kind.Dropdown || kind === Kind.Raw) {
      stage.dropdownResults.onChange(this.entity, (result) => result && this.props.onChange?.(result.value))
    }
  }

  private get props(): Untyped {
    return this.makeProps ? this.makeProps(this.given) : this.given
  }

  /** Brings the components in line with `given`. Only those whose bytes change are sent. */
  write(screen: Screen, makeProps?: CompiledElement['makeProps']): void {
    const { stage, kind, given } = this
    // The snapshot is of other things now, and must not match even if the rest of this throws.
    if (makeProps !== this.makeProps) this.screen = undefined
    this.makeProps = makeProps
    const props = kind === Kind.Button ? buttonAsLabel(this.props) : this.props
    if (screen !== this.screen || !matches(props.uiTransform, this.transformSnapshot)) {
      this.transformSnapshot = snapshotOf(props.uiTransform)
      this.set(
        stage.transforms,
        Object.assign(this.transformOf(props, screen), { parent: this.parent, rightOf: this.rightOf })
      )
    }
    this.snapshot = makeProps ? snapshotOfValues(given) : snapshotOf(given)
    this.screen = screen

    this.set(stage.bindings, props.uiInputBinding)
    this.set(stage.backgrounds, kind === Kind.Raw ? props.uiBackground : toUiBackground(props.uiBackground))
    if (kind === Kind.Entity) this.set(stage.texts, props.uiText && toEntityText(props.uiText, screen))
    else if (kind === Kind.Label || kind === Kind.Button) this.set(stage.texts, toUiText(props, screen))
    else if (kind === Kind.Input) this.writeInput(toUiInput(props, screen), props.value)
    else if (kind === Kind.Dropdown) this.set(stage.dropdowns, toUiDropdown(props, screen))
    else if (kind === Kind.Raw) {
      this.set(stage.texts, props.uiText)
      this.set(stage.inputs, props.uiInput)
      this.set(stage.dropdowns, props.uiDropdown)
    }
    this.listen(props)
  }

  place(parent: number, rightOf: number): void {
    this.parent = parent
    this.rightOf = rightOf
    Object.assign(this.stage.transforms.getMutableOrNull(this.entity) ?? {}, { parent, rightOf })
  }

  private transformOf(props: Untyped, screen: Screen): PBUiTransform {
    if (this.kind === Kind.Raw) return { ...toUiTransform(undefined, screen), ...props.uiTransform }
    const insets =
      this.kind === Kind.ScreenInsetArea
        ? (screen.insets.device ?? NO_INSETS)
        : this.kind === Kind.InteractableArea
          ? (screen.insets.interactable ?? NO_INSETS)
          : undefined
    return toUiTransform(props.uiTransform, screen, insets)
  }

  private set<T>(component: LastWriteWinElementSetComponentDefinition<T>, value: T | undefined): void {
    if (value) amend(component, this.entity, value)
    else component.deleteFrom(this.entity)
  }

  private writeInput(input: PBUiInput, text: string | undefined): void {
    const fieldText = (this.fieldText ??= new FieldText())
    if (!fieldText.render(text) && matches(input, this.inputSnapshot)) return
    this.inputSnapshot = snapshotOf(input)
    this.stage.inputs.createOrReplace(this.entity, { ...input, value: fieldText.value })
  }

  private listen(props: Listeners): void {
    const { entity, stage, listening } = this
    for (let i = listening.length - 1; i >= 0; i--) {
      if (!props[listening[i]]) stage.pointer[`removeOn${LISTENERS[listening.splice(i, 1)[0]]}`](entity)
    }
    for (const key in props) {
      if (!isListener(key) || !props[key] || listening.includes(key)) continue
      listening.push(key)
      const opts = { button: InputAction.IA_POINTER, showFeedback: true }
      stage.pointer[`on${LISTENERS[key]}`]({ entity, opts }, (event) => this.props[key]?.(event))
    }
  }
}
