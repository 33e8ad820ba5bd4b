import { ActionDriver } from '../../packages/host/src/play/action-driver.js'
import { at, createStage, near } from '../../packages/world/test/harness.js'

/** The slope of the pointer's ray at the top of the picture, under a virtual camera of 30 degrees. */
async function slopeWith(fields) {
  const stage = await createStage()
  const camera = stage.add({ position: at(8, 2, 2) }, { VirtualCamera: { fov: 30 } })
  stage.MainCamera.createOrReplace(stage.engine.CameraEntity, { virtualCameraEntity: camera })
  await stage.step()
  const driver = new ActionDriver(stage.world)
  driver.act({ type: 'mouse', x: 960, y: 0, dx: 0, dy: 0, isLocked: false, ...fields })
  driver.point()
  const { y, z } = stage.world.camera.direction
  return y / z
}

it("aims through a virtual camera's field of view", async () =>
  expect(await slopeWith({ followsFov: true })).toBeCloseTo(Math.tan(Math.PI / 12)))

it('aims as it used to for the mouse of an older recording', async () =>
  expect(await slopeWith({})).toBeCloseTo(Math.tan(Math.PI / 6)))

it.each([
  ['above the eyes when it is raised', { isRaised: true }, 0.375],
  ['level with the eyes in an older recording', {}, 0]
])('puts the third-person camera %s', async (_, fields, rise) => {
  const { world, player, step } = await createStage()
  new ActionDriver(world).act({ type: 'person', isThird: true, ...fields })
  await step()
  expect(world.camera.position).toEqual(near(at(8, player.eyes.y + rise, 4.25)))
})
