/** Our world answers the probes as the real explorer did, or as today's does where that one is too old to judge. */
import { InputAction } from '@diorama/ecs'
import { loadScene } from '@diorama/testing'
import { DIFFERENT, TOO_OLD } from '../explorer/probes/exceptions.js'
import { agree, answersIn, COLOURS, createProbeScene, recordedAnswers } from '../explorer/probes/scene.js'
import { VIEWPORT } from '../support/real-explorer.js'

const recorded = recordedAnswers()
let ours

beforeAll(async () => {
  const scene = await loadScene(createProbeScene())
  scene.world.screen.resize(VIEWPORT.width, VIEWPORT.height)
  await scene.player.setView('third')
  const lines = () => scene.logs.map(({ text }) => text.replace('probe: ', ''))
  while (!lines().includes('done') && scene.ticks < 2000) {
    await scene.player.tap(InputAction.IA_POINTER)
    await scene.advance({ ticks: 10 })
  }
  const boxes = Object.entries(COLOURS).map(([name, [r, g, b]]) => {
    const isIt = (entity) => agree('colour', Object.values(entity.get('UiBackground').color), [r, g, b, 1])
    const { x, y, width, height } = scene.findAll({ component: 'UiBackground' }).find(isIt).placed.shown
    return [name, [x, y, width, height]]
  })
  ours = { ...answersIn(lines()), ...Object.fromEntries(boxes) }
})

it('answers every probe', () => {
  expect(Object.keys(ours).sort()).toEqual(Object.keys(recorded).sort())
})

it('answers at least 95% of the probes as an explorer does', () => {
  const names = Object.keys(recorded)
  const agreeing = names.filter((name) => agree(name, ours[name], TOO_OLD[name]?.answer ?? recorded[name]))
  expect(agreeing.length / names.length).toBeGreaterThanOrEqual(0.95)
})

it('agrees with the real explorer on each probe but the listed exceptions', () => {
  const differing = Object.keys(recorded).filter((name) => !agree(name, ours[name], recorded[name]))
  const listed = Object.keys({ ...TOO_OLD, ...DIFFERENT })
  const describe = (name) => `${name}: ours ${JSON.stringify(ours[name])}, theirs ${JSON.stringify(recorded[name])}`
  expect(differing.sort().map(describe)).toEqual(listed.sort().map(describe))
})

it("agrees with today's source where the real explorer is too old", () => {
  expect(Object.entries(TOO_OLD).filter(([name, { answer }]) => !agree(name, ours[name], answer))).toEqual([])
})
