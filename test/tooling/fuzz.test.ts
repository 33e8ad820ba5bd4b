import { fuzz, TARGETS } from '../../scripts/fuzz/fuzz.js'
import { compareBuilds } from '../../scripts/fuzz/programs/compare.js'

/** The first few, and those that once found a fault. */
const SEEDS = {
  composites: [3, 9, 12, 66, 1401],
  binaryComposites: [3, 6, 102, 470, 594, 3284],
  sceneJson: [7],
  recordings: [3, 7, 13, 30, 38, 46]
}

// Engines warn of odd values.
beforeAll(() => void Object.assign(console, { warn() {} }))

it.each(Object.keys(TARGETS))('%s takes or clearly refuses damaged inputs', async (name) => {
  for (const seed of [1, 2, ...(SEEDS[name] ?? [])]) expect(await fuzz(name, seed)).toBeUndefined()
})

it.each([1, 2, 5])('gives the generated programs of seed %d the same behaviour, plain and optimised', async (seed) => {
  expect(await compareBuilds(seed)).toBeUndefined()
})
