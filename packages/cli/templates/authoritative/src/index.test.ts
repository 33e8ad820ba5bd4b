import { loadRoom } from 'diorama-sdk/test'

it('counts a ring from beside the bell for everyone, and none from afar', async () => {
  const room = await loadRoom('.', { explorer: 'desktop', players: 2 })
  const [near, far] = room.clients
  await near.player.walkTo({ x: 8, y: 0, z: 6 })
  await room.advance({ seconds: 0.5 })
  for (const client of [near, far]) await client.player.click(client.find({ name: 'bell' }))
  await room.advance({ seconds: 0.5 })

  for (const client of room.clients)
    expect(client.find({ name: 'sign' })).toHaveComponent('TextShape', { text: 'Rings: 1' })
})
