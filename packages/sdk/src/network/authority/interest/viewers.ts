/** Follows who is in the scene, and where. */
import type { Entity, PBAvatarAttach, PBPlayerIdentityData, TransformType, Vector3Type } from '@diorama/ecs'
import { type LwwStore, Word } from '@diorama/ecs/internal'
import type { Audience, AudienceTable, Viewer } from './audiences.js'

/** The components that say where players and entities are. */
export interface Stores {
  transforms: LwwStore<TransformType>
  attachments: LwwStore<PBAvatarAttach>
  players: LwwStore<PBPlayerIdentityData>
}

/** The local player's entity, which on a server is nobody. */
const PLAYER = 1

export class Viewers {
  readonly byAddress = new Map<string, Viewer>()
  /** Those to whom the whole state is on its way, and who take nothing but parts of it. `Interest` keeps it current. */
  joining: Audience
  /** The viewers who have a position, from west to east. */
  private byColumn: Viewer[] = []
  private updates = 0

  constructor(
    private readonly stores: Stores,
    private readonly table: AudienceTable
  ) {
    this.joining = table.nobody
  }

  /** Returns those who have left. */
  update(needsPositions: boolean): Viewer[] {
    const { byAddress, stores } = this
    const now = ++this.updates
    let present = 0
    for (const slot of stores.players.live.values()) {
      const { entity } = slot
      if (entity === PLAYER) continue
      const { address } = slot.value
      const viewer = byAddress.get(address) ?? this.findOrAdd(address.toLowerCase())
      if (viewer.seenAt !== now) present++
      viewer.seenAt = now
      if (needsPositions) this.locate(viewer, entity)
    }
    const gone = this.dropAbsent(present)
    if (needsPositions) this.sortByColumn()
    return gone
  }

  /** The viewers of a current audience who are within `metres` of a point, or within `keepingMetres` if they are `keepers`. */
  near({ x, y, z }: Vector3Type, metres: number, keepingMetres: number, among: Audience, keepers: Audience): Audience {
    const { byColumn, table } = this
    const west = Math.floor(x - keepingMetres)
    const east = Math.floor(x + keepingMetres)
    const south = Math.floor(z - keepingMetres)
    const north = Math.floor(z + keepingMetres)
    const count = byColumn.length
    let next = 0
    for (let end = count; next < end;) {
      const middle = (next + end) >> 1
      if (byColumn[middle].column < west) next = middle + 1
      else end = middle
    }
    const squaredMetres = metres * metres
    const squaredKeeping = keepingMetres * keepingMetres
    const mask = table.nobody.mask.slice()
    for (; next < count; next++) {
      const viewer = byColumn[next]
      if (viewer.column > east) break
      const { row } = viewer
      if (row < south || row > north) continue
      const dx = viewer.x - x
      const dy = viewer.y - y
      const dz = viewer.z - z
      const squared = dx * dx + dy * dy + dz * dz
      if (!(squared <= squaredKeeping)) continue
      const word = viewer.index >> 5
      mask[word] |= (1 << viewer.index) & among.mask[word] & (squared <= squaredMetres ? -1 : keepers.mask[word])
    }
    return table.withMask(mask, keepers)
  }

  /** Replaces these players' viewers with joiners, who are in no entity's audience. */
  renew(addresses: string[]): void {
    const { byAddress } = this
    for (const address of addresses) {
      const viewer = byAddress.get(address)
      if (!viewer) continue
      byAddress.delete(address)
      byAddress.set(address, { ...viewer, shownBytes: 0 })
    }
    this.table.reset([...byAddress.values()])
    this.joining = this.table.either(this.joining, this.audienceOf(addresses))
    this.sortByColumn()
  }

  /** Leaves out the addresses that are not in the scene. */
  audienceOf(addresses: string[]): Audience {
    return this.table.of(addresses.flatMap((address) => this.byAddress.get(address) ?? []))
  }

  /** It reads the Transform's bytes, since decoding all of it would cost more than the rest of `update`. */
  private locate(viewer: Viewer, entity: Entity): void {
    const { byNumber, core } = this.stores.transforms
    const { floats } = core.heap
    const slot = byNumber[entity & 0xffff]
    const at = slot?.entity === entity && slot.record ? (slot.record >> 2) + Word.Payload : undefined
    viewer.column = Math.floor((viewer.x = at ? floats[at] : NaN))
    viewer.y = at ? floats[at + 1] : NaN
    viewer.row = Math.floor((viewer.z = at ? floats[at + 2] : NaN))
  }

  private sortByColumn(): void {
    const placed = this.table.everyone.viewers.filter(({ x }) => !Number.isNaN(x))
    this.byColumn = placed.sort((a, b) => a.column - b.column)
  }

  /** Starts an epoch if anyone has come or gone, and returns those who have gone. */
  private dropAbsent(present: number): Viewer[] {
    const { byAddress, table, updates: now } = this
    if (present === byAddress.size && present === table.everyone.viewers.length) return []
    const gone = table.everyone.viewers.filter(({ seenAt }) => seenAt !== now)
    for (const { address } of gone) byAddress.delete(address)
    table.reset([...byAddress.values()])
    return gone
  }

  private findOrAdd(address: string): Viewer {
    const known = this.byAddress.get(address)
    if (known) return known
    const viewer = {
      address,
      index: -1,
      x: NaN,
      y: NaN,
      z: NaN,
      column: 0,
      row: 0,

      shownBytes: 0,
      seenAt: 0
    }
    this.byAddress.set(address, viewer)
    return viewer
  }
}
