/**
 * What a player's host, or their bundle in an explorer, and a server say to each other once the player is admitted.
 *
 * A binary WebSocket message is frames laid end to end: a type byte, a u32 length, and a body. Numbers are
 * little-endian. A player is named by their entity number on the server, which fits a byte.
 */
import { type Check, isNumber, isOptionalText, isPoint, isText, shape } from './checks.js'
import { MAX_MESSAGE_BYTES } from './handshake.js'

interface Vector {
  x: number
  y: number
  z: number
}

interface Identity {
  userId: string
  displayName: string
  isGuest: boolean
}

export interface PlayerPose {
  position: Vector
  /** In radians. */
  yaw: number
}

type TextPacket = { bus: 'text'; message: string } | { bus: 'topic'; topic: string; data: string }

/** The codec is given these, since a scene's sandbox has no `TextEncoder`. */
export interface Utf8 {
  encode(text: string): Uint8Array
  decode(bytes: Uint8Array): string
}

export type WireFrame =
  /** Either way: a packet of the scene's binary bus. */
  | { type: 'binary'; data: Uint8Array }
  /** Either way: a packet of its text bus or of a topic, which the server passes on with its sender. */
  | { type: 'text'; packet: TextPacket; sender?: string }
  /** With no server scene, a binary packet for other players: from one with its receivers, and to one with its sender. */
  | { type: 'peer'; addresses: string[]; data: Uint8Array }
  /** From a player. `epoch` is that of the last `place` that they have heard of. */
  | ({ type: 'move'; epoch: number; isByScene: boolean } & PlayerPose)
  /** The first frame for a player. */
  | { type: 'welcome'; slot: number; others: ({ slot: number; identity: Identity } & PlayerPose)[] }
  | ({ type: 'joined'; slot: number; identity: Identity } & PlayerPose)
  | { type: 'left'; slot: number }
  | { type: 'moved'; players: ({ slot: number; jumped: boolean } & PlayerPose)[] }
  /** The server puts the player somewhere. `reason` says what it refused, if it did. */
  | { type: 'place'; epoch: number; position: Vector; reason?: string }
  /** The server dropped packets that were over the rate limit. If any held changes, the player must ask for the state. */
  | { type: 'dropped'; count: number; hadChanges: boolean }

/** A frame's type byte is its index here. Recordings hold frames, so add to the list and change none. */
export const FRAME_TYPES = [
  'binary',
  'move',
  'moved',
  'text',
  'welcome',
  'joined',
  'left',
  'place',
  'dropped',
  'peer'
] as const
export const FRAME_HEADER_BYTES = 5
/** A byte to say whose or when, a byte of flags, and four floats. */
export const POSE_BYTES = 18

const isTextPacket = shape({ bus: (bus) => bus === 'text', message: isText })
const isTopicPacket = shape({ bus: (bus) => bus === 'topic', topic: isText, data: isText })
const isAvatar = shape({
  slot: isNumber,
  identity: shape({ userId: isText, displayName: isText }),
  position: isPoint,
  yaw: isNumber
})

/** The frames whose body is JSON. */
const SHAPES: Record<string, Check> = {
  text: shape({ packet: (packet) => isTextPacket(packet) || isTopicPacket(packet), sender: isOptionalText }),
  welcome: shape({ slot: isNumber, others: (others) => Array.isArray(others) && others.every(isAvatar) }),
  joined: isAvatar,
  left: shape({ slot: isNumber }),
  place: shape({ epoch: isNumber, position: isPoint, reason: isOptionalText }),
  dropped: shape({ count: isNumber })
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length)

function encodePoses(poses: [number, boolean, PlayerPose][]): Uint8Array {
  const body = new Uint8Array(poses.length * POSE_BYTES)
  const view = viewOf(body)
  poses.forEach(([number, flag, { position, yaw }], i) => {
    const at = i * POSE_BYTES
    body[at] = number
    body[at + 1] = Number(flag)
    view.setFloat32(at + 2, position.x, true)
    view.setFloat32(at + 6, position.y, true)
    view.setFloat32(at + 10, position.z, true)
    view.setFloat32(at + 14, yaw, true)
  })
  return body
}

function decodePose(view: DataView, at: number): PlayerPose {
  const float = (offset: number): number => view.getFloat32(at + offset, true)
  return { position: { x: float(2), y: float(6), z: float(10) }, yaw: float(14) }
}

