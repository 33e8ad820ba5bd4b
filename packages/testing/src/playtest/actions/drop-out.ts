/** A player loses their connection, plays on alone, and gets it back. */
import { nameOf, type Play, type Step } from '../play.js'
import { ticksIn, wait } from '../step.js'
import { type ActionKind, interruption } from './action.js'

/** A drop-out ends at the first turn after this long. */
const OFFLINE_SECONDS = 3

const dropStep = (player: string): Step => ({
  run(play) {
    play.room.disconnect(play.sceneOf(player))
    play.offlineSince.set(player, play.ticks)
  },
  code: [`room.disconnect(${player})`],
  words: `${nameOf(player)} loses their connection`
})

const reconnectStep = (player: string): Step => ({
  run(play) {
    play.room.reconnect(play.sceneOf(player))
    play.offlineSince.delete(player)
  },
  code: [`room.reconnect(${player})`],
  words: `${nameOf(player)}'s connection returns`
})

/** The steps that end the drop-outs which have lasted that many seconds. */
export const reconnections = (play: Play, seconds = OFFLINE_SECONDS): Step[] =>
  [...play.offlineSince].flatMap(([player, since]) =>
    play.ticks - since >= ticksIn(seconds) ? reconnectStep(player) : []
  )

export const dropOut: ActionKind = ({ play, player }) =>
  play.room.traffic.packets === 0 || play.offlineSince.has(player)
    ? []
    : [interruption('drop out', () => [dropStep(player), wait(2)])]
