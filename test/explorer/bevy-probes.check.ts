import { writeFileSync } from 'node:fs'
import { deployRelease } from './bevy/release.js'
import {
  agree,
  answersIn,
  BEVY_ANSWERS_FILE,
  createProbeScene,
  formatAnswers,
  recordedBevyAnswers
} from './probes/scene.js'

it('has Bevy answer the probes as is recorded', async () => {
  const bevy = await (await deployRelease(createProbeScene('headless'))).start()
  await bevy.logged(/^probe: done$/)
  const answers = answersIn(bevy.logs().map((line) => line.replace('probe: ', '')))

  if (process.env.RECORD_PROBES) writeFileSync(BEVY_ANSWERS_FILE, formatAnswers(answers))
  const recorded = recordedBevyAnswers()
  expect(Object.keys(answers).sort()).toEqual(Object.keys(recorded).sort())
  expect(Object.entries(answers).filter(([name, answer]) => !agree(name, answer, recorded[name]))).toEqual([])
}, 300_000)
