/** A shared entity's parent has another id on each peer, so the renderer is told the local one in place of `Transform.parent`. */
import { CrdtMessageType, type Message, MessageReader } from '@diorama/crdt'
import type { Entity, IEngine } from '@diorama/ecs'
import * as components from '@diorama/ecs/components'
import { coreOf, createInput, storeOf } from '@diorama/ecs/internal'
import { restampAuthored } from './authored-values.js'
import type { NetworkIdentity } from './packets.js'

export const PARENT_OFFSET = 40

interface SharedEntities {
  byEntity: ReadonlyMap<Entity, unknown>
  resolve(identity: NetworkIdentity): Entity | undefined
}

export class NetworkParents {
  private readonly resolved: Map<Entity, Entity>
  private readonly links: ReturnType<typeof components.NetworkParent>
  private readonly transforms: ReturnType<typeof components.Transform>
  /** Entities whose link may lead elsewhere now. */
  private readonly changed = new Set<Entity>()

  constructor(
    private readonly engine: IEngine,
    private readonly room: SharedEntities
  ) {
    this.resolved = coreOf(engine).networkParents
    coreOf(engine).entityMaps.push(this.resolved)
    this.links = components.NetworkParent(engine)
    this.transforms = components.Transform(engine)
    storeOf(this.links).watchers.push((entity) => this.changed.add(entity))
  }

  set(child: Entity, parent: Entity | undefined): void {
    const transform = this.transforms.getMutableOrNull(child)
    if (parent === undefined && transform && this.resolved.has(child)) transform.parent = 0 as Entity
    if (parent === undefined) this.resolved.delete(child)
    else this.resolved.set(child, parent)
    // Even with the same bytes it must be sent again, or no renderer would hear of the parent.
    if (transform || parent !== undefined) this.transforms.createOrReplace(child, transform ?? undefined)
  }

  /** Has the links that lead nowhere followed again, after new entities have come. */
  retry(): void {
    for (const child of storeOf(this.links).live.keys()) if (!this.resolved.has(child)) this.changed.add(child)
  }

  /** Follows the links that peers, or the scene itself, have written or removed. */
  update(relay: (message: Message) => void): void {
    const { resolved, changed, links } = this
    if (resolved.size > 0) resolved.forEach(this.noteIfBroken)
    if (changed.size === 0) return
    for (const child of changed) {
      const link = links.getOrNull(child)
      const parent = link ? this.room.resolve(link) : undefined
      if (parent === resolved.get(child)) continue
      if (parent === undefined) resolved.delete(child)
      else resolved.set(child, parent)
      this.retell(child, relay)
    }
    changed.clear()
  }

  /** It is called for each child on each tick, and in QuickJS `forEach` is faster than a `for…of` over pairs. */
  private readonly noteIfBroken = (parent: Entity, child: Entity): void => {
    if (!this.links.has(child) || !this.room.byEntity.has(parent)) this.changed.add(child)
  }

  amend(batch: Uint8Array): void {
    if (this.resolved.size === 0) return
    const reader = new MessageReader(batch)
    const view = new DataView(batch.buffer, batch.byteOffset)
    const { componentId } = this.transforms
    while (reader.next()) {
      if (reader.type !== CrdtMessageType.PUT_COMPONENT || reader.componentId !== componentId) continue
      const parent = this.resolved.get(reader.entityId as Entity)
      if (parent !== undefined) view.setUint32(reader.dataStart + PARENT_OFFSET, parent, true)
    }
  }

  /** Gives the renderer the Transform once more, without making a change that peers would be sent. */
  private retell(entityId: Entity, relay: (message: Message) => void): void {
    const store = storeOf(this.transforms)
    const { heap } = coreOf(this.engine)
    const slot = store.live.get(entityId)
    const data = slot?.record ? heap.payload(slot.record)?.slice() : undefined
    if (!slot || !data || slot.pending) return
    const timestamp = heap.timestamp(slot.record) + 1
    const type = CrdtMessageType.PUT_COMPONENT
    restampAuthored(coreOf(this.engine), slot, timestamp)
    store.receive(type, entityId, timestamp, createInput(data.fill(0, PARENT_OFFSET)))
    relay({ type, entityId, componentId: store.id, timestamp, data })
  }
}
