/**
 * Makes packets of a scene's mail: messages, each with the players who are to get it.
 *
 * What several players get is laid into packets once, and posted to all of their addresses. Where that is only a few bytes,
 * it is copied to each player, who would otherwise get a tiny packet for each audience that they are in.
 *
 * Mail opens with 32-bit words: the number of runs, the mask of those who are joining, and a head and a mask for each run.
 * The runs' messages follow. A mask has a bit for each address. Published bundles send this to later servers, so another
 * layout needs another `MAIL_ADDRESS`.
 */
import { PacketKind } from '@diorama/crdt'
import { MAX_PACKET_BYTES, PacketWriter } from '../../packets.js'
import type { Post } from '../protocol.js'

/**
 * A packet whose first address is this one is mail. No player's address can look like it. The second is the JSON of the
 * players' addresses, since one text leaves the sandbox much faster than many.
 */
export const MAIL_ADDRESS = 'diorama-mail-1'
export const MAX_MAIL_BYTES = 256 * 1024

/** A head holds the length of its run's messages, the kind of their packet, and whether they must follow all before. */
export enum RunHead {
  LengthMask = 0xffff,
  KindShift = 16,
  Follows = 1 << 24
}

/** Messages for one audience. */
interface Bundle {
  readonly kind: number
  /** Indexes into the addresses. */
  readonly players: number[]
  readonly pieces: Uint8Array[]
  bytes: number
}

/** The most that the copies of one bundle may take together. */
const MOST_COPIED_BYTES = 16 * 1024

let writer: PacketWriter | undefined

export function sortMail(mail: Uint8Array, addresses: readonly string[], post: Post): void {
  const { joining, stages } = readMail(mail, addresses.length)
  /** By player: the bundles that are copied to them. These wait, so that they leave together. */
  const copies = new Map<number, Bundle[]>()

  function postCopies(player: number): void {
    const bundles = copies.get(player)
    if (!bundles) return
    copies.delete(player)
    const to = [addresses[player]]
    for (let from = 0, end = 0; from < bundles.length; from = end) {
      const { kind } = bundles[from]
      while (bundles[end]?.kind === kind) end++
      for (const packet of packetsOf(bundles.slice(from, end), joining.has(player) ? PacketKind.State : kind))
        post(packet, to)
    }
  }

  function postShared(bundle: Bundle, players: number[], kind: number): void {
    if (players.length === 0) return
    const to = players.map((player) => addresses[player])
    for (const packet of packetsOf([bundle], kind)) post(packet, to)
  }

  const isShared = ({ players, bytes }: Bundle): boolean =>
    players.length === addresses.length || (players.length - 1) * bytes > MOST_COPIED_BYTES

  for (const stage of stages) {
    for (const bundle of stage.filter(isShared)) {
      const { players, kind } = bundle
      players.forEach(postCopies)
      const [playing, waiting] = [false, true].map((is) => players.filter((player) => joining.has(player) === is))
      postShared(bundle, playing, kind)
      postShared(bundle, waiting, PacketKind.State)
    }
    for (const bundle of stage) {
      if (isShared(bundle)) continue
      for (const player of bundle.players) if (!copies.get(player)?.push(bundle)) copies.set(player, [bundle])
    }
  }
  for (const player of copies.keys()) postCopies(player)
}

/** Each player must get one stage before the next, and the bundles of a stage in any order. */
function readMail(mail: Uint8Array, playerCount: number): { joining: Set<number>; stages: Bundle[][] } {
  const view = new DataView(mail.buffer, mail.byteOffset, mail.length)
  const maskBytes = Math.ceil(playerCount / 32) * 4
  const messagesAt = mail.length < 4 ? Infinity : 4 + maskBytes + view.getUint32(0, true) * (4 + maskBytes)
  if (messagesAt > mail.length || mail.length > MAX_MAIL_BYTES) throw malformed()

  function playersAt(at: number): number[] {
    const players: number[] = []
    for (let byte = 0; byte < maskBytes; byte++)
      for (let bits = mail[at + byte], player = byte * 8; bits !== 0; bits >>= 1, player++)
        if (bits & 1 && player < playerCount) players.push(player)
    return players
  }

  const stages: Bundle[][] = []
  /** The bundles of the last stage, by their masks. */
  const open = new Map<string, Bundle>()
  let isStageFull = false
  let last: Bundle | undefined
  for (let at = 4 + maskBytes, from = messagesAt; at < messagesAt; at += 4 + maskBytes) {
    const head = view.getUint32(at, true)
    const length = head & RunHead.LengthMask
    const kind = (head >> RunHead.KindShift) & 0xff
    if (length >= MAX_PACKET_BYTES || from + length > mail.length) throw malformed()
    let key = ''
    for (let word = at + 4; word < at + 4 + maskBytes; word += 4) key += `${view.getInt32(word, true)},`
    const opensStage = kind !== last?.kind || (head & RunHead.Follows) !== 0
    // A chain of children with one audience stays one bundle. What they are added to then counts as a stage of its own.
    if (opensStage && kind === last?.kind && open.size === 1 && open.has(key)) isStageFull = true
    else if (opensStage || (isStageFull && !open.has(key))) {
      stages.push([])
      open.clear()
      isStageFull = false
    }
    let bundle = open.get(key)
    if (!bundle) {
      bundle = { kind, players: playersAt(at + 4), pieces: [], bytes: 0 }
      open.set(key, bundle)
      stages[stages.length - 1].push(bundle)
    }
    bundle.pieces.push(mail.subarray(from, (from += length)))
    bundle.bytes += length
    last = bundle
  }
  return { joining: new Set(playersAt(4)), stages }
}

function packetsOf(bundles: Bundle[], kind: number): Uint8Array[] {
  writer ??= new PacketWriter([0])
  for (const { pieces } of bundles) for (const piece of pieces) writer.append(piece)
  const packets = writer.take()
  for (const packet of packets) packet[0] = kind
  return packets
}

const malformed = (): Error =>
  new Error(`The address "${MAIL_ADDRESS}" is for the packets of setInterest alone. Send to players' addresses.`)
