import { loadRoom } from 'diorama-sdk/test'

it('shows everyone a lantern that one player lights', async () => {
  const room = await loadRoom('.', { explorer: 'desktop', players: 2 })
  const [first, second] = room.clients
  await room.advance({ seconds: 1 })
  await first.player.click(first.find({ name: 'lantern 3' }))
  await room.advance({ seconds: 1 })
  expect(second.find({ name: 'lantern 3' }).get('garden:Lantern')).toEqual({ isLit: true })
})
