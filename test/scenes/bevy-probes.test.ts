/** Our world answers the probes as headless Bevy did, but for those that are listed with a reason. */
import { loadScene } from '@diorama/testing'
import { DIFFERENT_IN_BEVY, UNANSWERABLE } from '../explorer/probes/bevy-exceptions.js'
import { agree, answersIn, createProbeScene, recordedBevyAnswers } from '../explorer/probes/scene.js'

const recorded = recordedBevyAnswers()
const answerable = Object.keys(recorded).filter((name) => !(name in UNANSWERABLE))
let ours: Record<string, unknown>

beforeAll(async () => {
  const scene = await loadScene(createProbeScene('headless'))
  const lines = (): string[] => scene.logs.map(({ text }) => text.replace('probe: ', ''))
  while (!lines().includes('done') && scene.ticks < 3000) await scene.advance({ ticks: 10 })
  ours = answersIn(lines())
})

const agreesWithBevy = (name: string): boolean => agree(name, ours[name], recorded[name])

it('answers every probe that Bevy was asked', () => {
  expect(Object.keys(ours).sort()).toEqual(Object.keys(recorded).sort())
})

it('sets aside only probes that exist', () => {
  expect(Object.keys(recorded)).toEqual(expect.arrayContaining(Object.keys(UNANSWERABLE)))
})

it('agrees with Bevy on each probe that it can answer, but for the explained differences', () => {
  const describe = (name: string): string =>
    `${name}: ours ${JSON.stringify(ours[name])}, Bevy's ${JSON.stringify(recorded[name])}`
  const differing = answerable.filter((name) => !agreesWithBevy(name))
  expect(differing.sort().map(describe)).toEqual(Object.keys(DIFFERENT_IN_BEVY).sort().map(describe))
})

it.each(Object.entries(DIFFERENT_IN_BEVY))('differs as is explained on "%s"', (name, difference) => {
  expect(ours[name]).toEqual(difference.ours)
})

it('agrees outright on at least 85% of them, so that explanations stay the exception', () => {
  expect(answerable.filter(agreesWithBevy).length / answerable.length).toBeGreaterThanOrEqual(0.85)
})
