import { CrdtMessageType, type Message } from '@diorama/crdt'
import type { Input } from '../codec/codec.js'
import type { CrdtMessageBody } from '../codec/message-operations.js'
import type { ComponentDefinition } from './component-types.js'
import type { EngineCore } from './core.js'
import type { Entity } from './entity.js'
import { Size } from './record-heap.js'
import { Outcome, type Replicated } from './replicated.js'

/** Syncs a definition that the engine did not make, through its public members alone. */
export class ForeignComponent implements Replicated {
  order = 0
  private answer: Message | null = null

  constructor(
    private readonly core: EngineCore,
    readonly definition: ComponentDefinition<unknown>
  ) {}

  flush(): void {
    const { core, definition } = this
    // There is no telling when it has changes, so it is asked on every tick.
    core.markChanged(this)
    const queue = (): void => {
      for (const message of definition.getCrdtUpdates()) {
        if (!('componentId' in message)) continue
        const length = 'data' in message ? core.heap.stage(message.data) : Size.ComponentDelete
        core.sendOnce(length, message.type, message.entityId, message.componentId, message.timestamp)
      }
    }
    core.faults.call(queue, undefined, definition.componentName)
  }

  receive(type: CrdtMessageType, entityId: Entity, timestamp: number, input: Input): Outcome {
    const { componentId, componentName } = this.definition
    const data = type === CrdtMessageType.DELETE_COMPONENT ? {} : { data: input.bytes.subarray(input.at, input.end) }
    const message = { type, entityId, componentId, timestamp, ...data } as CrdtMessageBody
    this.answer = null
    this.core.faults.call(() => ([this.answer] = this.definition.updateFromCrdt(message)), undefined, componentName)
    return this.answer ? Outcome.Outdated : Outcome.Applied
  }

  messagesOf(): Message[] {
    return this.answer ? [this.answer] : []
  }
}
