import { build } from 'esbuild'
import { spawn } from 'node:child_process'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { createInterface } from 'node:readline'
import { CLI, createFolder, createScene, diorama, ROOT, runScene, SCENE_JSON, writeFiles } from '../support/scenes.js'

const bundleOf = (dir) => readFileSync(join(dir, 'bin/index.js'), 'utf8')

async function built(source, files, ...flags) {
  const dir = createScene(source, files)
  expect(await diorama('build', '--dir', dir, ...flags)).toMatchObject({ code: 0, stderr: '' })
  return dir
}

it('leaves unused components, systems, maths and the source map out of a production bundle', async () => {
  const code = bundleOf(
    await built(readFileSync(join(ROOT, 'scripts/bench/workloads/lamp.ts'), 'utf8'), {}, '--production')
  )
  expect(code.length).toBeLessThan(65_000)
  expect(code).not.toMatch(/albedoColor|tweenCompleted|onTriggerEnter|perspectiveFovLH|sourceMappingURL/)
  expect(code).toMatch(/hoverText/)
})

it("gives a library that brings its own ECS the scene's one engine", async () => {
  const dir = createScene(
    "import { engine } from 'diorama-sdk/ecs'\nimport { theirs } from 'helper'\nconsole.log(theirs === engine)",
    {
      'node_modules/helper/index.js': "exports.theirs = require('@dcl/ecs').engine",
      'node_modules/helper/index.d.ts': "export declare const theirs: import('@dcl/ecs').IEngine",
      'node_modules/helper/node_modules/@dcl/ecs/index.js': "exports.engine = 'a second copy'"
    }
  )
  expect((await runScene(dir)).lines).toEqual(['true'])
})

it('keeps the names of systems in production, and sets DEBUG', async () => {
  const dir = await built(
    `import { engine } from '@dcl/sdk/ecs'
    function spinDoors() { throw new Error(String(DEBUG)) }
    export function main() { engine.addSystem(spinDoors); engine.addSystem(function inline() { throw new Error('ñ') }) }`,
    {},
    '-p'
  )
  const { errors } = await runScene(dir, '--bundle', 'bin/index.js')
  expect(errors).toMatchObject([
    { context: 'system "spinDoors"', message: 'false' },
    { context: 'system "inline"', message: 'ñ' }
  ])
})

it('bundles every member of the maths library with its own behaviour', async () => {
  const body = `const v = { x: 1, y: 2, z: 3 }
    console.log(JSON.stringify([
      ['Vector2', 'Vector3', 'Quaternion', 'Color3', 'Color4', 'Scalar', 'Matrix', 'Plane'].map((name) => Object.keys(math[name]).filter((key) => key !== 'toEuler')),
      math.Vector3.rotate(v, math.Quaternion.fromLookAt(v, math.Vector3.Up())), math.Matrix.invert(math.Matrix.translation(1, 2, 3))._m, math.Scalar.normalizeRadians(9), math.Color3.fromHexString('#804020')
    ], (_, value) => (typeof value === 'number' ? value.toFixed(9) : value)))`
  const contents = `import * as base from '@dcl/ecs-math'; import { Matrix } from '@dcl/ecs-math/dist/Matrix'; import { Plane } from '@dcl/ecs-math/dist/Plane'
    const math = { ...base, Matrix, Plane }; ${body}`
  const { outputFiles } = await build({ stdin: { contents, resolveDir: ROOT }, bundle: true, write: false })
  const published = []
  new Function('console', outputFiles[0].text)({ log: (text) => published.push(text) })
  expect(
    (await runScene(createScene(`import * as math from '@dcl/sdk/math'\n${body}`), '--skip-type-check')).lines
  ).toEqual(published)
})

it.each([
  ['a type error', "export const n: number = 'one'", /^src\/index.ts:1:14: error TS2322/],
  ['a syntax error', 'export const = 1', /src\/index.ts:1:13:\n.*export const = 1/],
  ['an unknown SDK module', "import '@dcl/sdk/nothing'", /Diorama has no module "@dcl\/sdk\/nothing"/],
  [
    'an unknown export',
    "import { Vector9 } from '@dcl/sdk/math'\nVector9.x()",
    /"@dcl\/sdk\/math" has no export "Vector9"[^]*Did you mean to import "Vector3" instead\?\s*$/
  ]
])('fails on %s, and leaves the last good bundle', async (_, source, message) => {
  const dir = createScene(source, { 'bin/index.js': 'good' })
  expect(await diorama('build', '--dir', dir)).toMatchObject({ code: 1, stderr: expect.stringMatching(message) })
  expect([bundleOf(dir), readdirSync(join(dir, 'bin'))]).toEqual(['good', ['index.js']])
})

