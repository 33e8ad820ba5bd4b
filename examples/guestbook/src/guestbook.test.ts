import { loadRoom, loadScene } from 'diorama-sdk/test'

it('cannot be signed with nothing', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  await expect(scene.player.click(scene.find({ text: 'Sign' }))).rejects.toThrow('does not listen')
})

it('shows an entry to those who are here, and to those who come later', async () => {
  const room = await loadRoom('.', { explorer: 'desktop', players: 2, network: { delayMs: [40, 120] } })
  const [ada] = room.clients
  const field = ada.find({ text: 'Your message' })
  await ada.player.type(field, 'hello')
  await ada.player.select(ada.find({ text: 'says' }), 'sings')
  await ada.player.click(ada.find({ text: 'Sign' }))
  expect(field.value).toBe('')

  await room.join()
  await room.advance({ seconds: 1 })
  for (const client of room.clients) expect(client.find({ text: 'Player 1 sings: hello' })).toBeVisible()
})
