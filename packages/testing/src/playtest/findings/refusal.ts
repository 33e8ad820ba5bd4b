/** What the server refused of players who did nothing but play. */
import type { Refusal } from '@diorama/server'
import type { Play } from '../play.js'
import { literal } from '../step.js'
import { type FindingKind, withoutNumbers } from './finding.js'

const KINDS: Record<Refusal['kind'], { code: string; title: string; remedy: string }> = {
  move: {
    code: 'refused-move',
    title: "accepts an honest player's moves",
    remedy: 'Give the server the same colliders and speeds as the players, or set "serverMovement" in scene.json.'
  },
  change: {
    code: 'refused-change',
    title: "accepts an honest player's changes",
    remedy: 'Make the change on the server, or let a validator allow it.'
  },
  rate: { code: 'limit', title: 'stays within the rate limit', remedy: 'Send less often than in every tick.' }
}

/** A validator is the author's own verdict, as on the loser of a race. */
const isMeant = ({ reason }: Refusal): boolean => reason.includes('its validator turned down')

/** A player who comes back starts at the spawn point, and the server puts them where they left. No scene is to blame. */
const isOfReturn = ({ visitors }: Play, { kind, address }: Refusal): boolean =>
  kind === 'move' && [...visitors.values()].filter(({ player }) => player.address === address).length > 1

export const refusals: FindingKind = () => ({
  look(play) {
    if (!play.hasServer) return []
    const distinct = new Map(
      play.room.server.refusals
        .filter((refusal) => !isOfReturn(play, refusal))
        .map((refusal) => [refusal.reason, refusal])
    )
    return [...distinct.values()]
      .filter((refusal) => !isMeant(refusal))
      .map(({ kind, reason }) => ({
        code: KINDS[kind].code,
        key: withoutNumbers(reason),
        message: `The server refused ${reason}. ${KINDS[kind].remedy}`,
        title: KINDS[kind].title,
        assertion: [`expect(room.server.refusals.map(({ reason }) => reason)).not.toContain(${literal(reason)})`]
      }))
  }
})
