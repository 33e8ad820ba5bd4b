/** Follows who is in the scene, and where. */
import type { Audience, AudienceTable, Viewer } from './audiences.js'
import type { Stores } from './interest-rules.js'

/** The local player's entity, which on a server is nobody. */
const PLAYER = 1

export class Viewers {
  readonly byAddress = new Map<string, Viewer>()
  private updates = 0

  constructor(
    private readonly stores: Stores,
    private readonly table: AudienceTable
  ) {}

  /** Returns those who have left. A position is decoded when it is read, so it is read only if it is needed. */
  update(needsPositions: boolean): Viewer[] {
    const { byAddress, table, stores } = this
    const now = ++this.updates
    let present = 0
    for (const { entity, value } of stores.players.live.values()) {
      if (entity === PLAYER) continue
      const address = value.address.toLowerCase()
      const viewer = byAddress.get(address) ?? this.add(address)
      if (viewer.seenAt !== now) present++
      viewer.seenAt = now
      if (!needsPositions) continue
      const position = stores.transforms.live.get(entity)?.value.position
      viewer.x = position?.x ?? NaN
      viewer.y = position?.y ?? NaN
      viewer.z = position?.z ?? NaN
      viewer.column = Math.floor(viewer.x)
      viewer.row = Math.floor(viewer.z)
    }
    if (present === byAddress.size && present === table.everyone.viewers.length) return []
    const gone = table.everyone.viewers.filter(({ seenAt }) => seenAt !== now)
    for (const { address } of gone) byAddress.delete(address)
    table.reset([...byAddress.values()])
    return gone
  }

  /** Replaces these players' viewers with joiners, who are in no entity's audience. */
  renew(addresses: string[]): void {
    const { byAddress } = this
    for (const address of addresses) {
      const viewer = byAddress.get(address)
      if (!viewer) continue
      byAddress.delete(address)
      byAddress.set(address, { ...viewer, isJoining: true, shownBytes: 0 })
    }
    this.table.reset([...byAddress.values()])
  }

  /** Leaves out the addresses that are not in the scene. */
  audienceOf(addresses: string[]): Audience {
    return this.table.of(addresses.flatMap((address) => this.byAddress.get(address) ?? []))
  }

  private add(address: string): Viewer {
    const viewer = {
      address,
      index: -1,
      x: NaN,
      y: NaN,
      z: NaN,
      column: 0,
      row: 0,
      isJoining: false,
      shownBytes: 0,
      seenAt: 0
    }
    this.byAddress.set(address, viewer)
    return viewer
  }
}
