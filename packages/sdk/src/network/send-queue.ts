/**
 * Stands before the `sendBinary` of a host other than Diorama's, and holds back what its `SendAllowance` has no room for.
 * Each recipient gets their packets in order. One who must wait delays the others only from the next broadcast on.
 */
import { EVERYONE, type SendAllowance } from '../internal/send-allowance.js'
import type { PacketGroup, SendBinary } from './packets.js'

/** What goes to one recipient as one send. */
interface Send {
  /** As the scene spelt it. */
  readonly address: string
  /** In lower case. */
  readonly recipient: string
  readonly packets: Uint8Array[]
}

/** A way to send several packets as one. */
export interface Packing {
  fits(packets: Uint8Array[], another: Uint8Array): boolean
  pack(packets: Uint8Array[]): Uint8Array
}

export class SendQueue {
  /** Whether a recipient, or with `EVERYONE` each of them, can read a pack. */
  readsPacks: (recipient: string) => boolean = () => true
  private waiting: Send[] = []
  /** Each recipient's last send, while a packet that is added to it would overtake no other of theirs. */
  private readonly open = new Map<string, Send>()

  constructor(
    private readonly hostSendBinary: SendBinary,
    private readonly allowance: SendAllowance,
    /** Asked at each call, since a scene learns its role only after it has loaded. */
    private readonly packing?: () => Packing | undefined
  ) {}

  readonly sendBinary: SendBinary = ({ peerData }) => {
    // Most ticks have nothing to send.
    if (peerData.length === 0 && this.waiting.length === 0) return this.hostSendBinary({ data: [], peerData })
    const packing = this.packing?.()
    for (const { data, address } of peerData)
      for (const packet of data)
        for (const each of address.length > 0 ? address : [EVERYONE]) this.add(packet, each, packing)
    return this.hostSendBinary({ data: [], peerData: this.waiting.length > 0 ? this.takeAllowed(packing) : [] })
  }

  private add(packet: Uint8Array, address: string, packing: Packing | undefined): void {
    const { open } = this
    const recipient = address.toLowerCase()
    const last = open.get(recipient)
    if (last && packing?.fits(last.packets, packet) && this.readsPacks(recipient)) return void last.packets.push(packet)
    if (recipient === EVERYONE || open.has(EVERYONE)) open.clear()
    const send = { address, recipient, packets: [packet] }
    open.set(recipient, send)
    this.waiting.push(send)
  }

  private takeAllowed(packing: Packing | undefined): PacketGroup[] {
    const groups: PacketGroup[] = []
    const held = new Set<string>()
    this.waiting = this.waiting.filter((send) => {
      const { address, recipient, packets } = send
      const isBehind = recipient === EVERYONE ? held.size > 0 : held.has(recipient) || held.has(EVERYONE)
      if (isBehind || !this.allowance.take(recipient)) return held.add(recipient)
      if (this.open.get(recipient) === send) this.open.delete(recipient)
      const packet = packets.length > 1 ? packing!.pack(packets) : packets[0]
      const last = groups[groups.length - 1]
      // Some hosts upload a packet once for all of its addresses.
      if (address && last?.data[0] === packet && last.address.length > 0) last.address.push(address)
      else groups.push({ data: [packet], address: address ? [address] : [] })
      return false
    })
    return groups
  }
}
