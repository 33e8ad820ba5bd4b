/** Players join, leave, and come back. */
import { clientOptionsOf, nameOf, type Play, type Step } from '../play.js'
import { literal, ticksIn, wait } from '../step.js'
import { type ActionKind, interruption, type Offer } from './action.js'

const NAMES = ['ada', 'bo', 'cy', 'di', 'ed', 'flo', 'gus', 'hal', 'ivy', 'jo', 'kai', 'lu', 'mo', 'ned', 'oz', 'pia']
/** A scene that shares nothing can notice other players only through names such as these. */
const NOTICES_PLAYERS = ['onEnterScene', 'onLeaveScene', 'onLeaveSceneObservable', 'PlayerIdentityData']
const EMPTY_SECONDS = [1, 1, 4, 12]

export const firstPlayers = (count: number): string[] => NAMES.slice(0, count)

/** A variable that no visitor has had. */
export function newcomer({ visitors }: Play, names = NAMES): string {
  for (let visit = 1; ; visit++) {
    const free = names.map((name) => (visit === 1 ? name : name + visit)).find((name) => !visitors.has(name))
    if (free) return free
  }
}

/** `earlier` is the variable of the same player's last visit. */
export function joinStep(player: string, hasWallet: boolean, earlier?: string): Step {
  const { user } = clientOptionsOf(player, hasWallet)
  const fields = literal(user).replace(/ }$/, earlier ? `, userId: ${earlier}.player.address }` : ' }')
  return {
    async run({ room, visitors, players }) {
      const userId = earlier && visitors.get(earlier)?.player.address
      const isHere = players.includes(player) || room.clients.some((client) => client.player.address === userId)
      if (isHere || (earlier && !userId)) throw new Error(`${nameOf(player)} cannot join.`)
      visitors.set(player, await room.join({ user: { ...user, ...(userId && { userId }) } }))
    },
    code: [`await room.join({ user: ${fields} })`],
    words: `${nameOf(player)} ${earlier ? 'comes back' : 'joins'}`,
    declares: player,
    simpler: () => (hasWallet ? [joinStep(player, false, earlier)] : [])
  }
}

export const leaveStep = (player: string): Step => ({
  async run(play) {
    const scene = play.sceneOf(player)
    if (play.players.length === 1 && !play.hasServer) throw new Error('A room of peers cannot be empty.')
    play.room.leave(scene)
    play.offlineSince.delete(player)
    await play.advance(2)
  },
  code: [`room.leave(${player})`, 'await room.advance({ ticks: 2 })'],
  words: `${nameOf(player)} leaves`
})

export const visit: ActionKind = ({ play, player, partners, maxPlayers, names }) => {
  const { hasServer, players, room, setup } = play
  const join = (): Step => joinStep(newcomer(play), setup.hasWallets)
  const comeBack = (): Step => joinStep(newcomer(play, [nameOf(player).toLowerCase()]), setup.hasWallets, player)
  const offers: Offer[] = []
  if (players.length < maxPlayers) offers.push(interruption('join', () => [join()]))
  if (partners.length > 0) offers.push(interruption('leave', () => [leaveStep(player)]))
  if (partners.length > 0 || hasServer) offers.push(interruption('come back', () => [leaveStep(player), comeBack()]))
  if (hasServer)
    offers.push(
      interruption('empty room', (dice) => [
        ...[player, ...partners].map(leaveStep),
        wait(ticksIn(dice.pick(EMPTY_SECONDS))),
        join()
      ])
    )
  const interrupts = room.traffic.packets > 0 || NOTICES_PLAYERS.some((name) => names.has(name))
  return offers.map((each) => ({ ...each, interrupts }))
}
