/** The `~system` functions through which a scene talks to the same scene on other players' machines. */
import type { EventData } from '~system/EngineApi'
import type { ConsumeMessages } from '~system/CommsApi'
import type { CommsChannel } from './context.js'
import type { Implemented } from './declared.js'

/** How many unread texts the text bus, and each topic, may hold. A scene that never reads would otherwise hold all that is ever said. */
const MAX_UNREAD = 10_000
/** How much of the binary bus may wait unread. It is more than a full server's players may send at once. */
const MAX_UNREAD_BYTES = 80 * 1024 * 1024
const PACKET_OVERHEAD_BYTES = 128

/** How many unread characters the text bus and all topics may hold together. */
const MAX_UNREAD_LENGTH = 16 * 1024 * 1024
const MAX_TOPICS = 1000
const MAX_TOPIC_LENGTH = 1000

/** The texts of one bus or topic that the scene has not read. All of a scene's share one allowance. */
class UnreadTexts<Item> {
  private items: Item[] = []
  private length = 0

  constructor(private readonly shared: { length: number }) {}

  add(item: Item, text: string): void {
    const length = text.length + PACKET_OVERHEAD_BYTES
    if (this.items.length >= MAX_UNREAD || this.shared.length + length > MAX_UNREAD_LENGTH) return
    this.items.push(item)
    this.length += length
    this.shared.length += length
  }

  take(): Item[] {
    this.shared.length -= this.length
    this.length = 0
    return this.items.splice(0)
  }
}

/** A binary packet as a scene gets it: the length of its sender's address, that address, and the packet. */
export function withSender(sender: string, data: Uint8Array): Uint8Array {
  const received = new Uint8Array(1 + sender.length + data.length)
  received.set([sender.length, ...Array.from(sender, (character) => character.charCodeAt(0))])
  received.set(data, 1 + sender.length)
  return received
}

/** A function whose answer is an empty object. */
function command<Request>(act: (request: Request) => unknown): (request: Request) => object {
  return (request) => {
    act(request)
    return {}
  }
}

interface CommsModules extends Implemented<'CommunicationsController' | 'CommsApi'> {
  /** Texts arrive as events of this module. */
  EngineApi: Omit<Implemented['EngineApi'], 'isServer'>
}

export function commsModules(channel: CommsChannel = { send() {} }): CommsModules {
  const unread: Uint8Array[] = []
  let unreadBytes = 0
  const unreadTexts = { length: 0 }
  const topics = new Map<string, UnreadTexts<ConsumeMessages>>()
  let events: UnreadTexts<EventData> | undefined

  channel.onPacket = (packet, sender) => {
    if (packet.bus === 'binary') {
      unreadBytes += packet.data.length + PACKET_OVERHEAD_BYTES
      if (unreadBytes <= MAX_UNREAD_BYTES) unread.push(withSender(sender, packet.data))
    } else if (packet.bus === 'topic') {
      topics.get(packet.topic)?.add({ sender, data: packet.data }, packet.data)
    } else {
      const eventData = JSON.stringify({ sender, message: packet.message })
      events?.add({ type: 0, generic: { eventId: 'comms', eventData } }, eventData)
    }
  }

  function subscribeToTopic({ topic }: { topic: string }): void {
    if (topics.has(topic)) return
    if (typeof topic !== 'string' || topic.length > MAX_TOPIC_LENGTH || topics.size >= MAX_TOPICS)
      throw new Error(`A scene may follow ${MAX_TOPICS} topics, with names of up to ${MAX_TOPIC_LENGTH} characters.`)
    topics.set(topic, new UnreadTexts(unreadTexts))
  }

  return {
    EngineApi: {
      subscribe: command(
        ({ eventId }: { eventId: string }) => eventId === 'comms' && (events ??= new UnreadTexts(unreadTexts))
      ),
      unsubscribe: command(({ eventId }: { eventId: string }) => eventId === 'comms' && (events = void events?.take())),
      sendBatch: () => ({ events: events?.take() ?? [] })
    },
    CommunicationsController: {
      send: command(({ message }: { message: string }) => channel.send({ bus: 'text', message: String(message) }, [])),
      sendBinary({ data = [], peerData = [] }) {
        for (const { data: packets, address = [] } of [{ data, address: [] }, ...peerData]) {
          for (const packet of packets) {
            if (!ArrayBuffer.isView(packet)) throw new Error('sendBinary needs lists of Uint8Array.')
            channel.send({ bus: 'binary', data: packet }, address)
          }
        }
        unreadBytes = 0
        return { data: unread.splice(0) }
      }
    },
    CommsApi: {
      subscribeToTopic: command(subscribeToTopic),
      unsubscribeFromTopic: command(
        ({ topic }: { topic: string }) => topics.get(topic)?.take() && topics.delete(topic)
      ),
      publishData: command(({ topic, data }: { topic: string; data: string }) =>
        channel.send({ bus: 'topic', topic: String(topic), data: String(data) }, [])
      ),
      consumeMessages: ({ topic }: { topic: string }) => ({ messages: topics.get(topic)?.take() ?? [] }),
      getActiveVideoStreams: () => ({ streams: [] })
    }
  }
}
