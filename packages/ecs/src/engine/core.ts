import { CrdtMessageType } from '@diorama/crdt'
import type { OnChangeFunction } from './component-types.js'
import { type Entity, EntityState, type IEntityContainer } from './entity.js'
import type { Faults } from './faults.js'
import { RecordHeap, Size } from './record-heap.js'
import type { Replicated } from './replicated.js'
import { retainShapes } from './shapes.js'
import { createSlot, LazySlot, type Slot, type SlotOwner } from './slot.js'
import type { Network } from './network.js'
import { SystemList } from './systems.js'

/** The root, the player and the camera always exist. */
export const PERMANENT_ENTITIES = 3

/** What an engine's stores and built-in systems share: the entities, their slots, and the records that wait to be sent. */
export class EngineCore {
  readonly systems: SystemList
  readonly heap = new RecordHeap()
  /** By id. */
  readonly components = new Map<number, Replicated>()
  /** The ticks begun so far. */
  tick = 0
  /** Whether there may be anything to send. */
  hasChanges = false
  /** Records to send at the end of this tick, as `toBatch` takes them. */
  outbox: number[] = []
  /** Records that belong to no slot. They are freed after sending, since the outbox may name them. */
  transients: number[] = []
  /** What systems keep per entity. An entity is deleted from each when it ends. */
  readonly entityMaps: { delete(entity: Entity): unknown }[] = []
  network: Network | undefined = undefined
  /** Parents that stand in for `Transform.parent`: a shared entity's, which has another id on each peer. */
  readonly networkParents = new Map<Entity, Entity>()
  readonly shapes = [
    ['x', 'y', 'z', 'w'],
    ['r', 'g', 'b', 'a'],
    ['position', 'rotation', 'scale', 'parent'],
    ['$case'],
    Object.keys(createSlot(0 as Entity, undefined!, undefined))
  ].map((keys) => retainShapes(keys))

  /** In the order of definition, which is the order of sending. One that was removed leaves a gap. */
  readonly ordered: (Replicated | undefined)[] = []
  /** For each of those, whether it has changes. A native search finds the few that do. */
  private readonly isChanged: boolean[] = []
  /** By entity number, without holes: the head of a list of slots, all of one version. */
  private readonly firstSlots: (Slot | undefined)[] = []
  /** By reserved number, which the entity container does not track: the lowest version that is not dead. */
  private readonly reservedVersions: Uint32Array

  constructor(
    readonly entities: IEntityContainer,
    readonly faults: Faults,
    readonly onChange: OnChangeFunction | undefined,
    /** How many numbers the entity container leaves to the renderer. */
    private readonly reserved: number
  ) {
    this.reservedVersions = new Uint32Array(reserved)
    this.systems = new SystemList(faults)
  }

  addComponent(id: number, component: Replicated): void {
    this.components.set(id, component)
    component.order = this.ordered.push(component) - 1
    this.isChanged.push(false)
  }

  removeComponent(id: number): void {
    const component = this.components.get(id)
    if (component) this.ordered[component.order] = undefined
    this.components.delete(id)
  }

  markChanged({ order }: Replicated): void {
    this.hasChanges = this.isChanged[order] = true
  }

  /** A change that a listener makes meanwhile goes along if its component has not had its turn. */
  flushChanged(): void {
    const { isChanged, ordered } = this
    this.hasChanges = false
    for (let order = isChanged.indexOf(true); order >= 0; order = isChanged.indexOf(true, order + 1)) {
      isChanged[order] = false
      ordered[order]?.flush()
    }
  }

  isDead(entity: Entity): boolean {
    return (entity & 0xffff) < this.reserved
      ? entity >>> 16 < this.reservedVersions[entity & 0xffff]
      : this.entities.getEntityState(entity) === EntityState.Removed
  }

  /** The slot of `owner` on an entity, made if need be. A dead entity has none. */
  slotOf<T>(entity: Entity, owner: SlotOwner): Slot<T> | undefined {
    if (entity !== entity >>> 0) {
      this.faults.warn(
        'entity',
        `A component was given ${entity} in place of an entity, and was ignored. Use engine.addEntity().`
      )
      return
    }
    const number = entity & 0xffff
    const isReserved = number < this.reserved
    // `isDead`, less one call for each component of each new entity.
    if (isReserved ? this.isDead(entity) : this.entities.getEntityState(entity) === EntityState.Removed) return

    const firstSlots = this.firstSlots
    const first = firstSlots[number]
    if (first === undefined) for (let i = firstSlots.length; i < number; i++) firstSlots[i] = undefined
    else if (first.entity !== entity) return
    for (let slot = first; slot !== undefined; slot = slot.next) if (slot.owner === owner) return slot as Slot<T>
    return (firstSlots[number] = isReserved
      ? new LazySlot<T>(entity, owner, first)
      : createSlot<T>(entity, owner, first))
  }

