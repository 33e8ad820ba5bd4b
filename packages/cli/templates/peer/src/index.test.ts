import { loadRoom } from 'diorama-sdk/test'

it('passes the ball for all players, and for one who comes later', async () => {
  const room = await loadRoom('.', { explorer: 'desktop', players: 2 })
  const [ada] = room.clients
  await ada.player.click(ada.find({ name: 'ball' }))
  await room.join()
  await room.advance({ seconds: 1 })

  for (const client of room.clients) expect(client.find({ name: 'ball' })).toBeAt({ x: 10, y: 0.5, z: 8 })
})
