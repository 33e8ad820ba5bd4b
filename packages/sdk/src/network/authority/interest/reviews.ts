/** Chooses the entities that a tick judges anew, and paces what players gain by that. */
import type { Audience, AudienceTable } from './audiences.js'
import type { Families, Member } from './families.js'
import type { Visibility } from './visibility.js'

const LEAST_TICKS_PER_PASS = 6
/** The work of a pass is counted in pairs of an entity and a player. Finding an entity's place counts as several. */
const MOST_PAIRS_PER_TICK = 8000
const PAIRS_PER_ENTITY = 12
/** How much the pass may show each player. A family that goes over it is made up for in the next ticks. */
const SHOWN_BYTES_PER_TICK = 16 * 1024
/** How much of the new entities a tick sends. Each counts once, however many players get it. */
const NEW_BYTES_PER_TICK = 64 * 1024

export class Reviews {
  /** The entities that are new or have another parent, in the order in which that happened. */
  private readonly waiting = new Set<Member>()
  private pass: Iterator<Member, undefined> | undefined
  /** A pass ends by this count, since entities may be added faster than it goes. */
  private leftInPass = 0

  constructor(
    private readonly table: AudienceTable,
    private readonly families: Families,
    private readonly visibility: Visibility
  ) {}

  add(member: Member): void {
    this.waiting.add(member)
  }

  forget(member: Member): void {
    this.waiting.delete(member)
  }

  reviewNew(): void {
    const { waiting, visibility } = this
    const { everyone, nobody } = this.table
    if (everyone === nobody) return waiting.clear()
    const mostBytes = visibility.gainedBytes + NEW_BYTES_PER_TICK
    for (const member of waiting) {
      if (visibility.gainedBytes >= mostBytes) break
      waiting.delete(member)
      visibility.review(member, everyone, everyone)
    }
  }

  /** The pass leaves out those who are joining, since the transfer of the state judges each entity for them. */
  continuePass(joining: Audience): void {
    const { table, visibility } = this
    const { members } = this.families
    const playing = table.without(table.everyone, joining)
    if (playing === table.nobody) return
    let takers = playing
    for (let i = 0, { viewers } = playing; i < viewers.length; i++) {
      const viewer = viewers[i]
      viewer.shownBytes = viewer.shownBytes > SHOWN_BYTES_PER_TICK ? viewer.shownBytes - SHOWN_BYTES_PER_TICK : 0
      if (viewer.shownBytes >= SHOWN_BYTES_PER_TICK) takers = table.without(takers, table.of([viewer]))
    }

    if (this.leftInPass <= 0) {
      this.pass = members.values()
      this.leftInPass = members.size
    }
    const affordable = MOST_PAIRS_PER_TICK / (PAIRS_PER_ENTITY + playing.viewers.length)
    let count = Math.min(Math.ceil(Math.min(affordable, members.size / LEAST_TICKS_PER_PASS)) || 1, this.leftInPass)
    for (this.leftInPass -= count; count > 0; count--) {
      const member = this.pass!.next().value
      if (!member) return void (this.leftInPass = 0)
      const before = visibility.gainedBytes
      const gained = visibility.review(member, playing, takers)
      if (gained === table.nobody) continue
      const { viewers } = gained
      for (let i = 0; i < viewers.length; i++)
        if ((viewers[i].shownBytes += visibility.gainedBytes - before) >= SHOWN_BYTES_PER_TICK)
          takers = table.without(takers, table.of([viewers[i]]))
    }
  }
}