  slotsOf(entity: Entity): Slot[] {
    const slots: Slot[] = []
    for (let slot = this.firstSlots[entity & 0xffff]; slot?.entity === entity; slot = slot.next) slots.push(slot)
    return slots
  }

  entitiesWithSlotOf(owner: SlotOwner): Entity[] {
    return this.firstSlots.flatMap((slot) => {
      while (slot && slot.owner !== owner) slot = slot.next
      return slot ? slot.entity : []
    })
  }

  removeEntity(entity: Entity): boolean {
    const number = entity & 0xffff
    if (number >= PERMANENT_ENTITIES && number < this.reserved) return this.entities.removeEntity(entity)
    this.hasChanges = true
    let slot = this.firstSlots[number]
    if (slot?.entity === entity)
      for (; slot !== undefined; slot = slot.next) if (slot.rank !== 0) slot.owner.erase(slot)
    return this.entities.removeEntity(entity)
  }

  /** Queues a message that no slot keeps. Its payload, if it has one, is in the heap's scratch. */
  sendOnce(length: number, type: CrdtMessageType, entity: Entity, componentId = 0, timestamp = 0): void {
    const record = this.heap.add(length, type, entity, componentId, timestamp)
    this.outbox.push(record)
    this.transients.push(record)
  }

  /** Queues the deletes of this tick's removed entities, and returns them for `endEntities`. */
  releaseRemovedEntities(): Entity[] {
    const released = this.entities.releaseRemovedEntities()
    for (let i = 0; i < released.length; i++)
      this.sendOnce(Size.EntityDelete, CrdtMessageType.DELETE_ENTITY, released[i])
    return released
  }

  /** Takes note of an entity that another replica wrote to. Seeing a version ends all lower ones. False if it is dead. */
  admit(entity: Entity): boolean {
    const number = entity & 0xffff
    const version = entity >>> 16
    if (number < PERMANENT_ENTITIES) return version === 0
    if (number < this.reserved) {
      if (version < this.reservedVersions[number]) return false
      this.reservedVersions[number] = version
    } else {
      const state = this.entities.getEntityState(entity)
      if (state === EntityState.Removed) return false
      if (state === EntityState.UsedEntity) return true
      this.entities.updateUsedEntity(entity)
    }
    const previous = this.firstSlots[number]?.entity
    if (previous !== undefined && previous !== entity) this.endEntities([previous])
    return true
  }

  /** Applies another replica's delete. False if it changed nothing. */
  acceptDelete(entity: Entity): boolean {
    const number = entity & 0xffff
    if (number < PERMANENT_ENTITIES || !this.admit(entity)) return false
    if (number < this.reserved) this.reservedVersions[number] = (entity >>> 16) + 1
    else this.entities.updateRemovedEntity(entity)
    this.endEntities([entity])
    return true
  }

  /** Frees everything that dead entities held. */
  endEntities(entities: readonly Entity[]): void {
    const { firstSlots, entityMaps, onChange } = this
    // Every list is taken off first, because a listener may add an entity that reuses one of these numbers.
    const lists: (Slot | undefined)[] = []
    for (let i = 0; i < entities.length; i++) {
      const first = firstSlots[entities[i] & 0xffff]
      if ((lists[i] = first?.entity === entities[i] ? first : undefined)) firstSlots[entities[i] & 0xffff] = undefined
    }
    for (let i = 0; i < lists.length; i++) {
      for (let slot = lists[i]; slot !== undefined; slot = slot.next) slot.owner.discard(slot)
      for (let map = 0; map < entityMaps.length; map++) entityMaps[map].delete(entities[i])
      if (onChange) this.tellOfEnd(entities[i])
    }
  }

  /** Apart from `endEntities`, where a closure would slow every turn of the loop. */
  private tellOfEnd(entity: Entity): void {
    this.faults.call(() => this.onChange!(entity, CrdtMessageType.DELETE_ENTITY), entity, 'onChangeFunction')
  }
}
