/**
 * Collects messages with the audience of each, for `sortMail` to make packets of. Diorama's server does that outside the
 * sandbox, where it costs next to nothing. On any other host it is done here.
 *
 * Nothing is posted as a broadcast, since that would also reach a player whom the scene has not yet heard of.
 */
import { PacketKind } from '@diorama/crdt'
import type { Post } from '../protocol.js'
import type { Audience, AudienceTable } from './audiences.js'
import { MAIL_ADDRESS, MAX_MAIL_BYTES, RunHead, sortMail } from './mail-sorting.js'
import type { Viewers } from './viewers.js'

const SMALLEST_MESSAGE_BYTES = 16

export class Mail {
  /** The runs' heads and masks. It grows to the most that one mail has needed. */
  private words = new Int32Array(0)
  private wordCount = 0
  private pieces: Uint8Array[] = []
  private messageBytes = 0
  /** The flags that the next run's head gets. */
  private flags = 0
  /** The addresses that the host is given with the mail. */
  private label: { of: Audience; to: string[] } | undefined

  constructor(
    private readonly table: AudienceTable,
    private readonly viewers: Viewers,
    private readonly post: Post,
    private readonly isSortedByHost: boolean
  ) {}

  /** Adds whole messages, which fit in a packet of that kind. The audience must be current. */
  add(kind: PacketKind, { mask }: Audience, messages: Uint8Array): void {
    const words = this.reserve(1)
    words[this.wordCount] = messages.length | (kind << RunHead.KindShift) | this.flags
    for (let word = 0; word < mask.length; word++) words[++this.wordCount] = mask[word]
    this.wordCount++
    this.flags = 0
    this.addBytes(messages)
  }

  /** Adds packets of changes, given the subject of each message. Neighbours with the same holders make one run. */
  addChanges(packets: Uint8Array[], subjects: readonly { holders: Audience }[]): void {
    const { table } = this
    const { epoch } = table
    const maskLength = table.nobody.mask.length
    const kind = PacketKind.Changes << RunHead.KindShift
    let next = 0
    for (const packet of packets) {
      const words = this.reserve(packet.length / SMALLEST_MESSAGE_BYTES)
      let { wordCount } = this
      let last: Audience | undefined
      let head = 0
      for (let at = 1, end = packet.length; at < end;) {
        const { holders } = subjects[next++]
        // A message opens with its length, which is less than a packet's and so fits in two bytes.
        const length = packet[at] | (packet[at + 1] << 8)
        at += length
        if (holders === last) {
          words[head] += length
          continue
        }
        last = holders
        const { mask } = holders.epoch === epoch ? holders : table.current(holders)
        words[(head = wordCount++)] = length | kind
        // Up to 64 players need no loop. With up to 32, the next head overwrites the second word.
        words[wordCount] = mask[0]
        words[wordCount + 1] = mask[1]
        if (maskLength > 2) words.set(mask, wordCount)
        wordCount += maskLength
      }
      this.wordCount = wordCount
      this.addBytes(packet.subarray(1))
    }
  }

  /** Makes each player get all that was added so far before anything that is added later. */
  keepOrder(): void {
    this.flags = RunHead.Follows
  }

  /** It must be called before the table starts another epoch. */
  send(): void {
    const { wordCount, pieces, table } = this
    if (wordCount === 0) return
    const { everyone } = table
    const joining = this.viewers.joining.mask
    const opening = [wordCount / (1 + joining.length), ...joining]
    let at = (opening.length + wordCount) * 4
    const mail = new Uint8Array(at + this.messageBytes)
    const words = new Int32Array(mail.buffer, 0, at / 4)
    words.set(opening)
    words.set(this.words.subarray(0, wordCount), opening.length)
    for (let i = 0; i < pieces.length; at += pieces[i++].length) mail.set(pieces[i], at)
    this.pieces = []
    this.wordCount = this.messageBytes = 0
    if (!this.isSortedByHost) return sortMail(mail, everyone.addresses, this.post)
    if (this.label?.of !== everyone)
      this.label = { of: everyone, to: [MAIL_ADDRESS, JSON.stringify(everyone.addresses)] }
    this.post(mail, this.label.to)
  }

  private reserve(runs: number): Int32Array {
    const needed = this.wordCount + Math.ceil(runs + 1) * (1 + this.table.nobody.mask.length)
    if (needed <= this.words.length) return this.words
    const words = new Int32Array(2 * needed)
    words.set(this.words)
    return (this.words = words)
  }

  /** Mail leaves at half of its limit, since the next packet and its runs must still fit. */
  private addBytes(messages: Uint8Array): void {
    this.pieces.push(messages)
    this.messageBytes += messages.length
    if (this.messageBytes + this.wordCount * 4 > MAX_MAIL_BYTES / 2) this.send()
  }
}
