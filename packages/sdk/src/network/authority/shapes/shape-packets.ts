/** The bodies of `PacketKind.Shapes`. The second byte of such a packet is its `Topic`. */
import { PacketKind } from '@diorama/crdt'
import { Schemas } from '@diorama/ecs'
import { codecOf, createInput, decode, encodeToBytes } from '@diorama/ecs/internal'
import type { Shape } from './own-shapes.js'

export enum Topic {
  /** Keys and fingerprints, which replace all that the sender gave before. */
  All,
  /** Further keys and fingerprints. */
  More,
  /** From a player: the key of a shape that differs, for the log, with its name and text if the player has it. */
  Difference,
  /** From a server that has no shapes of this player's. The player is to join again. */
  Unknown
}

export interface ShapePacket {
  topic: Topic
  entries: { key: number; fingerprint: number }[]
  name: string
  text: string
}

/** A player says that it compares shapes by this second byte, which servers of earlier releases do not look at. */
export const STATE_REQUEST = /* @__PURE__ */ Uint8Array.of(PacketKind.StateRequest, PacketKind.Shapes)

/** With 12 bytes for an entry, and at most three for a character, each packet stays within `MAX_PACKET_BYTES`. */
const ENTRIES_PER_PACKET = 1000
const MAX_NAME_LENGTH = 128
const MAX_TEXT_LENGTH = 3000

const codec = /* @__PURE__ */ (() =>
  codecOf(
    Schemas.Map({
      kind: Schemas.Byte,
      topic: Schemas.Byte,
      // An entity's id is the one unsigned number of 32 bits that `Schemas` has.
      entries: Schemas.Array(Schemas.Map({ key: Schemas.Int64, fingerprint: Schemas.Entity as typeof Schemas.Int })),
      name: Schemas.String,
      text: Schemas.String
    }),
    'A packet of shapes'
  ))()

export function shapePacket(topic: Topic, entries: ShapePacket['entries'] = [], name = '', text = ''): Uint8Array {
  const texts = { name: name.slice(0, MAX_NAME_LENGTH), text: text.slice(0, MAX_TEXT_LENGTH) }
  return encodeToBytes(codec, { kind: PacketKind.Shapes, topic, entries, ...texts })
}

/** The packets that list these shapes. There is one even for no shapes. */
export function listPackets(topic: Topic.All | Topic.More, shapes: Shape[]): Uint8Array[] {
  const packets = [shapePacket(topic, shapes.slice(0, ENTRIES_PER_PACKET))]
  for (let at = ENTRIES_PER_PACKET; at < shapes.length; at += ENTRIES_PER_PACKET)
    packets.push(shapePacket(Topic.More, shapes.slice(at, at + ENTRIES_PER_PACKET)))
  return packets
}

/** Returns nothing if the packet is cut off. */
export function readShapePacket(packet: Uint8Array): ShapePacket | undefined {
  try {
    return decode(codec, createInput(packet))
  } catch {
    return undefined
  }
}
