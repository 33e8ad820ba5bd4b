import { PacketKind, type WireFrame } from '@diorama/crdt'
import { encodeFrames } from '@diorama/host'
import type { Delivery } from './connections.js'

interface Run extends Pick<Delivery, 'to' | 'stateBytes'> {
  frames: WireFrame[]
  bytes: number
}

/** A player hears nothing until a whole message is there. Small ones show life even on a slow line. */
const MESSAGE_BYTES = 64 * 1024
const STATE_MESSAGE_BYTES = 16 * 1024

/** The size of what a scene or a player has put into a frame. The server's own frames are small, and count as 0. */
export function payloadBytesOf(frame: WireFrame): number {
  if (frame.type === 'binary') return frame.data.length
  if (frame.type !== 'text') return 0
  const { packet } = frame
  return packet.bus === 'text' ? packet.message.length : packet.topic.length + packet.data.length
}

/** A tick's frames, in order. Neighbours for the same players become one message, encoded once for all of them. */
export class Outbox {
  private readonly runs: Run[] = []

  add(to: Delivery['to'], frame: WireFrame): void {
    if (to.length === 0) return
    const bytes = payloadBytesOf(frame)
    const stateBytes = frame.type === 'binary' && frame.data[0] === PacketKind.State ? bytes : 0
    const last = this.runs.at(-1)
    const fits = last && last.bytes + bytes <= (stateBytes > 0 ? STATE_MESSAGE_BYTES : MESSAGE_BYTES)
    if (fits && (last.to === to || String(last.to) === String(to))) {
      last.frames.push(frame)
      last.bytes += bytes
      last.stateBytes = (last.stateBytes ?? 0) + stateBytes
    } else {
      this.runs.push({ to, frames: [frame], bytes, stateBytes })
    }
  }

  take(): Delivery[] {
    return this.runs.splice(0).map(({ to, frames, stateBytes }) => ({
      to,
      message: encodeFrames(frames),
      isWelcome: frames[0].type === 'welcome',
      stateBytes
    }))
  }
}
