import { loadRoom, type TestScene } from 'diorama-sdk/test'

const press = (client: TestScene) => client.player.click(client.find({ name: 'button' }))

it('counts the presses of all players, and shows a joiner the total', async () => {
  const room = await loadRoom('.', { explorer: 'desktop', players: 2, network: { delayMs: [40, 120] } })
  const [ada, bob] = room.clients
  await press(ada)
  await press(bob)
  await room.advance({ seconds: 0.5 })
  await press(ada)
  await room.join()
  await room.advance({ seconds: 0.5 })

  for (const client of room.clients) expect(client.find({ name: 'sign' })).toHaveComponent('TextShape', { text: '3' })
  expect(room.server.find({ component: 'counter::Count' })).toHaveComponent('counter::Count', {
    lastPlayer: ada.player.address
  })
})

it('counts a press that was made while the connection was down', async () => {
  const room = await loadRoom('.', { explorer: 'desktop', players: 1 })
  const [ada] = room.clients
  room.disconnect(ada)
  await room.advance({ seconds: 1 })
  await press(ada)
  room.reconnect(ada)
  await room.advanceUntil(() => ada.find({ text: '1' }))
  expect(room.differences()).toEqual([])
})
