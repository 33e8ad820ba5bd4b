/**
 * Guards what no clock affects: the size of a bundle, and the calls and branches that QuickJS counts in a tick. A figure
 * may drift by a twentieth either way; for more, write the new one here, and say why in the commit.
 */
import { readFileSync } from 'node:fs'
import { join, parse } from 'node:path'
import { start } from '../../scripts/bench/bare-host.js'
import { FEEDS } from '../../scripts/bench/feeds.js'
import { createScene, diorama, ROOT } from '../support/scenes.js'

const DRIFT = 0.05
const MOST_KB_OF_SMALLEST_SCENE = 61

const BUDGETS = [
  ['workloads/lamp.ts', 58.4, 261],
  ['workloads/farm.ts', 54.8, 25700],
  ['workloads/flock.ts', 59.8, 44300],
  ['workloads/fountain.ts', 59.9, 24700],
  ['workloads/race.ts', 82.5, 10000],
  ['workloads/shop.tsx', 73.3, 9550],
  ['workloads/signs.ts', 57.1, 29700],
  ['workloads/village.ts', 61.2, 437],
  ['patterns/lookups.ts', 54.6, 28700],
  ['patterns/nested.ts', 54.6, 27700],
  ['patterns/messages.ts', 53, 19300]
]

async function buildForProduction(path) {
  const dir = createScene("export * from './scene'", {
    'src/scene.tsx': readFileSync(join(ROOT, 'scripts/bench', path))
  })
  expect(await diorama('build', '--dir', dir, '--production', '--skip-type-check')).toMatchObject({ code: 0 })
  return readFileSync(join(dir, 'bin/index.js'), 'utf8')
}

/** The budget itself if the figure is near enough, so that a failure shows the figure to write down. */
const within = (budget, figure) => (Math.abs(figure / budget - 1) <= DRIFT ? budget : Number(figure.toPrecision(3)))

it.each(BUDGETS)('%s takes %d KB, and %d steps a tick', async (path, kilobytes, steps) => {
  const code = await buildForProduction(path)
  const run = await start(code, FEEDS[parse(path).name])
  // QuickJS reports every 10,000 steps, so fifty reports are needed to tell a twentieth.
  const ticks = Math.max(30, Math.ceil(500_000 / steps))
  expect(within(kilobytes, code.length / 1000)).toBe(kilobytes)
  expect(within(steps, run.countSteps(ticks) / ticks)).toBe(steps)
})

it(`keeps the smallest scene, a lamp, within ${MOST_KB_OF_SMALLEST_SCENE} KB, with no allowance for drift`, async () => {
  const code = await buildForProduction('workloads/lamp.ts')
  expect(code.length / 1000).toBeLessThanOrEqual(MOST_KB_OF_SMALLEST_SCENE)
})