function bodyOf(frame: WireFrame, utf8: Utf8): Uint8Array {
  if (frame.type === 'binary') return frame.data
  if (frame.type === 'peer') {
    const head = utf8.encode(`${frame.addresses.join()}\0`)
    const body = new Uint8Array(head.length + frame.data.length)
    body.set(head)
    body.set(frame.data, head.length)
    return body
  }
  if (frame.type === 'move') return encodePoses([[frame.epoch, frame.isByScene, frame]])
  if (frame.type === 'moved') return encodePoses(frame.players.map((each) => [each.slot, each.jumped, each]))
  return utf8.encode(JSON.stringify({ ...frame, type: undefined }))
}

function encodeFrames(frames: WireFrame[], utf8: Utf8): Uint8Array<ArrayBuffer> {
  const bodies = frames.map((frame) => bodyOf(frame, utf8))
  const message = new Uint8Array(bodies.reduce((size, body) => size + FRAME_HEADER_BYTES + body.length, 0))
  const view = viewOf(message)
  let at = 0
  bodies.forEach((body, i) => {
    message[at] = FRAME_TYPES.indexOf(frames[i].type)
    view.setUint32(at + 1, body.length, true)
    message.set(body, at + FRAME_HEADER_BYTES)
    at += FRAME_HEADER_BYTES + body.length
  })
  return message
}

/** A text frame is passed on to other players, so whatever else its sender put into it is left behind. */
const knownFieldsOf = (packet: TextPacket): TextPacket =>
  packet.bus === 'text'
    ? { bus: 'text', message: packet.message }
    : { bus: 'topic', topic: packet.topic, data: packet.data }

function decodeFrame(type: WireFrame['type'], body: Uint8Array, utf8: Utf8): WireFrame {
  if (type === 'binary') return { type, data: body }
  if (type === 'peer') {
    const end = body.indexOf(0)
    const addresses = end > 0 ? utf8.decode(body.subarray(0, end)).split(',') : []
    return { type, addresses, data: body.subarray(end + 1) }
  }
  if (type === 'move') return { type, epoch: body[0], isByScene: body[1] === 1, ...decodePose(viewOf(body), 0) }
  if (type !== 'moved') {
    const fields = JSON.parse(utf8.decode(body))
    if (!SHAPES[type](fields)) throw new Error('A field is missing.')
    return type === 'text' ? { type, packet: knownFieldsOf(fields.packet), sender: fields.sender } : { ...fields, type }
  }
  if (body.length % POSE_BYTES !== 0) throw new Error('A pose is cut off.')
  return {
    type,
    // On demand, since a load test's bots have no use for it.
    get players() {
      const view = viewOf(body)
      const players = []
      for (let at = 0; at < body.length; at += POSE_BYTES) {
        const { position, yaw } = decodePose(view, at)
        if (isNumber(position.x + position.y + position.z + yaw))
          players.push({ slot: body[at], jumped: body[at + 1] === 1, position, yaw })
      }
      return players
    }
  }
}

function decodeFrames(message: Uint8Array, utf8: Utf8): WireFrame[] | undefined {
  const view = viewOf(message)
  const frames: WireFrame[] = []
  try {
    for (let at = 0; at < message.length;) {
      const type = FRAME_TYPES[message[at]]
      const end = at + FRAME_HEADER_BYTES + view.getUint32(at + 1, true)
      if (!type || end > message.length) return
      frames.push(decodeFrame(type, message.subarray(at + FRAME_HEADER_BYTES, end), utf8))
      at = end
    }
  } catch {
    return
  }
  return frames
}

function toMessages(frames: WireFrame[], utf8: Utf8): Uint8Array[] {
  const whole = encodeFrames(frames, utf8)
  if (whole.length <= MAX_MESSAGE_BYTES || frames.length === 1) return [whole]
  const half = frames.length >> 1
  return [...toMessages(frames.slice(0, half), utf8), ...toMessages(frames.slice(half), utf8)]
}

export interface FrameCodec {
  encodeFrames(frames: WireFrame[]): Uint8Array<ArrayBuffer>
  /** Nothing if any of it is malformed. A `move` may hold any floats, for the server to judge. */
  decodeFrames(message: Uint8Array): WireFrame[] | undefined
  /** Splits a tick's frames into WebSocket messages that a server takes. */
  toMessages(frames: WireFrame[]): Uint8Array[]
}

export const createFrameCodec = (utf8: Utf8): FrameCodec => ({
  encodeFrames: (frames) => encodeFrames(frames, utf8),
  decodeFrames: (message) => decodeFrames(message, utf8),
  toMessages: (frames) => toMessages(frames, utf8)
})
