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

it.each([[[]], [['--production']]])(
  'gives rewritten query loops what plain ones get, with the flags %j',
  async (flags) => {
    const rewritten = [
      'for (const [e] of $(A)) see(e)',
      'for(const[e,]of $(A, B,))see(e)',
      'for (let [e] of $(A, B, Rare)) see((e += 1))',
      'for (const [, a] of $(A)) see(a, Object.isFrozen(a))',
      'for (const [e, , b] of $(A, B)) see(e, b)',
      'for (var [ /* é */ , { n }, ,\n rare] of $((A), B, Rare)) see(n, rare.n)',
      'for (const [] of $(B)) see(0)',
      'for (const [, { n, ...rest }] of $(A)) see(n, rest)',
      // A field is that of the row, whenever it is read.
      'for (const [e, a] of $(A)) { A.getMutable(e).n += 1; see(a.n); A.getMutable(e).n -= 1 }',
      'const later = []; for (const [e, a] of $(A)) later.push(() => [e, a.n]); see(later.map((each) => each()))',
      'for (const [, a] of $(A)) see(Reflect.set(a, "n", 5), a.n, a.hasOwnProperty("n"))',
      'for (const [, a] of $(A)) { see(a.n); { const a = { n: -1 }; see(a.n) } }',
      'for (const [e, a] of $(A)) { try { (a.n as number)++ } catch {}; see(A.get(e).n) }',
      'for (const [, list] of $(List)) see(list.length)',
      'for (const [, set] of $(Log)) see(set.size)',
      'for (const [e, a, foreign] of $(A, Foreign)) see(e, a.n, foreign.n)',
      'for (const [e, foreign, b] of $(Foreign, B)) see(e, foreign, b)',
      'outer: for (const [, b] of $(B)) for (const [, a] of $(b.n ? A : Rare)) { if (a.n > b.n) continue outer; if (b.n > 9) break outer; see(a.n + b.n) }',
      'if (A) for (const [e] of $(Rare)) see(e); else see(0)',
      'for (const [e, a] of $(A, B)) { see(a.n); B.deleteFrom((e + 2) as Entity); B.createOrReplace((e + 3) as Entity) }',
      'const rows = $(A, B) // held\n for (const [e, a] of rows) see(e, a.n)',
      'const rows = $(Rare); for (const [, rare] of rows) see(rare)',
      'see([...$(B)].length)',
      'see([...$(A, B, Rare,)].length)',
      'see([...$(Foreign, B)].length)'
    ]
    const left = [
      'for (const [e, a, b] of $(...([A, Rare] as const))) see(e, a, b)',
      'for (const [e, ...rest] of $(A, B)) see(e, rest)',
      'for (const [e, a = 0, beyond] of $(A)) see(e, a, beyond)',
      'const rows = $(Rare); for (const [e] of rows) see(e); see([...rows])',
      'const rows = $(Rare); const own = 1; for (const [e] of rows) see(e, own)',
      'see([0, ...$(B)].length)'
    ]
    const cases = [...rewritten, ...left].map((loop) => {
      const [fast, plain] = ['ecs', 'untouched'].map(
        (on) => `seenIn(() => { ${loop.replaceAll('$', `${on}.getEntitiesWith`)} })`
      )
      return `console.log(${fast} === ${plain}, seen.length > 0)`
    })
    const dir = createScene(`import { engine as ecs, type Entity, Schemas } from '@dcl/sdk/ecs'
    const untouched = ecs
    const [A, B, Rare] = ['A', 'B', 'Rare'].map((name) => ecs.defineComponent(name, { n: Schemas.Int }))
    const List = ecs.defineComponentFromSchema('List', Schemas.Array(Schemas.Int))
    const Log = ecs.defineValueSetComponentFromSchema('Log', A.schema, { maxElements: 9, timestampFunction: ({ n }) => n })
    const Foreign = Object.fromEntries(Object.entries(Rare))
    const entities = Array.from({ length: 30 }, () => ecs.addEntity())
    List.create(entities[0], [1, 2])
    Log.addValue(entities[0], { n: 1 })
    let seen = []
    const see = (...values) => seen.push(values)
    function seenIn(loop) {
      for (const [component, every] of [[A, 1], [B, 2], [Rare, 10]])
        entities.forEach((e, n) => (component.deleteFrom(e), n % every === 0 && component.create(e, { n })))
      seen = []
      loop()
      return JSON.stringify(seen)
    }
    ${cases.join('\n')}`)
    expect(await diorama('build', '--dir', dir, '--skip-type-check', ...flags)).toMatchObject({ code: 0, stderr: '' })
    expect((await runScene(dir, '--bundle', 'bin/index.js')).lines).toEqual(cases.map(() => 'true true'))
    expect(bundleOf(dir).match(/\bgetEntitiesWith\(/g)).toHaveLength(rewritten.length + 1 + 2 * left.length)
  }
)

it("shows the author's own line for an error in a loop that would be rewritten", async () => {
  const line = 'for (const [e, at] of engine.getEntitiesWith(Transform)) e = at.parent'
  const dir = createScene(`import { engine, Transform } from '@dcl/sdk/ecs'\n${line}`)
  expect((await diorama('build', '--dir', dir, '--skip-type-check')).stderr).toContain(line)
})

async function runProduction(source, files) {
  const dir = createScene(source, files)
  expect(await diorama('build', '--dir', dir, '--skip-type-check', '--production')).toMatchObject({ code: 0 })
  return { lines: (await runScene(dir, '--bundle', 'bin/index.js')).lines, code: bundleOf(dir) }
}

it('reads one field of a component with no copy, and leaves every other `get` as it is', async () => {
  const { lines, code } = await runProduction(`import { engine, Transform } from '@dcl/sdk/ecs'
    const [e, none] = [engine.addEntity(), engine.addEntity()]
    const Scores = new Map([[e, { best: 3 }]])
    Transform.create(e, { parent: none })
    Transform.get(e).position.x
    try { Transform.get(e).parent = 7 } catch {}
    console.log(Transform.get(e).parent, Transform.getOrNull(none)?.position.x, Scores.get(e).best, new (Array.of(Date)[0])(Transform.get(e).scale.x).getTime())
    try { console.log(Transform.get(none).parent) } catch (error) { console.log(error.message.slice(0, 17)) }
    Transform.get = () => ({ parent: 'replaced' })
    console.log(Transform.get(e).parent)`)
  expect(lines).toEqual(['513 undefined 3 1', 'Entity 513 has no', 'replaced'])
  expect(code.match(/\.peek\)\?/g)).toHaveLength(6)
})

