/** Files that only a scene's tests import are no part of its build. */
import { join } from 'node:path'
import { bundle, loadProject, typeCheck } from '@diorama/build'
import { importedByTests } from '../../packages/build/src/project/test-files.js'
import { createFolder, createScene, ROOT, SCENE_JSON } from '../support/scenes.js'

const HELPER = `
  import { readFileSync } from 'node:fs'
  import { loadScene } from 'diorama-sdk/test'
  export const start = async () => expect([await loadScene('.'), readFileSync, jest.fn()]).toBeDefined()`
const TESTS = { 'src/door.test.ts': "import './support/start'", 'src/support/start.ts': HELPER }
const TSCONFIG = {
  extends: 'diorama-sdk/types/tsconfig.ecs7.json',
  compilerOptions: { types: ['diorama-sdk/types/tests.d.ts'], paths: { '#/*': ['./src/*'] } },
  include: ['src']
}

const sceneWith = (source, files) => loadProject(createScene(source, { 'tsconfig.json': TSCONFIG, ...files }))

it.each([
  ['with the ending .js', "import { a } from '../src/kit/index.js'"],
  ['by its folder', "export * from '../src/kit'"],
  ['by an alias', "import '#/kit'"],
  ['for its types', "import type { A } from '../src/kit'"],
  ['with require', "const { a } = require('../src/kit')"],
  ['as it runs', "await import('../src/kit')"],
  ['through another helper', "import './other'"]
])('finds a helper that a test imports %s', (_, source) => {
  const files = { 'test/a.spec.ts': source, 'test/other.ts': "import '../src/kit'", 'src/kit/index.ts': '' }
  expect(importedByTests(sceneWith('', files))).toContainEqual(expect.stringMatching(/kit.index\.ts$/))
})

it.each([
  ['jest.config.js', "module.exports = { setupFilesAfterEnv: ['<rootDir>/src/prepare.ts'] }"],
  ['package.json', { jest: { globalSetup: './src/prepare' } }]
])('finds a set-up file that %s names', (name, contents) => {
  const project = sceneWith('', { [name]: contents, 'src/prepare.ts': '' })
  expect(importedByTests(project)).toEqual([join(project.dir, 'src/prepare.ts')])
})

it('builds a scene whose tests have a helper that uses the kit, jest and Node', async () => {
  await expect(typeCheck(sceneWith('export {}', TESTS))).resolves.toBeUndefined()
})

it("checks that helper with the tests, and leaves the scene's timers their types", async () => {
  const kitTypes = join(ROOT, 'packages/testing/dist/index.d.ts')
  await expect(
    typeCheck(sceneWith('export const id: number = setTimeout(() => {}, 1)', TESTS), false, { kitTypes })
  ).resolves.toBeUndefined()
})

describe("a scene's own files", () => {
  let message

  beforeAll(async () => {
    const project = sceneWith("import './rules'\nexpect(process.pid)", {
      ...TESTS,
      'src/rules.test.ts': "import './rules'",
      'src/rules.ts': "export const lives: number = 'three'",
      'src/unused.ts': "export const speed: number = 'fast'"
    })
    message = await typeCheck(project).catch((error) => error.message)
  })

  it('are checked if a test imports them too', () => expect(message).toContain('src/rules.ts:1:14'))
  it('are checked if nothing imports them', () => expect(message).toContain('src/unused.ts:1:14'))
  it("lack jest's globals", () => expect(message).toContain("Cannot find name 'expect'"))
  it("lack Node's globals", () => expect(message).toContain("Cannot find name 'process'"))
})

describe('a class API scene, which runs every file that it includes,', () => {
  let code

  beforeAll(async () => {
    const dir = createFolder({
      'scene.json': { ...SCENE_JSON, runtimeVersion: undefined, main: 'bin/game.js' },
      'tsconfig.json': { extends: 'diorama-sdk/types/tsconfig.legacy.json', include: ['src'] },
      'src/game.ts': 'engine.addEntity(new Entity())',
      'src/game.test.ts': "import './steps'\nimport type { Door } from './door'",
      'src/steps.ts': "import './support/start'\nlog('a step of a test')",
      'src/support/start.ts': HELPER,
      'src/door.ts': "export class Door {}\nlog('a door of the scene')"
    })
    code = (await bundle(loadProject(dir), {})).code
  })

  it("leaves out its tests' helpers", () => expect(code.includes('a step of a test')).toBe(false))
  it('keeps a file of its own that only a test imports', () => expect(code.includes('a door of the scene')).toBe(true))
})
