import { loadScene } from 'diorama-sdk/test'

const SHUT = { x: 8, y: 1.5, z: 10 }
const OPEN = { x: 8, y: 4.5, z: 10 }

it('opens for a player on the mat, lets them through and shuts behind them', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const door = scene.find({ name: 'door' })

  await scene.player.walkTo({ x: 8, y: 0, z: 8 })
  await scene.advance({ seconds: 0.5 })
  expect(scene.player).toBeInside(scene.find({ name: 'mat' }))
  expect(door).toBeAt(OPEN)

  await scene.player.walkTo({ x: 8, y: 0, z: 15 })
  await scene.advance({ seconds: 0.5 })
  expect(door).toBeAt(SHUT)
})

it('stays open while anyone is still on the mat', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const door = scene.find({ name: 'door' })
  const guest = await scene.join({ name: 'Guest', position: { x: 9, y: 0, z: 8 } })
  await scene.player.walkTo({ x: 8, y: 0, z: 8 })
  await scene.player.walkTo({ x: 8, y: 0, z: 2 })
  await scene.advance({ seconds: 1 })
  expect(door).toBeAt(OPEN)

  await guest.leave()
  await scene.advanceUntil(() => door.position.y === SHUT.y)
})

it('is the only way through the wall', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  await scene.player.teleportTo({ x: 3, y: 0, z: 5 })
  await expect(scene.player.walkTo({ x: 3, y: 0, z: 14 })).rejects.toThrow('"west wall" (entity 512) is in the way')
})
