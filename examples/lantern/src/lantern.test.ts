import { InputAction } from '@dcl/sdk/ecs'
import { loadScene } from 'diorama-sdk/test'

const TAKE = { button: InputAction.IA_PRIMARY }

it('cannot be taken from across the room', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  await expect(scene.player.click(scene.find({ name: 'lantern' }), TAKE)).rejects.toThrow('its range is 2 m')
})

it('goes along in the right hand, and stays where it is put down', async () => {
  const scene = await loadScene('.', { explorer: 'desktop' })
  const lantern = scene.find({ name: 'lantern' })
  await scene.player.walkTo({ x: 8, y: 0, z: 4 })
  await scene.player.click(lantern, TAKE)

  // The player still faces north, so the right hand is to the east.
  await scene.player.walkTo({ x: 3, y: 0, z: 12 })
  expect(lantern).toBeAt({ x: 3.26, y: 0.65, z: 12.04 })

  await scene.player.tap(InputAction.IA_SECONDARY)
  await scene.player.walkTo({ x: 3, y: 0, z: 3 })
  expect(lantern).toBeAt({ x: 4, y: 0.15, z: 12 })
})