it('checks a scene by its own tsconfig, old options and path aliases included', async () => {
  const compilerOptions = {
    strict: false,
    moduleResolution: 'node',
    downlevelIteration: true,
    suppressImplicitAnyIndexErrors: true,
    baseUrl: 'src',
    paths: { '@game/*': ['game/*'] }
  }
  const dir = createScene("import { twice } from '@game/twice'\nimport { one } from 'one'\nconsole.log(twice(one))", {
    'tsconfig.json': { extends: './config/base', include: ['src/**/*.ts'] },
    'config/base.json': {
      extends: '@dcl/sdk/types/tsconfig.ecs7.json',
      compilerOptions: { ...compilerOptions, baseUrl: '../src' }
    },
    'src/game/twice.ts': 'export const twice = (n) => n * 2',
    'src/one.ts': 'export const one = 1',
    'src/one.test.ts': 'it(unknownToScenes)'
  })
  expect((await runScene(dir)).lines).toEqual(['2'])
})

describe('project files', () => {
  const text =
    '{\r\n // mine\r\n "main": "bin\\\\index.js",\r\n "scene": { "base": "0, 0", "parcels": [" 0 ,0",], },\r\n}'
  const utf16 = (value) => Buffer.from(`\ufeff${value}`, 'utf16le')

  it.each([
    ['a byte-order mark', (value) => `\ufeff${value}`],
    ['UTF-16', utf16],
    ['big-endian UTF-16', (value) => utf16(value).swap16()]
  ])('may have comments, loose commas, spaces and %s', async (_, encode) => {
    const source =
      "import { getSceneInformation } from '~system/Runtime'\ngetSceneInformation({}).then((info) => console.log('é', info.metadataJson))"
    const dir = createScene(encode(source), {
      'scene.json': encode(text),
      'tsconfig.json': encode('{ "extends": "@dcl/sdk/types/tsconfig.ecs7.json", }')
    })
    expect((await runScene(dir)).lines).toEqual(['é {"main":"bin/index.js","scene":{"base":"0,0","parcels":["0,0"]}}'])
  })

  it.each([
    ['scene.json', '{\n "main": "a.js"\n "scene": {} }', 'scene.json:3: this is not valid JSON (comma expected)'],
    ['scene.json', '[]', 'scene.json:1: the file must hold one object'],
    ['scene.json', Buffer.from('{\n"title": "\ud800" }', 'utf16le'), 'scene.json:2: this line is not valid UTF-16'],
    ['scene.json', { ...SCENE_JSON, main: '../out.js' }, 'scene.json:3: "main" is ../out.js, outside'],
    [
      'scene.json',
      { ...SCENE_JSON, scene: { base: '0,0', parcels: ['0,0', '1;0'] } },
      'scene.json:8: "1;0" in scene.parcels is not a parcel'
    ],
    [
      'scene.json',
      { ...SCENE_JSON, scene: { base: '5,5', parcels: ['0,0'] } },
      'scene.json:5: the base 5,5 is not one of the parcels'
    ],
    ['tsconfig.json', { extends: 'missing' }, 'tsconfig.json:2: cannot find "missing"'],
    ['tsconfig.json', { extends: './tsconfig.json' }, 'extends this file in turn']
  ])('are refused with the line and a remedy (%#)', async (name, contents, message) => {
    expect(await diorama('build', '--dir', createScene('', { [name]: contents }))).toMatchObject({
      code: 1,
      stderr: expect.stringContaining(message)
    })
  })
})

it('keeps watching through a syntax error, and recovers', async () => {
  const dir = createScene('export const = 1')
  const child = spawn(process.execPath, [CLI, 'build', '--watch', '--dir', dir], {
    stdio: ['ignore', 'pipe', 'ignore']
  })
  try {
    const lines = createInterface(child.stdout)[Symbol.asyncIterator]()
    expect((await lines.next()).value).toBe('Watching for changes.')
    writeFiles(dir, { 'src/index.ts': "console.log('mended')" })
    expect((await lines.next()).value).toMatch(/^Built bin\/index.js/)
    expect(bundleOf(dir)).toContain('mended')
  } finally {
    child.kill()
  }
})

describe('the command line', () => {
  it.each([[['frobnicate']], [['run', '--ticks', '-1']], [['run', '--ticks', 'ten']], [['build', '--fast']], [[]]])(
    'exits with 2 for %j',
    async (args) => {
      expect((await diorama(...args)).code).toBe(2)
    }
  )

  it('exits with 1 where there is no scene', async () => {
    expect(await diorama('run', '--dir', createFolder())).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('There is no scene.json in')
    })
  })

  it('writes a starter scene that runs, and replaces no file', async () => {
    const dir = createFolder({ 'notes.txt': 'mine', '.gitignore': 'mine' })
    expect(await diorama('init', '--dir', dir)).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('is not empty')
    })
    expect((await diorama('init', '--dir', dir, '--yes')).code).toBe(0)
    expect(readFileSync(join(dir, '.gitignore'), 'utf8')).toBe('mine')
    expect(await diorama('run', '--dir', dir)).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^The cube is ready.\nRan 30 ticks/)
    })
  })
})
