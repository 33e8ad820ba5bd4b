/** `@dcl/sdk/message-bus`: named JSON messages to everyone who is in the scene now. */
import { engine, timers } from '@diorama/ecs'
import { coreOf, currentHost, type Untyped } from '@diorama/ecs/internal'
import { send } from '~system/CommunicationsController'
import { onCommsMessage } from './host-events.js'
import type { Observer } from './internal/Observable.js'
import { EVERYONE, sendAllowance } from './internal/send-allowance.js'

/** Peers may send any text, and what is not a bus message is for someone else. */
function parse(text: string): { message?: unknown; payload?: unknown } | null {
  try {
    return JSON.parse(text)
  } catch {
    return null
  }
}

/** Of all buses, oldest first. A message stays here until the host has answered for it. */
const unsent: { message: string; text: string }[] = []

/** Texts leave this much of the allowance unused, so that a flood of them does not stop synced entities. */
const RESERVED_FOR_PACKETS = 10

/** A host may finish calls that overlap in any order, so each waits for the one before. */
async function sendInOrder(): Promise<void> {
  for (let i = 0; i < unsent.length; i++) {
    while (!currentHost() && !sendAllowance.take(EVERYONE, RESERVED_FOR_PACKETS))
      await new Promise<void>((resolve) => timers.setTimeout(resolve, 0))
    try {
      await send({ message: unsent[i].text })
    } catch (error) {
      coreOf(engine).faults.report(error, `sending "${unsent[i].message}"`)
    }
  }
  unsent.length = 0
}

/**
 * Sends named JSON messages to every player who is in the scene now. Nothing is kept for those who come later, so use
 * `syncEntity` for state. All buses of a scene hear the same messages.
 *
 * @example
 * ```ts
 * import { MessageBus } from '@dcl/sdk/message-bus'
 *
 * const bus = new MessageBus()
 * bus.on('cheer', ({ team }, sender) => console.log(`${sender} cheers for ${team}.`))
 * bus.emit('cheer', { team: 'red' })
 * ```
 */
export class MessageBus {
  /** `sender` is an address, or `self` for this player's own messages. */
  on(
    message: string,
    callback: (value: Untyped, sender: string) => void
  ): Observer<{ sender: string; message: string }> {
    return onCommsMessage.add((event) => {
      const received = parse(event.message)
      if (received?.message !== message) return
      coreOf(engine).faults.call(
        (value) => callback(value, event.sender),
        received.payload,
        `the listener for "${message}"`
      )
    })!
  }

  /** This scene's own listeners are called before it returns. */
  emit(message: string, payload: Record<Untyped, Untyped>): void {
    const text = JSON.stringify({ message, payload })
    if (unsent.push({ message, text }) === 1) void sendInOrder()
    onCommsMessage.notifyObservers({ message: text, sender: 'self' })
  }
}
