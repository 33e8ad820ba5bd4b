/** What a production build does for speed and size must change nothing that a scene can see. */
import { loadScene } from '@diorama/testing'
import { createScene } from '../../../test/support/scenes.js'
import { bundle, loadProject } from '../src/index.js'

const production = (dir, options = {}) => bundle(loadProject(dir), { production: true, ...options })

async function runProduction(source, files = {}, options = {}) {
  const dir = createScene(source, files)
  const scene = await loadScene(dir, { release: true, ...options })
  return { lines: scene.logs.map(({ text }) => text), errors: scene.errors, ...(await production(dir)) }
}

it('gives rewritten query loops what plain ones get', async () => {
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
  const { lines, code } = await runProduction(`import { engine as ecs, type Entity, Schemas } from '@dcl/sdk/ecs'
    const [untouched] = [ecs]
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
  expect(lines).toEqual(cases.map(() => 'true true'))
  expect(code.match(/\.getEntitiesWith,/g)).toHaveLength(rewritten.length + 1)
})

it("leaves the loop of a parameter that has the engine's name", async () => {
  const { lines, code } = await runProduction(`import { engine } from '@dcl/sdk/ecs'
    function total(engine) { for (const [, row] of engine.getEntitiesWith(0)) console.log(row.n) }
    total({ getEntitiesWith: () => [[engine.RootEntity, { n: 40 }]] })`)
  expect(lines).toEqual(['40'])
  expect(code).not.toContain('.getEntitiesWith,')
})

it("rewrites a library's loops over the engine that it is handed, and over anything else of that name", async () => {
  const library = `import { Transform } from '@dcl/sdk/ecs'
    export function list(given) { for (const [entity, { parent }] of given.getEntitiesWith(Transform)) if (entity > 511) console.log(entity, parent) }`
  const { lines, code } = await runProduction(
    `import { engine, Transform } from '@dcl/sdk/ecs'
    import { list } from 'lists'
    Transform.create(engine.addEntity(), { parent: engine.CameraEntity })
    list(engine)
    list({ getEntitiesWith: () => [[600, { parent: 7 }]] })`,
    { 'node_modules/lists/index.js': library }
  )
  expect(lines).toEqual(['512 2', '600 7'])
  expect(code).toContain('.getEntitiesWith,')
})

it('takes the rows of a getEntitiesWith that the scene has replaced', async () => {
  const { lines } = await runProduction(`import { engine, Transform } from '@dcl/sdk/ecs'
    const row = { n: 1 }
    engine[['getEntities', 'With'].join('')] = () => [[600, row], [601, row]]
    for (const [entity, value] of engine.getEntitiesWith(Transform)) { row.n++; console.log(entity, value.n) }
    console.log([...engine.getEntitiesWith(Transform)].length)`)
  expect(lines).toEqual(['600 2', '601 3', '2'])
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

it('has the maths ready for a file that an import cycle calls early', async () => {
  const { lines } = await runProduction(
    "import './layout'\nimport { quarter } from './seats'\nconsole.log(quarter.toFixed(3))",
    {
      'src/seats.ts': "import { shareOfTurn } from './layout'\nexport const quarter = shareOfTurn(4)",
      'src/layout.ts': `import { Scalar } from '@dcl/sdk/math'
      import { quarter } from './seats'
      export function shareOfTurn(parts) { return Scalar.TwoPi / parts }
      export const half = quarter * 2`
    }
  )
  expect(lines).toEqual(['1.571'])
})

it('still loads a file whose only import a pass has replaced', async () => {
  const { lines } = await runProduction("import { Vector3 } from './kit'\nconsole.log(Vector3.Up().y)", {
    'src/kit.ts': "export * from '@dcl/sdk/math'\nconsole.log('kit')"
  })
  expect(lines).toEqual(['kit', '1'])
})

it("reports a system by its function's own name, and changes no function", async () => {
  const { errors } = await runProduction(
    "import { engine } from '@dcl/sdk/ecs'\nimport { spin as other } from './spin'\nObject.freeze(other)\nengine.addSystem(other)",
    { 'src/spin.ts': "export const spin = () => { throw new Error('stuck') }" },
    { allowErrors: true }
  )
  expect(errors[0]).toMatchObject({ context: 'system "spin"', frames: [expect.stringContaining('src/spin.ts:1:')] })
})

describe('compiled elements', () => {
  const UI = `import ReactEcs, { Button, Input, Label as Text, ReactEcsRenderer, UiEntity } from '@dcl/sdk/react-ecs'
  import { Color4 } from '@dcl/sdk/math'
  let tick = 0
  const order = []
  const said = (value) => (order.push(value), value)
  const held = { width: 1, margin: { top: 1 } }
  const fixed = <Text value="made once" uiTransform={held} />
  const Wide = ({ children }) => ((children['pro' + 'ps'].uiTransform.width = tick >> 1), children)
  const Keyed = ({ children }) => ({ ...children, key: tick >> 2 })
  const Other = ({ children }) => ({ ...children, props: { value: 'other ' + (tick >> 1) } })
  const Slot = ({ content }) => content
  function Counter() {
    const [first] = ReactEcs.useState(tick)
    return <Text value={'since ' + first} />
  }
  function ui() {
    const now = ++tick
    if (tick % 3 === 0) held.margin.top++
    console.log(order.splice(0).join())
    return (
      <UiEntity uiTransform={{ width: said(100), 'height': said(-tick >> 1), margin: { top: -2 } }} key={said('root')}>
        {/* A comment, and then two with nothing between them. */}
        <Text value='a &amp; b' /><Text value="c" color={Color4.create(tick & 2, 0, 0)} uiBackground={{ color: Color4.fromHexString('#102030') }} />
        {fixed}
        {tick & 2 ? <Text value="one" fontSize={9} /> : tick & 1 ? <Text value="two" /> : <Text {...{ value: 'spread' }} />}
        {[1, 2, 3].map((n) => (n + tick) % 4).map((n) => <UiEntity key={n} uiTransform={{ width: n }}><Counter /></UiEntity>)}
        <Wide><UiEntity uiTransform={{ width: 5 }} /></Wide>
        <Keyed><UiEntity uiTransform={{ ...held, height: 5 }}><Counter /></UiEntity></Keyed>
        <Other><Text value="replaced" /></Other>
        <Slot content=<Text value={tick & 4 ? undefined : 'attribute'} /> />
        <UiEntity children={<Text value="a prop" />} />
        <Input disabled placeholder="line" />
        <Button value="press" uiTransform={{ width: 50, height: 20 }} onMouseDown={() => console.log('pressed', now)} />
      </UiEntity>
    )
  }
  export const main = () => ReactEcsRenderer.setUiRenderer(ui)`

  async function play(dir, optimise) {
    const scene = await loadScene(dir, { release: true, optimise })
    const snapshots = []
    for (let tick = 0; tick < 12; tick++) {
      await scene.advance({ ticks: 1 })
      snapshots.push(scene.snapshot())
    }
    await scene.player.click(scene.find({ text: 'press' }))
    return { snapshots, lines: scene.logs.map(({ text }) => text) }
  }

  it('have the entities, keys, order and handlers of plain ones', async () => {
    const dir = createScene("export * from './ui'", { 'src/ui.tsx': UI })
    expect((await production(dir)).code.match(/\.createElement\(/g)).toHaveLength(9)
    expect((await production(dir, { optimise: false })).code.match(/\.createElement\(/g).length).toBeGreaterThan(20)
    const expected = await play(dir, false)
    expect(expected.lines).toContainEqual(expect.stringMatching(/^pressed \d\d/))
    expect(await play(dir, true)).toEqual(expected)
  })

  it("are made of a library's calls of createElement too", async () => {
    const library = `import ReactEcs, { Label, UiEntity } from '@dcl/sdk/react-ecs'
    const h = ReactEcs.createElement
    let tick = 0
    export const panel = (color = { r: ++tick & 1, g: 0, b: 0, a: 1 }) =>
      ReactEcs.createElement(UiEntity, null,
        h(Label, { value: 'press', color, uiTransform: { width: 50, height: 20 }, onMouseDown: () => console.log(tick) }),
        [tick % 3, 3].map((key) => h(UiEntity, { key, uiTransform: { width: key } })),
        h(Label, { ...{ value: 'spread' } }),
        h(UiEntity, {}, ...[null]))`
    const dir = createScene(
      `import { ReactEcsRenderer } from '@dcl/sdk/react-ecs'
      import { panel } from 'panels'
      export const main = () => ReactEcsRenderer.setUiRenderer(() => panel())`,
      { 'node_modules/panels/package.json': { main: 'index.js' }, 'node_modules/panels/index.js': library }
    )
    const compiledIn = ({ code }) => code.match(/new [\w$]+\([\w$]+,[\w$]+,\[/g)?.length ?? 0
    expect(compiledIn(await production(dir)) - compiledIn(await production(dir, { optimise: false }))).toBe(3)
    expect(await play(dir, true)).toEqual(await play(dir, false))
  })

  it.each([
    [
      'a replaced createElement',
      "ReactEcs.createElement = () => 'replaced'\nconsole.log(<Label value='a' />)",
      'replaced'
    ],
    ['a tag of that name', "const show = (Label) => <Label value='a' />\nconsole.log(show('own').type)", 'own'],
    ['a copy whose props are read', "console.log({ ...<Label value='a' /> }.props.value)", 'a'],
    ['JSON', "console.log(JSON.stringify(<Label value='a' />))", '{"props":{"value":"a"},"key":null}']
  ])('keep the meaning of %s', async (_, code, line) => {
    const files = { 'src/ui.tsx': `import ReactEcs, { Label } from '@dcl/sdk/react-ecs'\n${code}` }
    expect((await runProduction("import './ui'", files)).lines).toEqual([line])
  })
})

it.each([
  ['// engine.getComponent\nconsole.log("engine.getComponent(1)"); type Add = typeof engine["addTransport"]', false],
  ['const { getComponentOrNull } = engine; console.log(getComponentOrNull)', true],
  ['console.log(engine["getComponent"])', true]
])('bundles every component only for code that looks one up: %s', async (source, hasAll) => {
  const { code } = await production(createScene(`import { engine } from '@dcl/sdk/ecs'\n${source}`))
  expect(code.includes('albedoColor')).toBe(hasAll)
})

describe('a fault', () => {
  const source = "import { engine } from '@dcl/sdk/ecs'\nconsole.log(engine)"

  it('of a pass ends the build, and names the pass, the file and the way round', async () => {
    const optimise = [{ name: 'broken', source: () => JSON.parse('') }]
    await expect(production(createScene(source), { optimise })).rejects.toThrow(
      /"broken" failed on src\/index.ts[^]*--no-optimise/
    )
  })

  it('in the code that a pass writes ends the build too', async () => {
    const optimise = [{ name: 'broken', source: (edit) => edit.text.append('\nlet = ;') }]
    await expect(production(createScene(source), { optimise })).rejects.toThrow(/does not compile[^]*--no-optimise/)
  })

  it("of the author's is shown on the line that they wrote", async () => {
    const line = 'for (const [e] of engine.getEntitiesWith(engine)) e = 1'
    const dir = createScene(`import { engine } from '@dcl/sdk/ecs'\n${line}`)
    await expect(production(dir)).rejects.toThrow(line)
  })
})

it("takes a scene's folder for its own, whatever it is called", async () => {
  const files = { 'src/d3-ease/color-name/index.ts': "export function fail() { throw new Error('own') }" }
  const { errors } = await runProduction("export { fail as main } from './d3-ease/color-name'", files, {
    allowErrors: true
  })
  expect(errors[0].frames[0]).toContain('src/d3-ease/color-name/index.ts:1:')
})
