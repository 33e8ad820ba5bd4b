import type { Entity, GrowOnlyValueSetComponentDefinition, ISchema } from '@diorama/ecs'
import { type EntityData, shortName, type Simulation } from '@diorama/host'
import type { ClipState, Extents, MediaPlayback, Placed, Player, Pose, Rect, Rotation, Vector } from '@diorama/world'
import { snapshotOf } from './snapshot.js'

/** A component's definition, or its name: `'Transform'`, `'game::Score'`. */
export type ComponentKey<T = unknown> =
  | string
  | {
      /** Its number on the wire. */
      readonly componentId: number
      /** For the messages of failures. */
      readonly componentName: string
      /** How its bytes are read. */
      readonly schema: ISchema<T>
    }

export function componentLabel(component: ComponentKey): string {
  return shortName(typeof component === 'string' ? component : component.componentName)
}

export function allEntities(simulation: Simulation): TestEntity[] {
  return simulation.world.state.entities().map((id) => new TestEntity(simulation, id))
}

/** An entity as the renderer has it. It is a live view: each read gives the present state. */
export class TestEntity {
  /** The number by which the scene's own code knows it. */
  readonly id: Entity
  // Private for real, so that a failing `expect` does not print the whole world.
  readonly #simulation: Simulation

  constructor(simulation: Simulation, id: number) {
    this.id = id as Entity
    this.#simulation = simulation
  }

  /** @internal */
  get simulation(): Simulation {
    return this.#simulation
  }

  /** False once it has been removed, or has no component left. */
  get exists(): boolean {
    return this.#simulation.world.state.componentIds(this.id).length > 0
  }

  /** All of them, by name. */
  get components(): EntityData {
    return this.#simulation.catalog.read(this.#simulation.world.state, this.id)
  }

  /** Whether it has a component, given by its definition or its name. */
  has(component: ComponentKey): boolean {
    return this.getOrNull(component) !== null
  }

  /** A grow-only component comes as an array, oldest first. */
  getOrNull<T>(component: GrowOnlyValueSetComponentDefinition<T>): T[] | null
  getOrNull<T = unknown>(component: ComponentKey<T>): T | null
  getOrNull(component: ComponentKey): unknown {
    const { catalog, world } = this.#simulation
    if (typeof component !== 'string' && component?.componentId === undefined)
      throw new Error(`${component} is not a component. Give its definition or its name.`)
    const [id, schema] =
      typeof component === 'string' ? [catalog.idOf(component)] : [component.componentId, component.schema]
    const isUnknown = typeof component === 'string' && catalog.nameOf(id) === undefined
    if (isUnknown && !world.state.entities().some((entity) => world.state.componentIds(entity).includes(id)))
      throw new Error(
        `The scene has no component called "${component}". Check its spelling, and give a custom one's full name.`
      )
    return catalog.readComponent(world.state, this.id, id, schema) ?? null
  }

  /** A component's value, as `getOrNull` gives it. It fails, listing what the entity has, if there is none. */
  get<T>(component: GrowOnlyValueSetComponentDefinition<T>): T[]
  get<T = unknown>(component: ComponentKey<T>): T
  get(component: ComponentKey): unknown {
    const value = this.getOrNull(component)
    if (value === null) throw new Error(this.explainMissing(component))
    return value
  }

  /** In the scene, through all parents, attachments and billboards. */
  get position(): Vector {
    return this.pose().position
  }

  /** In the scene, through all parents, attachments and billboards. */
  get rotation(): Rotation {
    return this.pose().rotation
  }

  /** With billboards turned to `viewer`, who is the local player by default. */
  pose(viewer?: { readonly avatar: Player }): Pose {
    return this.#simulation.world.poseOf(this.id, viewer?.avatar)
  }

  /** The box round its meshes. */
  get extents(): Extents {
    return this.#simulation.world.extentsOf(this.id)
  }

  /** Whether it has something to draw, and is neither hidden nor out of bounds. It may still be behind something. */
  get isVisible(): boolean {
    const { world } = this.#simulation
    const shown = this.has('UiTransform') && this.placed?.shown
    return shown ? shown.width * shown.height > 0 : world.isVisible(this.id)
  }

  /** Where an element of the screen UI is; nothing if it is not displayed. */
  get rect(): Rect | undefined {
    return this.placed?.rect
  }

  /** @internal */
  get placed(): Placed | undefined {
    return this.#simulation.world.screen.elements.find(({ entity }) => entity === this.id)
  }

  /** What a text field holds, or the option that a dropdown shows. */
  get value(): string | undefined {
    return this.#simulation.world.screen.valueOf(this.id)
  }

  /** For an element that scrolls: how far it has, and how far it can, in pixels. */
  get scroll(): Placed['scroll'] {
    return this.placed?.scroll
  }

  /** The clips that have a say in its model's pose. One that has ended and holds its pose is among them. */
  get clips(): ClipState[] {
    return this.#simulation.world.clipsOf(this.id)
  }

  /** Where its sound, its stream and its video have got to. */
  get media(): MediaPlayback[] {
    return this.#simulation.world.media.playbackOf(this.id)
  }

  /** Where a node of its model is in the scene, as the clips have moved it. */
  positionOfNode(name: string): Vector {
    return this.#simulation.world.positionOfNode(this.id, name)
  }

  /** The root has itself. */
  get parent(): TestEntity {
    return new TestEntity(this.#simulation, this.#simulation.world.parentOf(this.id))
  }

  /** It and all below it, as text for `toMatchSnapshot`. */
  snapshot(): string {
    return snapshotOf(allEntities(this.#simulation), this)
  }

  /** @internal */
  explainMissing(component: ComponentKey): string {
    const held = Object.keys(this.components).join(', ')
    const reason = this.#simulation.world.state.isDeleted(this.id)
      ? 'It has been removed'
      : `It has: ${held || 'nothing'}`
    return `${this} has no ${componentLabel(component)}. ${reason}.`
  }

  /** Such as `"door" (entity 513)`. */
  toString(): string {
    return this.#simulation.world.describe(this.id)
  }
}