it('makes a `var` of no variable that closures, loops or early uses could tell from one', async () => {
  const { lines, code } = await runProduction(`function probe(count) {
      const seen = [], later = []
      for (let i = 0; i < count; i++) {
        let unset
        seen.push(unset)
        unset = i
        const kept = i * 2 // é
        later.push(() => [i, kept])
        try { seen.push(early) } catch (error) { seen.push(error.name) }
        let early = seen.length
        seen.push(early++, early, unset)
      }
      for (const { length } of [seen]) { const lowered = length * 7919; seen.push(lowered, lowered) }
      return [seen, later.map((each) => each())]
    }
    console.log(JSON.stringify(probe(2)))`)
  expect(JSON.parse(lines[0])).toEqual([
    [null, 'ReferenceError', 2, 3, 0, null, 'ReferenceError', 7, 8, 1, 79190, 79190],
    [
      [0, 0],
      [1, 2]
    ]
  ])
  expect(code).toMatch(/var \w+=\w+\*7919/)
})

it('bundles only the maths that a scene names, unless something may change it', async () => {
  const source = `import { Vector3 as V, Quaternion } from '@dcl/sdk/math'
    import './other'
    const up: V = V.Up()
    console.log(V.length(up), Math.round(Quaternion.toEuler(Quaternion.fromEulerDegrees(0, 90, 0)).y))`
  const patch = (from) => `${from}; const alias = Vector3; alias.length = () => 7`
  const plain = await runProduction(source, { 'src/other.ts': '' })
  expect(plain.lines).toEqual(['1 90'])
  expect(plain.code).not.toContain('catmullRom')
  for (const files of [
    { 'src/other.ts': patch("import { Vector3 } from '@dcl/sdk/math'") },
    { 'src/other.ts': patch("const { Vector3 } = require('@dcl/ecs-math')") },
    {
      'src/other.ts': "import 'patch'",
      'node_modules/patch/index.js': patch("import { Vector3 } from '@dcl/sdk/math'")
    }
  ])
    expect((await runProduction(source, files)).lines).toEqual(['7 90'])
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
