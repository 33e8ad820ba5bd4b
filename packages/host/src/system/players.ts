/** The `~system` modules that say who the player is, and who else is here. */
import type { Identity } from '@diorama/world'
import type { UserData } from '~system/Players'
import { unavailable } from '../internet/internet.js'
import type { SystemContext } from './context.js'
import type { Implemented } from './declared.js'

function userData({ userId, displayName, isGuest }: Identity): UserData {
  const avatar = {
    bodyShape: 'urn:decentraland:off-chain:base-avatars:BaseMale',
    skinColor: '',
    hairColor: '',
    eyeColor: '',
    wearables: [],
    snapshots: undefined
  }
  return {
    userId,
    displayName,
    publicKey: isGuest ? undefined : userId,
    hasConnectedWeb3: !isGuest,
    version: 1,
    avatar
  }
}

export function playerModules({
  world
}: SystemContext): Implemented<'UserIdentity' | 'Players' | 'EthereumController'> {
  const user = world.players.local.identity
  const identities = (): Identity[] => world.players.all.map((player) => player.identity)
  const address = user.isGuest ? undefined : user.userId
  return {
    UserIdentity: { getUserData: () => ({ data: userData(user) }), getUserPublicKey: () => ({ address }) },
    Players: {
      getConnectedPlayers: () => ({ players: identities().map(({ userId }) => ({ userId })) }),
      getPlayersInScene: () => ({
        players: world.players.all
          .filter(({ position }) => world.contains(position))
          .map(({ identity }) => ({ userId: identity.userId }))
      }),
      getPlayerData: ({ userId }) => ({
        data: identities()
          .filter((each) => each.userId === userId.toLowerCase())
          .map(userData)[0]
      })
    },
    EthereumController: {
      sendAsync: () => unavailable('sendAsync', 'wallet'),
      signMessage: () => unavailable('signMessage', 'wallet'),
      requirePayment: () => unavailable('requirePayment', 'wallet'),
      convertMessageToObject: () => unavailable('convertMessageToObject', 'wallet'),
      getUserAccount: () => ({ address })
    }
  }
}
