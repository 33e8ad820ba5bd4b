import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseTrace, playTrace } from '@diorama/host'
import { inBrowser } from '../support/browser.js'
import { createScene, diorama, ROOT, SCENE_JSON } from '../support/scenes.js'

const RULES = `export function scoreOf(isServer: boolean): number {
  if (isServer) return 1
  return 2
}
export function neverCalled(): string {
  return 'unused'
}
export const double = (value: number): number => value * 2
`

it('counts the lines and branches of server, clients and test together, and hoists mocks', async () => {
  const dir = createScene(
    `import { isServer } from '@dcl/sdk/network'
    import { scoreOf } from './rules'
    export const main = () => console.log(scoreOf(isServer()))`,
    {
      'scene.json': { ...SCENE_JSON, authoritativeMultiplayer: true },
      'src/rules.ts': RULES,
      'src/orphan.tsx': 'export const lonely = (size: number) => size + 1',
      'src/dice.js': 'export const roll = () => 1',
      'src/room.test.ts': `
        import { jest } from '@jest/globals'
        import { loadRoom } from 'diorama-sdk/test'
        import { roll } from './dice'
        import { double } from './rules'
        jest.mock('./dice', () => ({ roll: () => 6 }))
        it('plays', async () => {
          const room = await loadRoom('.', { players: 2 })
          expect(room.server).toHaveLogged('1')
          expect(double(roll())).toBe(12)
        })`
    }
  )
  const threshold = JSON.stringify({ global: { lines: 90 } })
  const flags = [
    '--coverage',
    '--coverageReporters=json',
    '--coverageReporters=text',
    `--coverageThreshold=${threshold}`
  ]
  const { code, stdout, stderr } = await diorama('test', '--dir', dir, '--type-check', '--no-colors', ...flags)
  expect(stderr).toContain('1 passed, 1 total')
  expect([code, stderr]).toEqual([1, expect.stringMatching(/threshold.*90/)])
  expect(stdout).toMatch(/rules\.ts +\| +83\.33 \| +100 \| +66\.66 \| +75 \| 6/)
  expect(stdout).toMatch(/orphan\.tsx +\| +0 /)
  const report = JSON.parse(readFileSync(join(dir, '.coverage/coverage-final.json'), 'utf8'))
  expect(report[join(dir, 'src/rules.ts')]).toMatchObject({ f: { 0: 3, 1: 0, 2: 1 }, b: { 0: [1, 2] } })
})

it('finds a type error in a test on request', async () => {
  const dir = createScene('export function main() {}', {
    'src/a.test.ts': `import { loadScene } from 'diorama-sdk/test'
      it('waits', async () => expect(await loadScene('.')).toHaveLogged(3))`
  })
  const { code, stderr } = await diorama('test', '--dir', dir, '--type-check')
  expect([code, stderr]).toEqual([
    1,
    expect.stringMatching(/^src\/a.test.ts:2:.*'number'.*\n+Fix these type errors, or test without/)
  ])
})

inBrowser('saves a picture and a trace of a failed test, and none of one that passes', async () => {
  const dir = createScene(
    `import { engine, MeshRenderer, Name, Transform } from '@dcl/sdk/ecs'
    export function main() {
      const cube = engine.addEntity()
      Name.create(cube, { value: 'cube' })
      MeshRenderer.setBox(cube)
      Transform.create(cube, { position: { x: 8, y: 1, z: 12 } })
      console.log('made')
    }`,
    {
      'src/cube.test.ts': `import { loadScene } from 'diorama-sdk/test'
        jest.mock('./index', () => ({}))
        it('is there', async () => expect((await loadScene('.')).find({ name: 'cube' })).toExist())
        it('is ../gone', async () => {
          const scene = await loadScene('.')
          await scene.join({ name: 'Bo', position: { x: 6, y: 0, z: 12 } })
          await scene.player.walkTo({ x: 7, y: 0, z: 7 })
          expect(scene.find({ name: 'cube' })).not.toExist()
        })`
    }
  )
  const { code, stdout, stderr } = await diorama('test', '--dir', dir, '--trace')
  expect([code, stdout]).toEqual([1, expect.stringMatching(/diorama start .*--trace .*cube-is-gone-1.trace.json/)])
  expect(stderr).toContain('cube.test.ts:8')
  expect(readdirSync(join(dir, '.traces'))).toEqual(['cube-is-gone-1.trace.json', 'cube-is-gone-1.trace.png'])
  expect(existsSync(join(dir, 'bin'))).toBe(false)
  await expectCubeTrace(join(dir, '.traces/cube-is-gone-1.trace.json'))
})

const refuse = (path, complaint) => {
  throw new Error(`${path}: ${complaint}`)
}

async function expectCubeTrace(path) {
  const lines = []
  const trace = parseTrace(JSON.parse(readFileSync(path, 'utf8')), refuse)
  const simulation = await playTrace(trace, { sceneJson: '{}' }, ({ text }) => lines.push(text))
  while (!simulation.ended) await simulation.tick()
  const { world } = simulation
  expect([trace.title, lines, world.isVisible(512)]).toEqual(['cube › is ../gone', ['made'], true])
  expect(world.players.all.map(({ position }) => position)).toEqual([
    { x: 7, y: 0, z: 7 },
    { x: 6, y: 0, z: 12 }
  ])
}

const RELEASED = join(ROOT, 'test/released/format-1.trace.json')

it('opens a trace of format 1', () => expectCubeTrace(RELEASED))

it.each([
  [{ format: 'diorama-recording' }, 'this is not a trace'],
  [{ version: 2 }, 'Upgrade Diorama'],
  [{ ticks: [] }, 'it has no ticks'],
  [{ errors: [{ tick: 1 }] }, '"errors" is not usable'],
  [{ ticks: [{ batches: [], lines: [] }] }, 'ticks,0: this tick is not usable'],
  [{ initialState: { $bytes: '!' } }, 'not base64']
])('refuses a trace with %j', (change, complaint) => {
  expect(() => parseTrace({ ...JSON.parse(readFileSync(RELEASED, 'utf8')), ...change }, refuse)).toThrow(complaint)
})
