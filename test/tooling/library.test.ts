import { execSync } from 'node:child_process'
import { existsSync, mkdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { buildLibrary, loadLibrary, loadProject, typeCheck } from '@diorama/build'
import { init } from '../../packages/cli/src/commands/init.js'
import { createFolder, createScene, execute, ROOT, runScene, writeFiles } from '../support/scenes.js'

function createLibrary(before = {}, after = {}) {
  const dir = createFolder(before)
  const { log } = console
  console.log = () => {}
  try {
    init({ dir, template: 'library' })
  } finally {
    console.log = log
  }
  return writeFiles(dir, after)
}

/** The builds share the compiler's thread, as a watcher's do. */
const build = (dir) => buildLibrary(dir, { isWatching: true })
const read = (dir, path) => readFileSync(join(dir, path), 'utf8')
const importsOf = (text) => Array.from(text.matchAll(/(?:from |import\()["'](.*?)["']/g), ([, name]) => name)

describe('the packed starter library', () => {
  const SOURCE = `import { engine, Transform } from '@dcl/sdk/ecs'
    import { spin, Spinner } from 'my-library'
    export function main() {
      const entity = engine.addEntity()
      Transform.create(entity)
      spin(entity, 45)
      // @ts-expect-error The component's type has been found.
      Spinner.get(entity).radians
      engine.addSystem(() => console.log(Spinner.has(entity) && Transform.get(entity).rotation.y > 0))
    }`
  let scene
  beforeAll(async () => {
    const dir = createLibrary()
    await build(dir)
    // The script that builds before packing needs an installed Diorama.
    const manifest = JSON.parse(read(dir, 'package.json'))
    writeFiles(dir, { 'package.json': { ...manifest, scripts: {} } })
    execSync('npm pack --silent --offline', { cwd: dir })
    scene = createScene(SOURCE)
    const installed = join(scene, 'node_modules/my-library')
    mkdirSync(installed, { recursive: true })
    execSync('tar -xzf - --strip-components 1', {
      cwd: installed,
      input: readFileSync(join(dir, 'my-library-0.1.0.tgz'))
    })
  })

  it('checks and runs in a scene', async () => {
    expect((await runScene(scene, '--ticks', '4')).lines.at(-1)).toBe('true')
  })

  it("checks against the official SDK's typings, its own included", async () => {
    const paths = { '@dcl/sdk/*': [join(ROOT, 'node_modules/official-sdk/*')] }
    const compilerOptions = { strict: true, noEmit: true, module: 'preserve', lib: ['es2020', 'dom'], types: [], paths }
    writeFiles(scene, { 'official.json': { compilerOptions, include: ['src'] } })
    const tsc = join(ROOT, 'node_modules/typescript7/bin/tsc')
    const { stdout } = await execute(process.execPath, [tsc, '-p', 'official.json', '--listFiles'], { cwd: scene })
    expect(stdout).toContain('official-sdk/ecs.d.ts')
    // The official typings have errors of their own, which scenes skip.
    expect(stdout.match(/^(src|node_modules\/my-library|official\.json|error)\b.*/gm)).toBeNull()
  })
})

it('names inferred types by modules of @dcl/sdk, and its own files by relative paths', async () => {
  const dir = createLibrary(
    {},
    {
      'tsconfig.json': {
        extends: '@dcl/sdk/types/tsconfig.ecs7.json',
        compilerOptions: { paths: { '#/*': ['./src/*'] } }
      },
      'src/parts.ts': `import { engine, Schemas } from '@dcl/sdk/ecs'
      import { Vector3 } from '@dcl/sdk/math'
      export const Door = engine.defineComponent('door', { at: Schemas.Vector3 })
      export const up = Vector3.Up()`,
      'src/index.ts': "import { Door, up } from '#/parts'\nexport const kit = { Door, up }"
    }
  )
  await build(dir)
  expect(new Set(importsOf(read(dir, 'dist/index.d.ts')))).toEqual(new Set(['@dcl/sdk/ecs', '@dcl/sdk/math']))
  expect(importsOf(read(dir, 'dist/index.js'))).toEqual(['./parts.js'])
})

it('removes what was built of a source that has gone', async () => {
  const dir = createLibrary({}, { 'dist/old.js': '' })
  await build(dir)
  expect(existsSync(join(dir, 'dist/old.js'))).toBe(false)
})

it('keeps a const enum, which a scene imports as a value', async () => {
  const dir = createLibrary({}, { 'src/index.ts': 'export const enum Kind { Door, Gate }' })
  await build(dir)
  expect(read(dir, 'dist/index.js')).toContain('export var Kind')
})

it('warns of an export that only Diorama has', async () => {
  const source = "import { Input } from '@dcl/sdk/ecs'\nexport const isOn = () => Input.isPressed(1)"
  const { warnings } = await build(createLibrary({}, { 'src/index.ts': source }))
  expect(warnings).toEqual([expect.stringMatching(/may work only on Diorama[^]*src\/index.ts:1:10/)])
})

it.each([
  ['a type error', "export const n: number = 'one'", 'src/index.ts:1:14: error TS2322'],
  ["Diorama's own name", "export { engine } from 'diorama-sdk/ecs'", /index.ts:1:24: .* Import "@dcl\/sdk\/ecs"/],
  ['a file outside src', "export * from '../other'", '"../other" lies outside src']
])('refuses %s, and writes nothing', async (_, source, message) => {
  const dir = createLibrary({}, { 'src/index.ts': source, 'other.d.ts': 'export const one: 1' })
  await expect(build(dir)).rejects.toThrow(message)
  expect(existsSync(join(dir, 'dist'))).toBe(false)
})

it("checks the types of the starter's tests", async () => {
  const tests = { kitTypes: join(ROOT, 'packages/testing/dist/index.d.ts') }
  const dir = createLibrary({}, { 'src/wrong.test.ts': "import { spin } from './index'\nspin()" })
  await expect(typeCheck(loadLibrary(dir), false, tests, { isWatching: true })).rejects.toThrow(
    /^src\/wrong.test.ts:2:1: error TS2554[^\n]*\n\nFix/
  )
})

it('completes the package.json that npm has written', () => {
  const dir = createLibrary({ 'package.json': { name: 'doors', main: 'index.js', peerDependencies: { mitt: '3' } } })
  expect(JSON.parse(read(dir, 'package.json'))).toMatchObject({
    name: 'doors',
    main: 'dist/index.js',
    files: ['dist'],
    peerDependencies: { mitt: '3', '@dcl/sdk': '*' }
  })
})

it('says what to do when a command needs a scene', () => {
  expect(() => loadProject(createLibrary())).toThrow(/holds a library.*install it in a scene/)
})
