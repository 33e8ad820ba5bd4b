/**
 * Stands in for a scene's room. Bevy takes only LiveKit for that, so the test carries each packet from one tap to the
 * others, and tells each scene what a room would: that it is connected, and who else is there.
 */
import { SERVER_ADDRESS } from '@diorama/crdt'
import { PLAYER, ROOT } from '@diorama/world'
import type { Visit } from './visit.js'

const FIRST_AVATAR = 32

export interface SceneRoom {
  /** Tells every scene where the other players now are. */
  sharePositions(): void
}

export async function connectRoom(players: Visit[], server?: Visit): Promise<SceneRoom> {
  const addresses = await Promise.all(players.map(({ bevy }) => bevy.address()))
  const members = players.map(({ tap }, i) => ({ tap, address: addresses[i] }))
  if (server) members.push({ tap: server.tap, address: SERVER_ADDRESS })

  function shareComponent(name: 'Transform' | 'PlayerIdentityData' | 'AvatarBase'): void {
    players.forEach((player, i) => {
      for (const { tap } of members)
        if (tap !== player.tap) tap.put('toScene', FIRST_AVATAR + i, name, player.tap.get(PLAYER, name)!)
    })
  }

  for (const name of ['PlayerIdentityData', 'AvatarBase', 'Transform'] as const) shareComponent(name)
  for (const sender of members) {
    sender.tap.onPacket = (packet, to) => {
      for (const { tap, address } of members)
        if (tap !== sender.tap && (to.length === 0 || to.includes(address))) tap.deliver(packet, sender.address)
    }
    sender.tap.put('toScene', ROOT, 'RealmInfo', { ...sender.tap.get(ROOT, 'RealmInfo')!, isConnectedSceneRoom: true })
  }
  return { sharePositions: () => shareComponent('Transform') }
}
