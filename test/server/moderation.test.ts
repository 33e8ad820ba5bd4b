import { on, puppetRoom } from '../support/puppet.js'

const addressesIn = (server) => server.world.players.all.map(({ identity }) => identity.userId)

it('lets a scene kick a player, who is told why and stays away until they join anew', async () => {
  const { room, server, ada, rest } = await puppetRoom()
  const { address } = ada.player
  expect(await on(server, (who) => kickPlayer(who.toUpperCase(), 'spam'), address)).toBe(true)
  await rest()
  room.disconnect(ada)
  room.reconnect(ada)
  await rest()
  expect(server.removalReasonOf(ada)).toBe('you were kicked: spam')
  expect(await on(server, (who) => kickPlayer(who), address)).toBe(false)
  room.leave(ada)
  await room.join({ user: { userId: address } })
  expect(addressesIn(server)).toContain(address)
})

it("keeps a scene's ban over a restart, until it is lifted", async () => {
  const { room, server, ada, bob } = await puppetRoom()
  const { address } = ada.player
  expect(await on(server, (who) => banPlayer(who, 'cheating'), address)).toBe(true)
  await server.restart()
  room.leave(ada)
  const back = await room.join({ user: { userId: address } })
  expect(server.removalReasonOf(back)).toBe('you are banned: cheating')
  expect(addressesIn(server)).toEqual([bob.player.address])
  expect(await on(server, () => getBans())).toMatchObject({ data: [{ address, reason: 'cheating' }], next: null })

  await on(server, (who) => unbanPlayer(who), address)
  room.leave(back)
  expect(server.removalReasonOf(await room.join({ user: { userId: address } }))).toBeNull()
})

it('lets a test kick and ban as an operator', async () => {
  const { server, ada, bob } = await puppetRoom()
  await server.kick(ada)
  await server.ban(bob.player.address, 'rude')
  expect(server.removalReasonOf(ada)).toBe('you were kicked')
  expect(server.removalReasonOf(bob)).toBe('you are banned: rude')
  await server.unban(bob.player.address)
  expect(await on(server, () => getBans())).toEqual({ data: [], next: null })
})

it('lets no player ban another', async () => {
  const { ada, bob } = await puppetRoom()
  await expect(on(ada, (who) => banPlayer(who), bob.player.address)).rejects.toThrow('only on the server')
})

it('lets a scene migrate its players page by page, deleting as it goes', async () => {
  const players = Object.fromEntries(Array.from({ length: 7 }, (_, i) => [`0xA${i}`, { coins: i }]))
  const { server } = await puppetRoom({ players: 0, server: { storage: { players } } })
  const moved = await on(server, async () => {
    for (let after = ''; after !== null;) {
      const page = await getStoredPlayers({ key: 'coins', after, limit: 2 })
      for (const { address, value } of page.data) {
        await Storage.player.set(address, 'purse', { coins: value })
        await Storage.player.delete(address, 'coins')
      }
      after = page.next
    }
    return getStoredPlayers({ key: 'purse' })
  })
  expect(moved.data).toEqual(Object.values(players).map((value, i) => ({ address: `0xa${i}`, value })))
})
