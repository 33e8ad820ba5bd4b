import { TextShape } from '@dcl/sdk/ecs'
import { loadRoom, type TestScene } from 'diorama-sdk/test'

const ROUND_THE_WALL = [
  { x: 2, y: 0, z: 6 },
  { x: 2, y: 0, z: 8 },
  { x: 8, y: 0, z: 11.5 }
]

async function score(client: TestScene, times: number) {
  for (const point of ROUND_THE_WALL) await client.player.walkTo(point, { gait: 'run' })
  for (let i = 0; i < times; i++) await client.player.click(client.find({ name: 'bell' }))
  await client.advanceUntil(() => client.find({ text: `Your score: ${times}` }))
}

const rowsFor = (client: TestScene) => client.find({ name: 'board' }).get(TextShape).text.split('\n').slice(1)

it('ranks the players, and still does after a restart', async () => {
  const room = await loadRoom('.', { explorer: 'desktop', players: 2, network: { delayMs: [30, 90] } })
  const [ada, bob] = room.clients
  await score(ada, 1)
  await score(bob, 2)

  await room.server.restart()
  await room.join()
  for (const client of room.clients) expect(rowsFor(client)).toEqual(['Player 2: 2', 'Player 1: 1'])
  expect(room.server.refusals).toEqual([])
})

it('shows as many rows as its variable says', async () => {
  const scores = { '0xa': { name: 'Ada', score: 3 }, '0xb': { name: 'Bob', score: 7 } }
  const room = await loadRoom('.', {
    explorer: 'desktop',
    players: 1,
    server: { env: { ROWS: '1' }, storage: { world: { scores } } }
  })
  expect(rowsFor(room.clients[0])).toEqual(['Bob: 7'])
})

it('gives a modified client nothing', async () => {
  const room = await loadRoom('.', { explorer: 'desktop', players: 1, network: { delayMs: 50 } })
  const [ada] = room.clients
  await score(ada, 1)
  const mallory = await room.join({ entry: 'src/cheater.ts' })
  await room.advance({ seconds: 1 })
  expect(mallory).toHaveLogged('Get closer to the bell.')
  expect(rowsFor(ada)).toEqual(['Player 1: 1'])
  expect(room.differences()).toEqual([])

  mallory.player.avatar.walkTo({ x: 8, y: 0, z: 12 })
  await room.advance({ seconds: 2 })
  expect(mallory.player.position.z).toBeLessThan(7)
  await mallory.player.teleportTo({ x: 15, y: 0, z: 15 })
  await room.advance({ seconds: 0.5 })
  expect(mallory.player.position.z).toBeLessThan(7)

  expect(room.server.refusals.map(({ reason }) => reason)).toEqual([
    'a change to leaderboard::Board, which no validator allows',
    'a removal, which no validator of NetworkEntity allows',
    'a move through a collider',
    'a move that was too fast'
  ])
  expect(await room.server.stored('scores')).toEqual({ [ada.player.address]: { name: 'Player 1', score: 1 } })
})
