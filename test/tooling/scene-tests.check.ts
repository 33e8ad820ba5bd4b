import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { createFolder, createScene, diorama, execute, ROOT, writeFiles } from '../support/scenes.js'

const hasTests = (name) => readdirSync(join(ROOT, 'examples', name, 'src')).some((file) => file.endsWith('.test.ts'))

it.each(readdirSync(join(ROOT, 'examples')).filter(hasTests))(
  'the %s example builds, and its tests pass through diorama test',
  async (name) => {
    const dir = join(ROOT, 'examples', name)
    expect(await diorama('build', '--dir', dir)).toMatchObject({ code: 0, stderr: '' })
    expect(await diorama('test', '--dir', dir, '--type-check', '--ci')).toMatchObject({
      code: 0,
      stderr: expect.stringMatching(/Tests: +\d+ passed/)
    })
  }
)

it("passes a new scene's test with no set-up, and fails it once the scene is broken", async () => {
  const dir = createFolder()
  await diorama('init', '--dir', dir)
  expect(await diorama('test', '--dir', dir)).toMatchObject({
    code: 0,
    stderr: expect.stringMatching(/Tests: +1 passed/)
  })
  writeFiles(dir, { 'src/index.ts': "export function main() {\n  throw new Error('broken')\n}" })
  expect(await diorama('test', '--dir', dir, '-t', 'lifts')).toMatchObject({
    code: 1,
    stderr: expect.stringMatching(/Error in main\(\): broken\n.*src\/index.ts:2/)
  })
})

it('has a preset for those who run jest themselves, in which scene code can import ~system', async () => {
  const dir = createScene('', {
    'jest.config.json': { preset: join(ROOT, 'jest-preset.js') },
    'src/home.ts': `import { Vector3 } from '@dcl/sdk/math'
      import { movePlayerTo } from '~system/RestrictedActions'
      export const goHome = () => movePlayerTo({ newRelativePosition: Vector3.create(1, 0, 2) })`,
    'src/home.test.ts': `import { Engine } from '@dcl/sdk/ecs'
      import { attachEngine } from 'diorama-sdk/test'
      import { goHome } from './home.js'
      it('goes home', async () => {
        jest.useFakeTimers()
        const scene = await attachEngine(Engine())
        await goHome()
        await scene.advance({ ticks: 1 })
        expect(scene.player.position).toStrictEqual({ x: 1, y: 0, z: 2 })
      })`
  })
  const result = await execute(process.execPath, [join(ROOT, 'node_modules/jest/bin/jest.js')], { cwd: dir })
  expect(result).toMatchObject({ code: 0, stderr: expect.stringMatching(/Tests: +1 passed/) })
})
