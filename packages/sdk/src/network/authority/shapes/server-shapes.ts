/** On a player's machine: what the server's shapes are, and which of them differ from this bundle's. */
import type { Faults } from '@diorama/ecs/internal'
import type { Post } from '../protocol.js'
import { type Fingerprints, keyOfName, kindNameOf, kindOf, type OwnShapes, ShapeKind } from './own-shapes.js'
import { listPackets, type ShapePacket, shapePacket, Topic } from './shape-packets.js'

export class ServerShapes {
  isOutdated = false
  /** Whether `fingerprints` is about the server of the latest connection, and not about an earlier one. */
  isCurrent = false
  /** The keys that the two sides do not have alike. A component that is not among them needs no further check. */
  readonly unlike = new Set<number>()
  /** A server of an earlier release gives none, and all that it sends is then taken on trust. */
  private fingerprints: Fingerprints | undefined
  /** The keys that have crossed the wire, or were about to. */
  private readonly used = new Set<number>()
  private readonly reported = new Set<number>()
  private readonly listeners = new Set<{ callback: (isOutdated: boolean) => unknown }>()
  private comparedRevision = -1
  private owesAll = false
  private needsReview = false

  /** `isPartial` is for a bot, which defines only what it needs. */
  constructor(
    private readonly own: OwnShapes,
    private readonly post: Post,
    private readonly faults: Faults,
    private readonly isPartial: boolean
  ) {}

  onOutdated(callback: (isOutdated: boolean) => unknown): () => void {
    const listener = { callback }
    this.listeners.add(listener)
    if (this.isOutdated) this.faults.call(callback, true, 'an onOutdated callback')
    return () => void this.listeners.delete(listener)
  }

  receive({ topic, entries }: ShapePacket): void {
    if (topic === Topic.All) {
      this.fingerprints = new Map()
      this.isCurrent = this.owesAll = true
      this.reported.clear()
    } else if (topic !== Topic.More || !this.isCurrent) return
    for (const { key, fingerprint } of entries) this.fingerprints?.set(key, fingerprint)
    this.comparedRevision = -1
    this.compare()
  }

  /** Called when the whole state is here. A server that has given no shapes before it is of an earlier release. */
  stopWaiting(): void {
    if (this.isCurrent) return
    this.isCurrent = true
    this.fingerprints = undefined
    this.comparedRevision = -1
    this.compare()
  }

  /** Notes that a message or a request is in use. Returns false if the two sides have different shapes for it. */
  useName(kind: ShapeKind, name: string): boolean {
    return this.use(this.own.find(kind, name)?.key ?? keyOfName(kind, name))
  }

  /** The same, by key. */
  use(key: number): boolean {
    this.compare()
    if (!this.used.has(key)) {
      this.used.add(key)
      this.needsReview = true
    }
    return !this.conflicts(key)
  }

  /** Brings `unlike` up to date with what either side has defined. */
  compare(): void {
    const { own, fingerprints, unlike } = this
    own.addNewComponents()
    if (this.comparedRevision === own.revision) return
    this.comparedRevision = own.revision
    this.needsReview = true
    unlike.clear()
    if (!fingerprints) return
    for (const key of [...fingerprints.keys(), ...own.byKey.keys()])
      if (fingerprints.get(key) !== own.byKey.get(key)?.fingerprint) unlike.add(key)
  }

  /** Tells the server of this bundle's shapes, and then the server and the scene of what differs. */
  flush(): void {
    if (!this.isCurrent) return
    this.compare()
    const { own } = this
    if (this.owesAll || own.untold.length > 0) {
      const untold = own.untold.splice(0)
      const packets = this.owesAll ? listPackets(Topic.All, [...own.byKey.values()]) : listPackets(Topic.More, untold)
      this.owesAll = false
      if (this.fingerprints) for (const packet of packets) this.post(packet)
    }
    if (this.needsReview) this.review()
  }

  private conflicts(key: number): boolean {
    return this.unlike.has(key) && this.own.byKey.has(key) && this.fingerprints!.has(key)
  }

  /**
   * Either side may have components that it never syncs, and names that only its own code uses. So those count only once
   * they are used, while a message or a request that both have counts at once.
   */
  private matters(key: number): boolean {
    if (this.isPartial && !this.own.byKey.has(key)) return false
    return this.used.has(key) || (kindOf(key) !== ShapeKind.Component && this.conflicts(key))
  }

  private review(): void {
    this.needsReview = false
    const keys = [...this.unlike].filter((key) => this.matters(key))
    for (const key of keys) if (!this.reported.has(key)) this.report(key)
    const isOutdated = keys.length > 0
    if (isOutdated === this.isOutdated) return
    this.isOutdated = isOutdated
    for (const { callback } of Array.from(this.listeners))
      this.faults.call(callback, isOutdated, 'an onOutdated callback')
  }

  private report(key: number): void {
    const shape = this.own.byKey.get(key)
    this.reported.add(key)
    this.post(shapePacket(Topic.Difference, [{ key, fingerprint: 0 }], shape?.name, shape?.text))
    if (!shape) return
    const fact = this.conflicts(key) ? 'has another schema on the server' : 'is unknown to the server'
    const text = `The ${kindNameOf(key)} "${shape.name}" ${fact}, so it does not cross. Reload the scene, or give players and the server the same version.`
    this.faults.warn(text, text)
  }
}
