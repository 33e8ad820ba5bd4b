/** The server starts again, with nothing but its storage. */
import type { Step } from '../play.js'
import { type ActionKind, interruption } from './action.js'

const restartStep: Step = {
  run: ({ room }) => room.server.restart(),
  code: ['await room.server.restart()'],
  words: 'The server restarts'
}

export const restart: ActionKind = ({ play }) => (play.hasServer ? [interruption('restart', () => [restartStep])] : [])
