/** Synced entities on which players still disagree after the room has settled. */
import { playerStep } from '../actions/action.js'
import { reconnections } from '../actions/drop-out.js'
import { joinStep, newcomer } from '../actions/visit.js'
import type { Play, Step } from '../play.js'
import { literal, ticksIn, wait } from '../step.js'
import { type FindingKind, type Look, withoutNumbers } from './finding.js'

/** A peer asks for the room's state for ten seconds. A difference must outlast that, and then stay the same. */
const LOOKS_AFTER_SECONDS = [2, 10, 1, 2]
const SKY = { x: 8, y: 1000, z: 8 }

/** The steps after which nobody is cut off, and nothing is highlighted because a player points at it. */
export const calmSteps = (play: Play): Step[] => [
  ...reconnections(play, 0),
  ...play.players.map((player) => ({
    ...playerStep(player, 'looks away', `lookAt(${literal(SKY)})`, (scene) => scene.player.lookAt(SKY)),
    actor: undefined
  }))
]

export const isEveryoneInRoom = ({ room }: Play): boolean => room.clients.every(({ world }) => !world.isOutOfRoom())

/** The part of a difference that says what it is about, and not which values were seen. */
const subjectOf = (difference: string): string => difference.replace(/ (differs:|\{|undefined).*/s, '')

const look: Look = async (play) => {
  if (!isEveryoneInRoom(play)) return []
  const steps = [...calmSteps(play), wait(ticksIn(LOOKS_AFTER_SECONDS.reduce((sum, seconds) => sum + seconds)))]
  for (const step of steps.slice(0, -1)) await play.perform(step)
  let [all, lasting]: string[][] = []
  for (const [i, seconds] of LOOKS_AFTER_SECONDS.entries()) {
    await play.perform(wait(ticksIn(seconds)))
    all = play.room.differences()
    lasting = i < 2 ? all : lasting.filter((difference) => all.includes(difference))
    if (lasting.length === 0 || play.hasEnded) return []
  }
  if (!isEveryoneInRoom(play)) return []
  return lasting.map((difference) => {
    const filter = `.filter((text) => text.startsWith(${literal(subjectOf(difference))}))`
    return {
      code: 'disagreement',
      key:
        /^The (\S+)| has the (\S+)/.exec(difference)?.slice(1).join('') ??
        withoutNumbers(difference.replace(/^\S+|\S+ lacks/g, '')),
      message: `Players disagree after the room has settled. ${difference}`,
      title: 'shows every player the same synced entities',
      ending: ['The room settles'],
      assertion: [
        ...steps.flatMap(({ code }) => code),
        `expect(room.differences()${all.length === lasting.length ? '' : filter}).toEqual([])`
      ]
    }
  })
}

export const disagreements: FindingKind = ({ builds, maxPlayers }) => ({
  async *afterRound(play, dice) {
    // What a server withholds on purpose cannot be told from what is lost.
    if (play.room.traffic.packets === 0 || builds.counters.names.has('setInterest')) return
    if (play.players.length < maxPlayers && dice.chance(0.5)) await play.perform(joinStep(newcomer(play), false))
    if (play.scenes.size > 1) yield look
  }
})
