import { EasingFunction, TextureMovementType, TweenStateStatus } from '@diorama/ecs'
import { at, createStage, near, turn } from './harness.js'

const { TS_ACTIVE, TS_COMPLETED, TS_PAUSED } = TweenStateStatus
const [start, end] = [at(0, 0, 0), at(8, 0, 0)]

async function tweening(mode, fields = {}, transform = {}) {
  const stage = await createStage()
  const [[$case, value]] = Object.entries(mode)
  const entity = stage.add(transform, {
    Tween: { mode: { $case, [$case]: value }, duration: 1000, easingFunction: 0, ...fields }
  })
  await stage.step()
  return { ...stage, entity, pose: () => stage.Transform.get(entity), state: () => stage.TweenState.get(entity) }
}

it('starts at once, writes the Transform back, and completes on time', async () => {
  const { step, pose, state } = await tweening({ move: { start: at(2, 0, 0), end } })
  expect([pose().position.x, state()]).toEqual([2, { state: TS_ACTIVE, currentTime: 0 }])
  await step(29)
  expect([pose().position.x, state().state]).toEqual([near(7.8), TS_ACTIVE])
  await step()
  expect([pose().position.x, state()]).toEqual([8, { state: TS_COMPLETED, currentTime: 1 }])
})

it.each([
  ['faces its way', { move: { start, end, faceDirection: true } }, { position: at(4, 0, 0), rotation: turn('y', 90) }],
  [
    'rotates the short way',
    { rotate: { start: turn('y', 20), end: turn('y', 300) } },
    { rotation: turn('y', -20), position: at(1, 1, 1) }
  ],
  ['scales', { scale: { start: at(1, 1, 1), end: at(3, 5, 7) } }, { scale: at(2, 3, 4) }],
  [
    'changes only the parts given',
    { moveRotateScale: { rotationStart: turn('x', 0), rotationEnd: turn('x', 90), scaleStart: start, scaleEnd: end } },
    { position: at(1, 1, 1), rotation: turn('x', 45), scale: at(4, 0, 0) }
  ],
  ['moves on at a speed', { moveContinuous: { direction: at(0, 0, 9), speed: 4 } }, { position: at(1, 1, 3) }],
  [
    'turns on in degrees a second',
    { rotateContinuous: { direction: turn('z', 1), speed: 90 } },
    { rotation: turn('z', 45) }
  ],
  [
    'turns on about Y, given no axis',
    { rotateContinuous: { direction: turn('z', 0), speed: 90 } },
    { rotation: turn('y', 45) }
  ]
])('%s, as seen after half a second', async (_, mode, expected) => {
  const { step, pose } = await tweening(mode, {}, { position: at(1, 1, 1) })
  await step(15)
  expect(pose()).toMatchObject(near(expected))
})

it('ends a continuous tween after its duration, or never for 0', async () => {
  const mode = { moveContinuous: { direction: at(1, 0, 0), speed: 2 } }
  const [timed, endless] = [await tweening(mode, { duration: 510 }), await tweening(mode, { duration: 0 })]
  for (const { step } of [timed, endless]) await step(60)
  expect([timed, endless].map(({ pose, state }) => [pose().position.x, state().state])).toEqual(
    near([
      [1.02, TS_COMPLETED],
      [4, TS_ACTIVE]
    ])
  )
})

it('moves textures without touching the scene', async () => {
  const slide = await tweening({
    textureMove: { start: { x: 1, y: 1 }, end: { x: 3, y: 1 }, movementType: TextureMovementType.TMT_TILING }
  })
  const flow = await tweening({ textureMoveContinuous: { direction: { x: 0, y: 1 }, speed: 3 } })
  for (const { step } of [slide, flow]) await step(15)
  expect([slide, flow].map(({ world, entity }) => world.textureMotionOf(entity))).toEqual(
    near([{ tiling: { x: 2, y: 1 } }, { offset: { x: 0, y: 1.5 } }])
  )
})

it('starts from currentTime, pauses and resumes, and starts over when replaced', async () => {
  const { entity, step, pose, state, Tween, TweenState } = await tweening(
    { move: { start, end } },
    { currentTime: 0.25 }
  )
  await step(3)
  Tween.getMutable(entity).playing = false
  await step(9)
  expect([pose().position.x, state()]).toEqual(near([2.8, { state: TS_PAUSED, currentTime: 0.35 }]))
  Tween.getMutable(entity).playing = true
  await step(4)
  expect(pose().position.x).toBeCloseTo(3.6)
  await step(30)
  Tween.setMove(entity, start, end, 1000)
  await step()
  expect([pose().position.x, state().state]).toEqual([0, TS_ACTIVE])
  Tween.deleteFrom(entity)
  await step()
  expect(TweenState.has(entity)).toBe(false)
})

it('ends at once with no duration, and ignores one that is not a number', async () => {
  expect((await tweening({ move: { start, end } }, { duration: 0 })).pose().position).toEqual(end)
  const { pose, diagnostics } = await tweening({ move: { start, end: at(NaN, 0, 0) } })
  expect([pose().position, diagnostics[0].code]).toEqual([start, 'invalid-tween'])
})

// Worked out from the formulas of easings.net, at 0.3 and at 0.8 of the time.
const EASED = {
  LINEAR: [0.3, 0.8],
  EASEINQUAD: [0.09, 0.64],
  EASEOUTQUAD: [0.51, 0.96],
  EASEQUAD: [0.18, 0.92],
  EASEINCUBIC: [0.027, 0.512],
  EASEOUTCUBIC: [0.657, 0.992],
  EASECUBIC: [0.108, 0.968],
  EASEINQUART: [0.0081, 0.4096],
  EASEOUTQUART: [0.7599, 0.9984],
  EASEQUART: [0.0648, 0.9872],
  EASEINQUINT: [0.00243, 0.32768],
  EASEOUTQUINT: [0.83193, 0.99968],
  EASEQUINT: [0.03888, 0.99488],
  EASEINSINE: [0.10899, 0.69098],
  EASEOUTSINE: [0.45399, 0.95106],
  EASESINE: [0.20611, 0.90451],
  EASEINEXPO: [0.00781, 0.25],
  EASEOUTEXPO: [0.875, 0.99609],
  EASEEXPO: [0.03125, 0.99219],
  EASEINCIRC: [0.04606, 0.4],
  EASEOUTCIRC: [0.71414, 0.9798],
  EASECIRC: [0.1, 0.95826],
  EASEINBACK: [-0.0802, 0.2942],
  EASEOUTBACK: [0.90713, 1.04645],
  EASEBACK: [-0.07883, 1.09256],
  EASEINELASTIC: [0.00541, -0.42307],
  EASEOUTELASTIC: [0.875, 0.9973],
  EASEELASTIC: [-0.00372, 1.01322],
  EASEINBOUNCE: [0.06937, 0.6975],
  EASEOUTBOUNCE: [0.68062, 0.94],
  EASEBOUNCE: [0.045, 0.88625]
}

it.each(Object.keys(EasingFunction).filter((name) => name.startsWith('EF_')))('follows %s', async (name) => {
  const { step, pose } = await tweening({ move: { start, end: at(1, 0, 0) } }, { easingFunction: EasingFunction[name] })
  const shares = []
  for (const ticks of [9, 15, 6]) shares.push((await step(ticks), pose().position.x))
  expect(shares).toEqual(near([...EASED[name.slice(3)], 1], 4))
})
